package org.vouchsafe.ovgs;

import com.google.protobuf.Timestamp;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.masa.groups.Account;
import org.vouchsafe.masa.groups.Component;
import org.vouchsafe.masa.groups.GroupRole;
import ovgs.v1.AccountType;
import ovgs.v1.UserRole;

/** Reads the fields of requests. Proto3 has no required field, so what is missing comes as empty. */
final class Requests {
    private static final int MAX_TEXT_LENGTH = 255;
    private static final int MAX_NANOS = 999_999_999;

    private Requests() {}

    /** An id or a name. */
    static String text(String field, String value) {
        if (value.isEmpty()) {
            throw missing(field);
        }
        if (value.length() > MAX_TEXT_LENGTH || !SafeText.of(value).equals(value)) {
            throw new MalformedException(
                    field + " has more than " + MAX_TEXT_LENGTH + " characters, or contains invisible characters");
        }
        return value;
    }

    static Account account(String username, AccountType type, String orgId) {
        if (type != AccountType.ACCOUNT_TYPE_USER && type != AccountType.ACCOUNT_TYPE_SERVICE_ACCOUNT) {
            throw new MalformedException("user_type must be ACCOUNT_TYPE_USER or ACCOUNT_TYPE_SERVICE_ACCOUNT");
        }
        return new Account(text("username", username), type == AccountType.ACCOUNT_TYPE_USER, text("org_id", orgId));
    }

    static GroupRole role(UserRole role) {
        return switch (role) {
            case USER_ROLE_ADMIN -> GroupRole.ADMIN;
            case USER_ROLE_ASSIGNER -> GroupRole.ASSIGNER;
            case USER_ROLE_REQUESTOR -> GroupRole.REQUESTOR;
            case USER_ROLE_SUPPORT, USER_ROLE_UNSPECIFIED, UNRECOGNIZED ->
                throw new MalformedException(
                        "user_role must be USER_ROLE_ADMIN, USER_ROLE_ASSIGNER or USER_ROLE_REQUESTOR");
        };
    }

    static Component component(ovgs.v1.Component component) {
        String serial = text("serial_number", component.getSerialNumber());
        return new Component(text("the ien of " + SafeText.quoted(serial), component.getIen()), serial);
    }

    static List<Component> components(List<ovgs.v1.Component> components) {
        return components.stream().map(Requests::component).toList();
    }

    /** A voucher has whole seconds. */
    static Instant lifetime(boolean given, Timestamp time) {
        return time("lifetime", given, time).truncatedTo(ChronoUnit.SECONDS);
    }

    static Instant time(String field, boolean given, Timestamp time) {
        if (!given) {
            throw missing(field);
        }
        if (time.getSeconds() < 0
                || time.getSeconds() > CertBuilder.FOREVER.getEpochSecond()
                || time.getNanos() < 0
                || time.getNanos() > MAX_NANOS) {
            throw new MalformedException(field + " is not a time from the year 1970 to 9999");
        }
        return Instant.ofEpochSecond(time.getSeconds(), time.getNanos());
    }

    private static MalformedException missing(String field) {
        return new MalformedException(field + " is missing");
    }
}
