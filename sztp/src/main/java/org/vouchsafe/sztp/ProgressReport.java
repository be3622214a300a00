package org.vouchsafe.sztp;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.crypto.envelope.Cms;

/**
 * The input of {@code report-progress}. Only the final bootstrap-complete report has the host keys and trust anchors
 * with which to authenticate the device later.
 *
 * @param trustAnchors the certificates of all of its chains
 */
public record ProgressReport(
        ProgressType type, Optional<String> message, List<HostKey> hostKeys, List<Cert> trustAnchors) {
    private static final int MOST = 16;

    /** The key is in SSH's wire form (RFC 4253 section 6.6). */
    public record HostKey(String algorithm, Bytes key) {
        public HostKey {
            if (!algorithm.matches("[A-Za-z0-9][\\w@.+-]{0,63}")) {
                throw new MalformedException(SafeText.quoted(algorithm) + " is not the name of an SSH algorithm");
            }
        }
    }

    public ProgressReport {
        if (type != ProgressType.BOOTSTRAP_COMPLETE && !(hostKeys.isEmpty() && trustAnchors.isEmpty())) {
            throw new MalformedException("host keys and trust anchors are allowed only in a bootstrap-complete report");
        } else if (hostKeys.size() > MOST || trustAnchors.size() > MOST) {
            throw new MalformedException(
                    "a report can have at most " + MOST + " host keys and " + MOST + " certificates");
        }
    }

    public ProgressReport(ProgressType type, String message) {
        this(type, Optional.of(message), List.of(), List.of());
    }

    public static ProgressReport read(Item.Members document) {
        return NodeReader.readRoot(document, Rpc.INPUT, node -> {
            List<String> anchors = node.container("trust-anchor-certs", all -> all.texts("trust-anchor-cert"))
                    .orElse(List.of());
            return new ProgressReport(
                    node.choice("progress-type", ProgressType.class)
                            .orElseThrow(() -> NodeReader.missing("progress-type")),
                    node.text("message"),
                    node.container(
                                    "ssh-host-keys",
                                    all -> all.list(
                                            "ssh-host-key",
                                            key -> new HostKey(
                                                    key.requiredText("algorithm"), key.requiredBinary("key-data"))))
                            .orElse(List.of()),
                    anchors.stream()
                            .flatMap(ProgressReport::certificatesIn)
                            .distinct()
                            .toList());
        });
    }

    public Item.Members document() {
        NodeWriter input = new NodeWriter().put("progress-type", type).put("message", message);
        if (!hostKeys.isEmpty()) {
            input.put(
                    "ssh-host-keys",
                    new NodeWriter()
                            .put(
                                    "ssh-host-key",
                                    hostKeys.stream()
                                            .map(key -> new NodeWriter()
                                                    .put("algorithm", key.algorithm)
                                                    .put("key-data", key.key))
                                            .toList()));
        }
        if (!trustAnchors.isEmpty()) {
            input.put(
                    "trust-anchor-certs",
                    new NodeWriter().put("trust-anchor-cert", List.of(Cms.certificatesOnly(trustAnchors))));
        }
        return input.asRoot(Rpc.INPUT);
    }

    /**
     * An unreadable trust anchor is ignored, because a device rolls back its configuration if its final report is
     * refused.
     */
    private static Stream<Cert> certificatesIn(String anchor) {
        try {
            return CertificateBag.read(NodeReader.base64(anchor, "trust-anchor-cert")).certificates().stream();
        } catch (MalformedException unreadable) {
            return Stream.empty();
        }
    }
}
