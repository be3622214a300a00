package org.vouchsafe.sztp;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.vouchsafe.crypto.data.Bytes;

/**
 * A device's {@code csr-support} (RFC 9646 section 2.3).
 *
 * @param keyAlgorithms the AlgorithmIdentifiers, in DER, of the keys that the device can generate; empty if it can use
 *     only its IDevID key
 * @param formats as identities, such as {@link #PKCS10}
 */
public record CsrOffer(List<Bytes> keyAlgorithms, List<String> formats) {
    public static final String PKCS10 = "ietf-ztp-types:p10-csr";

    static CsrOffer read(NodeReader node) {
        List<String> algorithms = node.container(
                        "key-generation",
                        keys -> keys.container("supported-algorithms", all -> all.texts("algorithm-identifier")))
                .flatMap(Function.identity())
                .orElse(List.of());
        return new CsrOffer(
                algorithms.stream()
                        .map(text -> NodeReader.base64(text, "algorithm-identifier"))
                        .toList(),
                node.container(
                                "csr-generation",
                                csr -> csr.container("supported-formats", all -> all.texts("format-identifier")))
                        .flatMap(Function.identity())
                        .orElse(List.of()));
    }

    NodeWriter write() {
        return new NodeWriter()
                .put(
                        "key-generation",
                        Optional.of(keyAlgorithms)
                                .filter(all -> !all.isEmpty())
                                .map(all -> new NodeWriter()
                                        .put(
                                                "supported-algorithms",
                                                new NodeWriter().put("algorithm-identifier", all))))
                .put(
                        "csr-generation",
                        new NodeWriter().put("supported-formats", new NodeWriter().put("format-identifier", formats)));
    }
}
