package org.vouchsafe.masa.inventory;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.masa.audit.AdminEvent;
import org.vouchsafe.masa.audit.DeviceId;
import org.vouchsafe.masa.audit.UpgradeStep;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.settings.SerialNumberRule;
import org.vouchsafe.server.store.Sql;

/**
 * Applies changes of the products, whether from the API or the settings file. No change may separate a device from its
 * owner or its block: a record with an issuer moves with that CA, and a change that would orphan any other record is
 * refused.
 */
final class ProductChanges {
    private final Change change;
    private final Sql sql;
    private final Catalog catalog;
    private final ProductHistory history;

    /** The catalog has the products as they are to be, and their history as it has been. */
    ProductChanges(Change change, Catalog catalog) {
        this.change = change;
        this.catalog = catalog;
        sql = change.sql;
        history = catalog.history();
    }

    private record Recorded(Product.ClaimPolicy claim, String description) {}

    static boolean arePending(Sql sql, Catalog catalog) {
        return UpgradeStep.RECORD_PRODUCTS.isPending(sql) || !recorded(sql).equals(current(catalog));
    }

    /**
     * Throws an {@link OperationDeclinedException} that says which records would be stranded.
     *
     * @param changed the products to record: another node may have a newer settings file, which a caller here has not undone
     */
    Catalog apply(Predicate<String> changed) {
        // A database of format version 1 does not record which product had each CA, so the current products are
        // assumed.
        boolean upgrading = UpgradeStep.RECORD_PRODUCTS.isPending(sql);
        refuseFirstCaOfDefault();
        boolean casChanged = false;
        for (Cert ca : catalog.tree().all()) {
            casChanged |= follow(ca, upgrading);
        }
        if (casChanged) {
            moveRecordsWithTheirIssuers();
        }
        catalog.products().forEach(this::rememberSerialRule);
        log(changed);
        UpgradeStep.RECORD_PRODUCTS.markDone(sql);
        change.productsChanged();
        return catalog;
    }

    /** Serial numbers that match any product would then match only the default product. */
    private void refuseFirstCaOfDefault() {
        boolean first = !history.productByCa().containsValue(Product.DEFAULT)
                && !catalog.named(Product.DEFAULT).orElseThrow().idevidCas().isEmpty();
        if (first && !history.cas().isEmpty() && hasRecordsWithoutIssuer(Product.DEFAULT)) {
            throw OperationDeclinedException.conflict(
                    "the product default cannot have its first IDevID CA: its serial numbers were imported before any CA was trusted, so they also match the other products' devices, which would lose their owners. Trust the CA in a product with another name");
        }
    }

    /** Notes which product serves a CA's devices from now on. Returns true if that has changed. */
    private boolean follow(Cert ca, boolean upgrading) {
        List<Cert> line = catalog.tree().ancestry(ca);
        Optional<String> before = nearest(upgrading ? List.of(ca) : line, history::productOf);
        Optional<String> after = nearest(line, catalog::trusting);
        if (after.isEmpty()
                || (history.productOf(ca).equals(after)
                        && history.cas().stream().anyMatch(known -> known.key().equals(ca.key())))) {
            return false;
        }
        if (before.isPresent() && !before.equals(after) && hasRecordsWithoutIssuer(before.get())) {
            throw OperationDeclinedException.conflict(
                    "the IDevID CA " + ca + " cannot move to the product " + after.get()
                            + ": devices are listed for it under " + before.get()
                            + " by serial number alone, and would lose their owners, present or future. Leave it there, or remove those records");
        }
        if (before.isPresent() && !before.equals(after)) {
            CaMoves.record(sql, catalog, ca, before.get(), after.get());
            // Its devices may now change domains with no claim. The log knows where each was last.
            sql.update("DELETE FROM first_claim WHERE product = ?", before.get());
            history.rulesOf(before.get()).forEach(rule -> remember(after.get(), rule));
        }
        sql.update("DELETE FROM ca_in_use WHERE issuer = ?", ca.key().keyId());
        sql.update(
                Sql.insert("ca_in_use", "issuer, product, certificate"),
                ca.key().keyId(),
                after.get(),
                ca.der());
        return true;
    }

    private void moveRecordsWithTheirIssuers() {
        for (String from : sql.list("SELECT name FROM product_in_use", row -> row.text("name"))) {
            if (catalog.idevidCas().stream().allMatch(ca -> catalog.trusting(ca).equals(Optional.of(from)))) {
                continue;
            }
            for (Bytes issuer : sql.list(
                    "SELECT DISTINCT issuer FROM device WHERE product = ? AND issuer <> ?",
                    row -> row.bytes("issuer"),
                    from,
                    DeviceId.ANY_ISSUER)) {
                Optional<String> to = productServing(from, issuer);
                if (to.isPresent() && !to.get().equals(from)) {
                    for (String table : List.of("device", "ovgs_member")) {
                        sql.update(
                                "UPDATE " + table + " SET product = ? WHERE product = ? AND issuer = ?",
                                to.get(),
                                from,
                                issuer);
                    }
                    sql.update("INSERT INTO product_in_use VALUES (?) ON CONFLICT DO NOTHING", to.get());
                    indexLabels(to.get());
                }
            }
        }
    }

