package org.vouchsafe.masa.inventory;

import java.util.Collection;
import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.masa.audit.DeviceId;
import org.vouchsafe.server.store.Row;
import org.vouchsafe.server.store.Sql;

/**
 * A device in the inventory.
 *
 * @param tenure the id of the event that began the current period of ownership. It changes on a new owner, a release, a
 *     block or stop-renewal, and vouchers of an earlier tenure cannot be renewed
 * @param idevid its IDevID followed by the issuing CAs; empty if not on file
 */
public record Device(
        DeviceId id,
        Optional<Bytes> idevidIssuer,
        Optional<String> owner,
        boolean blocked,
        long tenure,
        List<Cert> idevid,
        Hardware hardware) {
    static final String COLUMNS = "serial, product, issuer, idevid_issuer, owner, blocked, tenure, idevid, hardware";

    static Device read(Row row) {
        return new Device(
                DeviceId.read(row),
                row.optionalBytes("idevid_issuer"),
                row.optionalText("owner"),
                row.flag("blocked"),
                row.number("tenure"),
                row.certificates("idevid"),
                row.optionalBytes("hardware").map(Hardware::new).orElse(Hardware.UNKNOWN));
    }

    static List<Device> withSerials(Sql sql, Collection<String> serials) {
        Object all = serials.toArray(String[]::new);
        return serials.isEmpty()
                ? List.of()
                : sql.list("SELECT * FROM device WHERE serial = ANY(?)", Device::read, all);
    }

    /** A new record, with no owner. */
    public static Device fresh(DeviceId id, Optional<Bytes> idevidIssuer) {
        return new Device(id, idevidIssuer, Optional.empty(), false, 0, List.of(), Hardware.UNKNOWN);
    }

    /** A record for a device of which only the id is known. */
    static Device unlisted(DeviceId id, Catalog catalog) {
        return fresh(id, catalog.idevidIssuerOf(id));
    }

    Device withOwner(Optional<String> next) {
        return new Device(id, idevidIssuer, next, blocked, tenure, idevid, hardware);
    }

    Device withBlocked(boolean next) {
        return new Device(id, idevidIssuer, owner, next, tenure, idevid, hardware);
    }

    Device withHardware(Hardware next) {
        return new Device(id, idevidIssuer, owner, blocked, tenure, idevid, next);
    }

    Device withTenure(long next) {
        return new Device(id, idevidIssuer, owner, blocked, next, idevid, hardware);
    }

    /** In the order of {@link #COLUMNS}. */
    List<Object> values() {
        return List.of(
                id.serial(),
                id.product(),
                id.issuer(),
                idevidIssuer,
                owner,
                blocked,
                tenure,
                Sql.certificates(idevid),
                hardware.stored());
    }
}
