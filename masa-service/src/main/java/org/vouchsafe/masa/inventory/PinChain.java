package org.vouchsafe.masa.inventory;

import java.util.List;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.server.store.Sql;
import org.vouchsafe.voucher.KeyReference;

/**
 * The certificates from the pinned one up to, but not including, the owner's trust anchor. A voucher has at most the
 * first, and a renewal needs them all to check for revocation.
 */
public record PinChain(String owner, KeyReference pin, List<Cert> certificates) {
    static List<Cert> read(Sql sql, String owner, KeyReference pin) {
        return sql.first(
                        "SELECT certificates FROM pin_chain WHERE owner = ? AND pin = ?",
                        row -> row.certificates("certificates"),
                        owner,
                        hashOf(pin))
                .orElse(List.of());
    }

    /** Called while the ledger is locked. The latest chain for a pin replaces an earlier one. */
    public void save(Sql sql) {
        if (!read(sql, owner, pin).equals(certificates)) {
            sql.update("DELETE FROM pin_chain WHERE owner = ? AND pin = ?", owner, hashOf(pin));
            sql.update(
                    Sql.insert("pin_chain", "owner, pin, certificates"),
                    owner,
                    hashOf(pin),
                    Sql.certificates(certificates));
        }
    }

    private static Bytes hashOf(KeyReference pin) {
        return pin instanceof KeyReference.Certificate pinned
                ? pinned.certificate().der().sha256()
                : pin.fingerprint();
    }
}
