package org.vouchsafe.masa.inventory;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.masa.audit.DeviceEvent;
import org.vouchsafe.masa.audit.DeviceId;
import org.vouchsafe.masa.audit.VoucherLog;
import org.vouchsafe.server.store.Sql;
import org.vouchsafe.voucher.Assertion;

/**
 * Under the first-claim policy, the domain that has a device until it is released.
 *
 * @param domainKey the fingerprint of the key of the registrar's CA, or of the registrar itself if its CA was not
 *     proven
 */
public record FirstClaim(DeviceId device, Bytes domainKey) {
    static List<FirstClaim> on(Sql sql, String serial) {
        return sql.list(
                "SELECT * FROM first_claim WHERE serial = ?",
                row -> new FirstClaim(DeviceId.read(row), row.bytes("domain_key")),
                serial);
    }

    /** Those on a device, under any of its names. */
    static List<FirstClaim> on(Sql sql, DeviceIdentity device) {
        return device.spellings(sql).stream()
                .flatMap(name -> on(sql, name).stream())
                .filter(claim -> device.isOrWas(claim.device))
                .toList();
    }

    /** See {@link Inventory#lastDeployment}. Only a voucher that the device itself asked for shows where it was. */
    static Optional<Long> lastDeployment(Sql sql, DeviceIdentity device) {
        String latest =
                "SELECT serial, product, issuer, MAX(id) AS latest FROM voucher WHERE serial_key = ? AND serial = ? AND assertion IN (?, ?) GROUP BY serial, product, issuer";
        long id = 0;
        for (String name : device.spellings(sql)) {
            for (long found : sql.list(
                    latest,
                    row -> device.isOrWas(DeviceId.read(row)) ? row.number("latest") : 0,
                    VoucherLog.keyOf(name),
                    name,
                    Assertion.PROXIMITY,
                    Assertion.AGENT_PROXIMITY)) {
                id = Math.max(id, found);
            }
        }
        return id == 0 || isReleasedSince(sql, device, id) ? Optional.empty() : Optional.of(id);
    }

    /**
     * A release starts a new tenure. In format version 1 it did not always do so, so the event's time is compared too.
     */
    private static boolean isReleasedSince(Sql sql, DeviceIdentity device, long voucher) {
        long tenure = sql.number("SELECT tenure FROM voucher WHERE id = ?", voucher);
        Instant issued = Instant.ofEpochMilli(sql.number("SELECT issued_at FROM voucher WHERE id = ?", voucher));
        Object serials = device.spellings(sql).toArray(String[]::new);
        return sql
                .list(
                        "SELECT DISTINCT serial, product, issuer FROM device_event WHERE serial = ANY(?) AND action = ? AND id + 0 > ? AND happened_at >= ?",
                        DeviceId::read,
                        serials,
                        DeviceEvent.Action.RELEASED,
                        tenure,
                        issued)
                .stream()
                .anyMatch(device::isOrWas);
    }

    /**
     * Makes the claim, unless there is one already. Called while the ledger is locked, so that only one of two
     * competing claims succeeds.
     */
    public boolean stake(Sql sql) {
        return sql.update(
                        Sql.insert("first_claim", "serial, issuer, product, domain_key") + " ON CONFLICT DO NOTHING",
                        device.serial(),
                        device.issuer(),
                        device.product(),
                        domainKey)
                == 1;
    }
}
