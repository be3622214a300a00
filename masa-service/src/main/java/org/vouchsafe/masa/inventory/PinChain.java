package org.vouchsafe.masa.inventory;

import java.util.List;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.server.store.Sql;

/**
 * The certificates from a pinned key up to its owner's anchor. A voucher has at most the first, and a renewal needs them
 * all to check for revocation.
 */
public record PinChain(String owner, Bytes pinnedKey, List<Cert> certificates) {
    static List<Cert> read(Sql sql, String owner, Bytes pinnedKey) {
        return sql.first(
                        "SELECT certificates FROM pin_chain WHERE owner = ? AND pinned_key = ?",
                        row -> row.certificates("certificates"),
                        owner,
                        pinnedKey)
                .orElse(List.of());
    }

    /** Called while the ledger is locked. The latest chain for a key replaces an earlier one. */
    public void save(Sql sql) {
        if (!read(sql, owner, pinnedKey).equals(certificates)) {
            sql.update("DELETE FROM pin_chain WHERE owner = ? AND pinned_key = ?", owner, pinnedKey);
            sql.update(
                    Sql.insert("pin_chain", "owner, pinned_key, certificates"),
                    owner,
                    pinnedKey,
                    Sql.certificates(certificates));
        }
    }
}
