package org.vouchsafe.masa.inventory;

import static java.util.stream.Collectors.joining;

import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.masa.audit.DeviceId;
import org.vouchsafe.masa.audit.VoucherLog;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.store.Sql;

/** Tells staff what a transfer, a release or a block has not achieved, although they may expect it. */
public final class DeviceWarnings {
    private final Inventory inventory;
    private final InstantSource clock;

    public DeviceWarnings(Inventory inventory, InstantSource clock) {
        this.inventory = inventory;
        this.clock = clock;
    }

    /** A device after a change, with any warnings. */
    public record Changed(Device device, List<String> warnings) {}

    private record Issued(DeviceId device, Optional<String> owner, Optional<Instant> noncelessUntil) {}

    /** Makes the change. The warnings are only advice, so they are read outside of its transaction. */
    public Changed around(Caller caller, DeviceName name, Supplier<Device> change) {
        List<Device> before = inventory.snapshot(name.serial()).named(name);
        Device after = change.get();
        return new Changed(after, inventory.read(sql -> warnings(sql, caller, before, after)));
    }

    private List<String> warnings(Sql sql, Caller caller, List<Device> before, Device after) {
        List<Issued> vouchers = vouchersOf(sql, DeviceIdentity.of(after, inventory.catalog(sql)));
        if (before.isEmpty() && vouchers.isEmpty()) {
            return List.of(neverSeen(sql, after.id().serial()));
        }
        Predicate<String> unwanted = owner -> after.blocked() || !after.owner().equals(Optional.of(owner));
        if (caller.role() == Role.SALES) {
            // This role may not see vouchers, so its warning does not depend on whether there are any.
            return before.stream()
                    .flatMap(device -> device.owner().stream())
                    .filter(unwanted)
                    .map(owner -> "If " + owner
                            + " has a nonceless voucher for this device, it still works until it expires.")
                    .toList();
        }
        Instant now = clock.instant();
        Map<String, Instant> lastExpiry = new TreeMap<>();
        for (Issued voucher : vouchers) {
            voucher.noncelessUntil
                    .filter(now::isBefore)
                    .ifPresent(expiry -> voucher.owner
                            .filter(unwanted)
                            .ifPresent(owner ->
                                    lastExpiry.merge(owner, expiry, (one, other) -> one.isAfter(other) ? one : other)));
        }
        return lastExpiry.entrySet().stream()
                .map(each -> each.getKey() + "'s voucher still works until " + each.getValue()
                        + ", because a voucher that has been issued cannot be revoked.")
                .toList();
    }

    /** Only a block accepts a serial number that has neither a record nor a voucher. */
    private static String neverSeen(Sql sql, String serial) {
        List<String> similar = Typos.knownSerialsLike(sql, serial);
        return SafeText.quoted(serial) + " was not in the inventory, so it was added as a new, blocked device."
                + (similar.isEmpty()
                        ? ""
                        : similar.stream().map(SafeText::quoted).collect(joining(" or ", " Did you mean ", "?")))
                + " If it is mistyped, block the right serial number, then unblock and remove this one.";
    }

    private static List<Issued> vouchersOf(Sql sql, DeviceIdentity identity) {
        List<Issued> found = new ArrayList<>();
        for (String serial : identity.spellings(sql)) {
            found.addAll(sql.list(
                    "SELECT serial, product, issuer, owner, MAX(CASE WHEN nonce IS NULL THEN expires_on END) AS last_expiry"
                            + " FROM voucher WHERE serial_key = ? AND serial = ? GROUP BY serial, product, issuer, owner",
                    row -> new Issued(DeviceId.read(row), row.optionalText("owner"), row.optionalTime("last_expiry")),
                    VoucherLog.keyOf(serial),
                    serial));
        }
        return found.stream()
                .filter(voucher -> identity.isOrWas(voucher.device))
                .toList();
    }
}
