package org.vouchsafe.crypto.data;

import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * An XML element with YANG data. It contains either text or child elements, never both. {@link Xml} reads and writes
 * it.
 *
 * @param prefixes the namespace of each prefix in scope, which a value may use to refer to an identity
 * @param attributes the attributes by name; the name of an attribute in a namespace is {@code {namespace}name}
 */
public record XmlElement(
        String namespace,
        String name,
        Map<String, String> prefixes,
        Map<String, String> attributes,
        String text,
        List<XmlElement> children) {
    public XmlElement {
        prefixes = Map.copyOf(prefixes);
        attributes = Map.copyOf(attributes);
        children = List.copyOf(children);
    }

    public static XmlElement leaf(String namespace, String name, String text) {
        return new XmlElement(namespace, name, Map.of(), Map.of(), text, List.of());
    }

    public static XmlElement parent(String namespace, String name, List<XmlElement> children) {
        return new XmlElement(namespace, name, Map.of(), Map.of(), "", children);
    }

    public XmlElement withPrefix(String prefix, String meaning) {
        Map<String, String> more = new HashMap<>(prefixes);
        more.put(prefix, meaning);
        return new XmlElement(namespace, name, more, attributes, text, children);
    }

    /**
     * Returns a copy with this attribute. If the attribute is in a namespace, this element needs a
     * {@linkplain #withPrefix prefix} for it.
     */
    public XmlElement withAttribute(String qualifiedName, String value) {
        Map<String, String> more = new HashMap<>(attributes);
        more.put(qualifiedName, value);
        return new XmlElement(namespace, name, prefixes, more, text, children);
    }
}
