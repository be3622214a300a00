package org.vouchsafe.masa.inventory;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.VerifyingKey;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.store.Sql;

/**
 * Makes sure that devices keep getting vouchers under the root that they trust when their IDevID CA moves to another
 * product.
 */
final class CaMoves {
    private CaMoves() {}

    /** Throws an {@link OperationDeclinedException} if its devices have had vouchers, and would get them under another root. */
    static void record(Sql sql, Catalog catalog, Cert ca, String from, String to) {
        if (!broughtVouchers(sql, ca) && !mayHaveHadVouchers(sql, catalog, ca, from)) {
            return;
        }
        Map<String, List<Cert>> chains = ProductRoots.chains(sql);
        if (!rootOf(chains, from).equals(rootOf(chains, to))) {
            throw OperationDeclinedException.conflict("the IDevID CA " + ca + " cannot move to the product " + to
                    + ": its devices have had vouchers under the product " + from
                    + ", which has a different root, so they would refuse vouchers from "
                    + to + ". Keep it in " + from + ", where `masa key create --force` can change the root");
        }
        sql.update(
                "INSERT INTO ca_moved_with_vouchers VALUES (?) ON CONFLICT DO NOTHING",
                ca.key().keyId());
    }

    /** Whether its devices may have had vouchers in a product that it has left. */
    static boolean broughtVouchers(Sql sql, Cert ca) {
        return sql.number(
                        "SELECT 1 FROM ca_moved_with_vouchers WHERE issuer = ?",
                        ca.key().keyId())
                > 0;
    }

    /** A voucher's issuer that no product has listed could be below any of this product's CAs. */
    private static boolean mayHaveHadVouchers(Sql sql, Catalog catalog, Cert ca, String product) {
        Bytes own = ca.key().keyId();
        if (catalog.history().productOf(ca).isEmpty()) {
            return sql.number("SELECT 1 FROM voucher WHERE issuer = ? LIMIT 1", own) > 0;
        }
        String query = "SELECT 1 FROM voucher WHERE issuer = ?"
                + " OR (product = ? AND issuer NOT IN (SELECT issuer FROM ca_in_use)) LIMIT 1";
        return sql.number(query, own, product) > 0;
    }

    /** Empty for a product with no root of its own. */
    private static Optional<VerifyingKey> rootOf(Map<String, List<Cert>> chains, String product) {
        return Optional.ofNullable(chains.get(product))
                .map(chain -> chain.get(chain.size() - 1).key());
    }
}
