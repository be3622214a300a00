package org.vouchsafe.masa.inventory;

import java.util.List;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.masa.audit.DeviceId;
import org.vouchsafe.server.store.Sql;

/**
 * Under the first-claim policy, the domain that has a device until it is released.
 *
 * @param domainKey the fingerprint of the key of the registrar's CA, or of a registrar that came alone
 */
public record FirstClaim(DeviceId device, Bytes domainKey) {
    static List<FirstClaim> on(Sql sql, String serial) {
        return sql.list(
                "SELECT * FROM first_claim WHERE serial = ?",
                row -> new FirstClaim(DeviceId.read(row), row.bytes("domain_key")),
                serial);
    }

    /** Makes the claim, unless there is one already. Called while the ledger is locked, so that one of two wins. */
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
