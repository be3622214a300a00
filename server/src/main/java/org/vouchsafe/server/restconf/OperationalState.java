package org.vouchsafe.server.restconf;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.KeyUsageBits;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.server.json.JsonBuilder;

/**
 * A server's own part of the module {@code vouchsafe}.
 *
 * @param products each as an entry of the module's list
 * @param counters by name
 */
public record OperationalState(List<JsonBuilder> products, List<Anchor> anchors, Map<String, Long> counters) {
    /** The YANG type {@code unknown-bits} has this many bits. */
    private static final int BITS = 64;

    /** What a certificate is trusted for. */
    public enum Use {
        IDEVID_CA,
        DOMAIN_CA
    }

    /** The holder is a product, a manufacturer or the domain. */
    public record Anchor(Use use, String holder, Cert certificate) {
        private JsonBuilder view() {
            JsonBuilder view = new JsonBuilder()
                    .put("use", use)
                    .put("holder", holder)
                    .put("sha256", certificate.der().sha256().hex())
                    .put("subject", SafeText.of(certificate.subject().toString()))
                    .put("not-after", certificate.notAfter());
            KeyUsageBits.of(certificate).ifPresent(usage -> {
                view.put("key-usage", String.join(" ", usage.named()));
                usage.unknown().stream()
                        .filter(bit -> Integer.parseInt(bit.substring(bit.indexOf('-') + 1)) < BITS)
                        .reduce((one, other) -> one + " " + other)
                        .ifPresent(bits -> view.put("unknown-key-usage", bits));
            });
            return view;
        }
    }

    JsonBuilder tree(String role, List<JsonBuilder> incidents) {
        JsonBuilder state = new JsonBuilder()
                .put("role", role)
                .put("product", products)
                .put(
                        "trust-anchor",
                        anchors.stream().distinct().map(Anchor::view).toList())
                .put(
                        "counter",
                        new TreeMap<>(counters)
                                .entrySet().stream()
                                        .map(counter -> new JsonBuilder()
                                                .put("name", counter.getKey())
                                                .put("value", counter.getValue().toString()))
                                        .toList())
                .put("incident", incidents.stream().map(Trees::pruned).toList());
        return Trees.pruned(state);
    }
}
