package org.vouchsafe.masa.inventory;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.masa.keys.ProductKeyFiles;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.store.Sql;

/**
 * Gives products roots of their own. The database records which root is active, so that all nodes agree; the keys are
 * files.
 */
public final class ProductRoots {
    private final Inventory inventory;

    public ProductRoots(Inventory inventory) {
        this.inventory = inventory;
    }

    /**
     * Signs a product's vouchers from now on under a root in this node's data directory, and creates the product if
     * necessary.
     *
     * @param root the SHA-256 of the root's key
     * @param force even though devices may trust another root
     */
    public Product change(Caller caller, String name, Bytes root, boolean force) {
        if (inventory.sources().hasConfiguredKey(name)) {
            throw OperationDeclinedException.conflict(
                    "masa.yaml gives the product " + name + " a signing key. Remove that section first");
        }
        List<Cert> chain = inventory.sources().keys().chainInFolder(name, root);
        Product changed = inventory.change(caller, change -> {
            Optional<Product> before = change.catalog.named(name);
            if (!force) {
                requireUnused(change, name, before.map(Product::idevidCas).orElse(List.of()));
            }
            if (before.isEmpty()) {
                change.sql.update(Sql.insert("product", "name, settings"), name, "{}");
            }
            change.sql.update("DELETE FROM product_root WHERE name = ?", name);
            change.sql.update(
                    Sql.insert("product_root", "name, certificates"),
                    name,
                    Bytes.utf8(chain.stream().map(Cert::pem).collect(joining())));
            return new ProductChanges(change, inventory.load(change.sql))
                    .apply(name::equals)
                    .named(name)
                    .orElseThrow();
        });
        watchKeys();
        return changed;
    }

    /** Reloads the active keys, which another node may have changed. */
    public void watchKeys() {
        inventory
                .sources()
                .keys()
                .watch(inventory.catalog().products().stream()
                        .flatMap(product -> product.ownKey().stream())
                        .toList());
    }

    /** By product: the signing certificate that the root was made with, and the root. */
    static Map<String, List<Cert>> chains(Sql sql) {
        Map<String, List<Cert>> chains = new TreeMap<>();
        sql.forEach(
                "SELECT * FROM product_root",
                row -> chains.put(row.text("name"), KeyFiles.certificates(row.bytes("certificates"))));
        return chains;
    }

    /** The log has no index by product, so most of it is read before voucher issuance is paused. */
    private static void requireUnused(Change change, String name, List<Cert> cas) {
        long last = change.sql.number("SELECT MAX(id) FROM voucher");
        requireNoVoucherAfter(0, change, name, cas);
        change.holdVouchers();
        requireNoVoucherAfter(last, change, name, cas);
        List<Cert> present = chains(change.sql).get(name);
        if (present != null) {
            throw OperationDeclinedException.conflict("the product " + name
                    + " already has its own root, which may be in firmware. Its certificate is "
                    + ProductKeyFiles.anchorNameOf(name, present.get(present.size() - 1))
                    + ". To replace it anyway, use --force");
        }
    }

    /** A CA's devices may have had their vouchers while it was another product's. */
    private static void requireNoVoucherAfter(long id, Change change, String name, List<Cert> cas) {
        List<Object> values = new ArrayList<>(List.of(id, name));
        cas.forEach(ca -> values.add(ca.key().keyId()));
        String query = "SELECT 1 FROM voucher WHERE id > ? AND (product = ?" + " OR issuer = ?".repeat(cas.size())
                + ") LIMIT 1";
        if (cas.stream().anyMatch(ca -> CaMoves.broughtVouchers(change.sql, ca))
                || change.sql.number(query, values.toArray()) > 0) {
            throw OperationDeclinedException.conflict(
                    "the product " + name
                            + " has had vouchers, so its devices trust the current root and would refuse a new one. Create another product for new devices, or use --force");
        }
    }
}