    private Optional<String> productServing(String listedIn, Bytes issuer) {
        List<Cert> cas = catalog.tree()
                .withKeyId(issuer)
                .map(List::of)
                .orElseGet(() -> sql.first(
                                "SELECT * FROM device WHERE product = ? AND issuer = ? AND idevid IS NOT NULL LIMIT 1",
                                Device::read,
                                listedIn,
                                issuer)
                        .map(Device::idevid)
                        .orElse(List.of()));
        return nearest(
                cas.stream().flatMap(ca -> catalog.tree().ancestry(ca).stream()).toList(), catalog::trusting);
    }

    private void rememberSerialRule(Product product) {
        SerialNumberRule rule = product.serialRule();
        if (!rule.equals(SerialNumberRule.DEFAULT)) {
            remember(product.name(), rule);
        }
        if (!history.rulesOf(product.name()).equals(List.of(rule))
                && !Objects.equals(
                        recorded(sql).get(product.name()), current(catalog).get(product.name()))) {
            indexLabels(product.name());
        }
    }

    private void remember(String product, SerialNumberRule rule) {
        sql.update(
                "INSERT INTO serial_rule VALUES (?, ?, ?) ON CONFLICT DO NOTHING",
                product,
                rule.attribute(),
                rule.pattern());
    }

    private void indexLabels(String product) {
        if (catalog.ruleOf(product).pattern().isEmpty()) {
            return;
        }
        for (Optional<String> last = Optional.of(""); last.isPresent(); ) {
            last = SerialIndex.addAfter(sql, last.get(), catalog);
        }
        SerialIndex.addServed(sql, product, catalog);
    }

    private void log(Predicate<String> changed) {
        Map<String, Recorded> before = recorded(sql);
        Map<String, Recorded> after = current(catalog);
        Stream.of(before, after).forEach(all -> all.keySet().removeIf(changed.negate()));
        before.keySet().stream().filter(name -> !after.containsKey(name)).forEach(name -> {
            sql.update("DELETE FROM product_state WHERE name = ?", name);
            change.log(AdminEvent.Action.PRODUCT_REMOVED, name, "{}");
        });
        after.forEach((name, state) -> {
            Recorded former = before.get(name);
            if (state.equals(former)) {
                return;
            }
            if (former != null && former.claim != state.claim && state.claim == Product.ClaimPolicy.FIRST_CLAIM) {
                // Devices may have moved since these claims were recorded. The log knows where each was last.
                sql.update("DELETE FROM first_claim WHERE product = ?", name);
            }
            sql.update("DELETE FROM product_state WHERE name = ?", name);
            sql.update(Sql.insert("product_state", "name, claim, description"), name, state.claim, state.description);
            change.log(
                    former == null ? AdminEvent.Action.PRODUCT_ADDED : AdminEvent.Action.PRODUCT_CHANGED,
                    name,
                    state.description);
        });
    }

    private boolean hasRecordsWithoutIssuer(String product) {
        return sql.number("SELECT 1 FROM device WHERE product = ? AND issuer = ? LIMIT 1", product, DeviceId.ANY_ISSUER)
                > 0;
    }

    private static Optional<String> nearest(List<Cert> line, Function<Cert, Optional<String>> productOf) {
        return line.stream().flatMap(ca -> productOf.apply(ca).stream()).findFirst();
    }

    private static Map<String, Recorded> recorded(Sql sql) {
        Map<String, Recorded> all = new TreeMap<>();
        sql.forEach(
                "SELECT * FROM product_state",
                row -> all.put(
                        row.text("name"),
                        new Recorded(row.constant("claim", Product.ClaimPolicy.class), row.text("description"))));
        return all;
    }

    /** The default product is included only if it has a setting or a CA. */
    private static Map<String, Recorded> current(Catalog catalog) {
        Map<String, Recorded> all = new TreeMap<>();
        for (Product product : catalog.products()) {
            JsonBuilder description = new JsonBuilder();
            product.settings().stream()
                    .filter(setting -> !setting.origin().equals("default")
                            && !setting.key().matches("idevid-cas|signing\\..*"))
                    .forEach(setting -> description.put(setting.key(), setting.value()));
            if (!product.name().equals(Product.DEFAULT)
                    || !product.idevidCas().isEmpty()
                    || !description.item().map().isEmpty()) {
                description.put(
                        "idevid-cas",
                        product.idevidCas().stream()
                                .map(AdminEvent::describe)
                                .sorted()
                                .toList());
                all.put(
                        product.name(),
                        new Recorded(
                                product.claim(), Json.write(description.item()).text()));
            }
        }
        return all;
    }
}
