package org.vouchsafe.masa.inventory;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.server.settings.SerialNumberRule;
import org.vouchsafe.server.store.Sql;

/**
 * The products' earlier settings, which are kept so that older records still match the same devices.
 *
 * @param productByCa by a CA's key identifier, the product that last served its devices
 * @param cas their certificates; a database of format version 1 lacks those of CAs that were no longer trusted
 * @param rules by product, each way in which it has read serial numbers
 */
record ProductHistory(Map<Bytes, String> productByCa, List<Cert> cas, Map<String, List<SerialNumberRule>> rules) {
    static final ProductHistory NONE = new ProductHistory(Map.of(), List.of(), Map.of());

    static ProductHistory read(Sql sql) {
        ProductHistory history = new ProductHistory(new HashMap<>(), new ArrayList<>(), new HashMap<>());
        sql.forEach("SELECT * FROM ca_in_use", row -> {
            history.productByCa.put(row.bytes("issuer"), row.text("product"));
            row.optionalBytes("certificate").map(Cert::parse).ifPresent(history.cas::add);
        });
        sql.forEach(
                "SELECT * FROM serial_rule",
                row -> history.rules
                        .computeIfAbsent(row.text("product"), first -> new ArrayList<>())
                        .add(new SerialNumberRule(row.text("attribute"), row.text("pattern"))));
        return history;
    }

    Optional<String> productOf(Cert ca) {
        return Optional.ofNullable(productByCa.get(ca.key().keyId()));
    }

    List<SerialNumberRule> rulesOf(String product) {
        return rules.getOrDefault(product, List.of());
    }
}
