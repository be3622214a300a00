package org.vouchsafe.ovgs;

import static io.grpc.Status.Code.FAILED_PRECONDITION;
import static io.grpc.Status.Code.NOT_FOUND;
import static io.grpc.Status.Code.PERMISSION_DENIED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static ovgs.v1.UserRole.USER_ROLE_ADMIN;
import static ovgs.v1.UserRole.USER_ROLE_ASSIGNER;
import static ovgs.v1.UserRole.USER_ROLE_REQUESTOR;

import com.google.protobuf.Descriptors;
import io.grpc.Status;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.vouchsafe.crypto.data.Item;
import ovgs.v1.UserRole;

/** The tree is root > G > {A, B} and root > S. Each call is about G or what is in it; delegations are tried at G too. */
@DisplayName("Every RPC, called with every role,")
class RolesTest {
    private static final Map<Character, Status.Code> CODES =
            Map.of('.', Status.Code.OK, 'N', NOT_FOUND, 'P', PERMISSION_DENIED, 'F', FAILED_PRECONDITION);

    private final Site site = Site.shared();
    private final Tenant host = Tenant.at(site);
    private final Tenant guest = Tenant.at(site);
    private final String g = host.group(host.root());

    // The columns are the RPCs, as the proto has them: groups; delegations; roles; serials; certificates; orders.
    @ParameterizedTest(name = "{0}")
    @CsvSource({
        "owner token,              ... .. ... ..... ... ..",
        "ADMIN of the root,        ... .. ... ..... ... ..",
        "ADMIN of G,               ... PP ... ..... ... ..",
        "ASSIGNER of G,            PP. PP PP. ..... ... ..",
        "REQUESTOR of G,           PP. PP PP. PP... P.P ..",
        "ADMIN of S,               PPP PP PP. PPPPP PPP PP",
        "ADMIN of A,               PPP PP PP. PPPPP PPP PP",
        "no role,                  NNN NN NNN NNNNN NNN FF",
        "another owner,            NNN NN NNN NNNNN NNN FF",
        "delegated without a role, NNN NN NN. NNNNN NNN FF",
        "delegated root ADMIN,     ... PP ... ..... ... ..",
        "delegated ASSIGNER,       PP. PP PP. ..... ... ..",
        "delegated REQUESTOR,      PP. PP PP. PP... P.P ..",
        "admin,                    ... PP ... ..... ... ..",
        "auditor,                  PP. PP PP. PP... P.P PP",
        "sales,                    PPP PP PP. PPPPP PPP PP"
    })
    void givesWhatTheRoleAllowsAndNoMore(String who, String expected) {
        host.admin().delegate(host.root(), guest.root());
        String a = host.group(g);
        String b = host.group(g);
        Client caller = caller(who, a);
        String third = Tenant.at(site).root();
        host.admin().delegate(g, third);
        Client newcomer = guest.account();
        Client member = guest.account();
        host.admin().addRole(member, g, USER_ROLE_REQUESTOR);
        List<String> serials = host.buy("default", 3);
        serials.forEach(serial -> host.admin().addSerial(serial, g));
        String serial = serials.get(0);
        String cert = host.certificate(g);
        String spare = host.certificate(g);
        Map<String, Runnable> calls = new LinkedHashMap<>();
        calls.put("CreateGroup", () -> caller.createGroup(g, "new"));
        calls.put("DeleteGroup", () -> caller.deleteGroup(b));
        calls.put("GetGroup", () -> caller.group(g));
        calls.put("AddGroupDelegatedOrg", () -> caller.delegate(g, "*"));
        calls.put("RemoveGroupDelegatedOrg", () -> caller.undelegate(g, third));
        calls.put("AddUserRole", () -> caller.addRole(newcomer, g, USER_ROLE_ADMIN));
        calls.put("RemoveUserRole", () -> caller.removeRole(member, g));
        calls.put("GetUserRole", () -> caller.rolesOf(member));
        calls.put("AddSerial", () -> caller.addSerial(serials.get(1), a));
        calls.put("RemoveSerial", () -> caller.removeSerial(serials.get(2), g));
        calls.put("GetSerial", () -> caller.serial(serial));
        calls.put("GetSerials", () -> caller.serials(List.of(serial)));
        calls.put("GetComponents", () -> caller.components(g));
        calls.put("CreateDomainCert", () -> caller.createCert(g, host.anchor().certificate()));
        calls.put("GetDomainCert", () -> caller.cert(cert));
        calls.put("DeleteDomainCert", () -> caller.deleteCert(spare));
        calls.put("GetOwnershipVoucher", () -> caller.order(serial, cert));
        calls.put("GetOwnershipVouchers", () -> caller.order(List.of(serial), cert));
        assertThat(calls.keySet())
                .hasSize(18)
                .containsExactlyElementsOf(Rpc.SERVICE.getMethods().stream()
                        .map(Descriptors.MethodDescriptor::getName)
                        .toList());

        Iterator<Status.Code> codes = expected.replace(" ", "")
                .chars()
                .mapToObj(letter -> CODES.get((char) letter))
                .iterator();
        calls.forEach((rpc, call) -> {
            Status.Code code = codes.next();
            Item.Members lastChange = lastChange();
            if (code == Status.Code.OK) {
                assertThatCode(call::run).as(rpc).doesNotThrowAnyException();
            } else {
                assertThat(Status.fromThrowable(catchThrowableOf(rpc, call)).getCode())
                        .as(rpc)
                        .isEqualTo(code);
            }
            assertThat(lastChange().equals(lastChange))
                    .as("%s leaves the history as it was", rpc)
                    .isEqualTo(code != Status.Code.OK || rpc.startsWith("Get"));
        });
        assertThat(site.vouchersOf(serial)).hasSize(expected.endsWith("..") ? 2 : 0);
    }

    private static Throwable catchThrowableOf(String rpc, Runnable call) {
        return assertThatThrownBy(call::run, rpc).actual();
    }

    private Item.Members lastChange() {
        return site.admin
                .at("changes")
                .with("limit", Optional.of(1))
                .page()
                .items()
                .get(0);
    }

    private Client caller(String who, String a) {
        return switch (who) {
            case "owner token" -> host.admin();
            case "ADMIN of the root" -> host.account(host.root(), USER_ROLE_ADMIN);
            case "ADMIN of G" -> host.account(g, USER_ROLE_ADMIN);
            case "ASSIGNER of G" -> host.account(g, USER_ROLE_ASSIGNER);
            case "REQUESTOR of G" -> host.account(g, USER_ROLE_REQUESTOR);
            case "ADMIN of S" -> host.account(host.group(host.root()), USER_ROLE_ADMIN);
            case "ADMIN of A" -> host.account(a, USER_ROLE_ADMIN);
            case "no role" -> host.account();
            case "another owner" -> Tenant.at(site).admin();
            case "delegated without a role" -> guest.admin();
            case "delegated root ADMIN" -> delegated(host.root(), USER_ROLE_ADMIN);
            case "delegated ASSIGNER" -> delegated(g, USER_ROLE_ASSIGNER);
            case "delegated REQUESTOR" -> delegated(g, USER_ROLE_REQUESTOR);
            default -> site.token(who, Optional.empty());
        };
    }

    private Client delegated(String group, UserRole role) {
        host.admin().addRole(guest.admin(), group, role);
        return guest.admin();
    }
}
