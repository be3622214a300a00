package org.vouchsafe.sztp;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.crypto.data.Xml;
import org.vouchsafe.crypto.data.XmlElement;
import org.vouchsafe.crypto.internal.Values;

/** The two encodings of SZTP's YANG data. In memory it is always RFC 7951 JSON. */
public enum YangData {
    JSON,
    XML;

    private static final String NAMESPACE = "urn:ietf:params:xml:ns:yang:";

    /**
     * The nodes that are lists, which JSON shows but XML does not. Each entry is a node's name, preceded by its
     * parent's name where that matters.
     */
    private static final Set<String> LISTS = Set.of(
            "bootstrap-server",
            "download-uri",
            "image-verification",
            "ssh-host-key",
            "trust-anchor-cert",
            "error",
            "supported-algorithms/algorithm-identifier",
            "supported-formats/format-identifier");

    private static final Set<String> CONTAINERS = Set.of(
            "input",
            "output",
            "boot-image",
            "onboarding-information",
            "ssh-host-keys",
            "trust-anchor-certs",
            "csr-support",
            "key-generation",
            "csr-generation",
            "supported-algorithms",
            "supported-formats",
            "error-info");
    private static final Set<String> IDENTITIES = Set.of("hash-algorithm", "format-identifier", "public-key-format");
    /** A module's name that can serve as a prefix in XML (RFC 6020 section 6.2). */
    private static final Pattern MODULE = Pattern.compile("(?!(?i)xml)[A-Za-z_][\\w.-]*");

    static final Item EMPTY_LEAF = Item.array(new Item.Null());

    /** Detects the encoding from the first character. */
    public static YangData detect(Bytes content) {
        return content.text().stripLeading().startsWith("<") ? XML : JSON;
    }

    public String mediaType() {
        return "application/yang-data+" + Values.word(this);
    }

    /** Returns an object whose top-level field names are prefixed with their module names. */
    public Item.Members read(Bytes content) {
        if (this == JSON) {
            return Json.read(content).asMembers("the JSON");
        }
        return membersOf(XmlElement.parent("", "", List.of(Xml.read(content))));
    }

    /** The object has to have exactly one top-level field. */
    public Bytes write(Item.Members data) {
        return this == JSON ? Json.write(data) : Xml.write(elementsOf(data, "").get(0));
    }

    private static Item.Members membersOf(XmlElement parent) {
        Map<String, List<XmlElement>> byName = parent.children().stream()
                .collect(groupingBy(
                        child -> child.namespace().equals(parent.namespace())
                                ? child.name()
                                : qualified(child.namespace(), child.name()),
                        LinkedHashMap::new,
                        toList()));
        Map<Item, Item> members = new LinkedHashMap<>();
        byName.forEach((name, elements) -> {
            boolean list = LISTS.contains(name) || LISTS.contains(parent.name() + "/" + name);
            if (!list && elements.size() > 1) {
                throw new MalformedException("the XML has the element " + SafeText.quoted(name) + " twice");
            }
            members.put(
                    Item.of(name),
                    list
                            ? new Item.Array(
                                    elements.stream().map(YangData::valueOf).toList())
                            : valueOf(elements.get(0)));
        });
        return new Item.Members(members);
    }

    private static Item valueOf(XmlElement element) {
        String name = element.name();
        String text = element.text().strip();
        if (!element.children().isEmpty() || (CONTAINERS.contains(name) && text.isEmpty())) {
            return membersOf(element);
        } else if (name.equals(DataRequest.SIGNED_DATA_PREFERRED) && text.isEmpty()) {
            return EMPTY_LEAF;
        } else if (name.equals("port")) {
            return Item.of(Values.number(text, 0, 65_535));
        } else if (IDENTITIES.contains(name)) {
            String[] parts = text.split(":", 2);
            String namespace =
                    parts.length == 1 ? element.namespace() : element.prefixes().getOrDefault(parts[0], "");
            return Item.of(qualified(namespace, parts[parts.length - 1]));
        }
        return Item.of(text);
    }

    /** A name in any other namespace gets a form that cannot collide with the names of YANG modules' nodes. */
    private static String qualified(String namespace, String name) {
        return namespace.startsWith(NAMESPACE)
                ? namespace.substring(NAMESPACE.length()) + ":" + name
                : "{" + namespace + "}" + name;
    }

    private static List<XmlElement> elementsOf(Item.Members object, String outer) {
        List<XmlElement> elements = new ArrayList<>();
        object.map().forEach((key, value) -> {
            String[] name = key.asText("a name").split(":", 2);
            for (Item each : value instanceof Item.Array list ? list.items() : List.of(value)) {
                elements.add(elementOf(name.length == 2 ? NAMESPACE + name[0] : outer, name[name.length - 1], each));
            }
        });
        return elements;
    }

    private static XmlElement elementOf(String namespace, String name, Item value) {
        if (value instanceof Item.Members object) {
            return XmlElement.parent(namespace, name, elementsOf(object, namespace));
        }
        String text = value instanceof Item.Null
                ? ""
                : value instanceof Item.Int number ? number.value().toString() : value.asText(name);
        XmlElement leaf = XmlElement.leaf(namespace, name, text);
        if (!IDENTITIES.contains(name)) {
            return leaf;
        }
        String module = text.split(":", 2)[0];
        if (!MODULE.matcher(module).matches()) {
            throw new MalformedException(
                    "the identity " + SafeText.quoted(text) + " names no module, so it cannot be written as XML");
        }
        return leaf.withPrefix(module, NAMESPACE + module);
    }
}
