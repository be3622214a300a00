package org.vouchsafe.sztp;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.data.Xml;
import org.vouchsafe.crypto.data.XmlElement;
import org.vouchsafe.crypto.envelope.Cms;

/**
 * An LDevID and its domain's CAs as YANG configuration, which is how RFC 9646 section 2.2 hands them to a device: in
 * ietf-keystore (RFC 9642) and ietf-truststore (RFC 9641).
 *
 * @param chain the LDevID, then the CAs above it
 */
public record Keystore(List<Cert> chain, List<Cert> domainCas) {
    public static final String KEYSTORE = "ietf-keystore:keystore";
    public static final String TRUSTSTORE = "ietf-truststore:truststore";
    /** The top-level nodes that this class adds to a configuration. */
    public static final List<String> NODES = List.of(KEYSTORE, TRUSTSTORE);

    private static final String CRYPTO_TYPES = "ietf-crypto-types";
    private static final String NETCONF = "urn:ietf:params:xml:ns:netconf:base:1.0";

    /** Adds both nodes to a configuration that has neither. */
    public Bytes addTo(Bytes configuration) {
        if (YangData.detect(configuration) == YangData.JSON) {
            return Json.write(addTo(YangData.JSON.read(configuration)));
        }
        XmlElement root = Xml.read(configuration);
        List<XmlElement> nodes = new ArrayList<>(isWrapper(root) ? root.children() : List.of(root));
        Stream.of(keystore(), truststore())
                .map(node -> Xml.read(YangData.XML.write(node)))
                .forEach(nodes::add);
        return Xml.write(
                isWrapper(root)
                        ? new XmlElement(root.namespace(), root.name(), root.prefixes(), root.attributes(), "", nodes)
                        : XmlElement.parent(NETCONF, "config", nodes));
    }

    /** The certificates under one of the {@link #NODES} of a configuration, in JSON or XML. */
    public static List<Cert> certificatesIn(Bytes configuration, String node) {
        Stream<String> found;
        if (YangData.detect(configuration) == YangData.JSON) {
            Item.Members top = YangData.JSON.read(configuration);
            found = top.get("ietf-restconf:data").map(data -> data.asMembers("data")).orElse(top).get(node).stream()
                    .flatMap(Keystore::certData);
        } else {
            found = Xml.read(configuration).children().stream()
                    .filter(child -> node.endsWith(":" + child.name()))
                    .flatMap(Keystore::certData);
        }
        return found.flatMap(text -> CertificateBag.read(NodeReader.base64(text, "cert-data")).certificates().stream())
                .distinct()
                .toList();
    }

    private Item.Members addTo(Item.Members top) {
        Optional<Item> data = top.get("ietf-restconf:data");
        if (data.isPresent()) {
            return top.with("ietf-restconf:data", addTo(data.get().asMembers("data")));
        }
        return top.with(KEYSTORE, keystore().require(KEYSTORE))
                .with(TRUSTSTORE, truststore().require(TRUSTSTORE));
    }

    /** The private key is hidden: it has never left the device. */
    private Item.Members keystore() {
        NodeWriter key = new NodeWriter()
                .put("name", "ldevid-key")
                .put("public-key-format", CRYPTO_TYPES + ":subject-public-key-info-format")
                .put("public-key", chain.get(0).key().spki())
                .put("hidden-private-key", YangData.EMPTY_LEAF)
                .put("certificates", new NodeWriter().put("certificate", List.of(certificate("ldevid-cert", chain))));
        return new NodeWriter()
                .put("asymmetric-keys", new NodeWriter().put("asymmetric-key", List.of(key)))
                .asRoot(KEYSTORE);
    }

    private Item.Members truststore() {
        NodeWriter bag = new NodeWriter()
                .put("name", "domain-cas")
                .put(
                        "certificate",
                        domainCas.stream()
                                .map(ca -> certificate(
                                        "ca-" + ca.der().sha256().slice(0, 8).hex(), List.of(ca)))
                                .toList());
        return new NodeWriter()
                .put("certificate-bags", new NodeWriter().put("certificate-bag", List.of(bag)))
                .asRoot(TRUSTSTORE);
    }

    private static NodeWriter certificate(String name, List<Cert> certificates) {
        return new NodeWriter().put("name", name).put("cert-data", Cms.certificatesOnly(certificates));
    }

    private static boolean isWrapper(XmlElement root) {
        return root.name().equals("config") || root.name().equals("data");
    }

    private static Stream<String> certData(Item item) {
        if (item instanceof Item.Array list) {
            return list.items().stream().flatMap(Keystore::certData);
        } else if (item instanceof Item.Members object) {
            return Stream.concat(
                    object.get("cert-data").stream().map(data -> data.asText("cert-data")),
                    object.map().values().stream().flatMap(Keystore::certData));
        }
        return Stream.empty();
    }

    private static Stream<String> certData(XmlElement element) {
        return element.name().equals("cert-data")
                ? Stream.of(element.text())
                : element.children().stream().flatMap(Keystore::certData);
    }
}
