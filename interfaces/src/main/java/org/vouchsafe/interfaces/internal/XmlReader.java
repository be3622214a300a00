package org.vouchsafe.interfaces.internal;

import java.lang.reflect.Member;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.crypto.data.XmlElement;

/** Reads the XML of RFC 7950. */
final class XmlReader extends TreeReader<XmlElement> {
    private static final String NETCONF = "urn:ietf:params:xml:ns:netconf:base:1.0";

    /** NETCONF clients commonly leave {@code config} in no namespace. */
    private static final Set<String> WRAPPERS =
            Set.of("{" + NETCONF + "}config", "{" + NETCONF + "}data", "config", Modules.RESTCONF + ":data");

    List<Member<XmlElement>> top(XmlElement file) {
        return List.of(member(file));
    }

    /**
     * The root element, or its children if the root is only a wrapper. A child that inherits the wrapper's namespace
     * has no module.
     */
    List<Member<XmlElement>> datastore(XmlElement file) {
        if (!WRAPPERS.contains(member(file).label())) {
            return top(file);
        }
        refuseAnnotations(file, NodePath.ROOT);
        return members(file, "", NodePath.ROOT).stream()
                .map(each -> each.content().namespace().equals(file.namespace())
                        ? new Member<>("", each.name(), each.content())
                        : each)
                .toList();
    }

    @Override
    List<Member<XmlElement>> members(XmlElement content, String module, NodePath at) {
        if (!content.text().isBlank()) {
            throw new DataException(Fault.INVALID_VALUE, at, "the XML has text where only elements may be");
        }
        return content.children().stream().map(XmlReader::member).toList();
    }

    @Override
    List<XmlElement> instances(XmlElement content, Schema schema, NodePath at) {
        return List.of(content);
    }

    @Override
    String text(XmlElement content, Schema schema, NodePath at) {
        refuseAnnotations(content, at);
        if (!content.children().isEmpty()) {
            throw new DataException(Fault.INVALID_VALUE, at, "the XML has elements where only a value may be");
        }
        return schema.type().form() == LeafType.Form.IDENTITY ? identity(content, at) : content.text();
    }

    @Override
    boolean holdsInterfaces(XmlElement content) {
        return content.children().stream()
                .anyMatch(child -> member(child).label().equals(InterfaceSchema.INTERFACES.nameWithin(""))
                        || holdsInterfaces(child));
    }

    private static String identity(XmlElement leaf, NodePath at) {
        String text = leaf.text();
        int colon = text.indexOf(':');
        String namespace = colon < 0 ? leaf.namespace() : leaf.prefixes().get(text.substring(0, colon));
        if (namespace == null) {
            throw new DataException(
                    Fault.INVALID_VALUE, at, "the prefix of " + SafeText.quoted(text) + " is not declared");
        }
        return moduleOf(namespace) + ":" + text.substring(colon + 1);
    }

    private static Member<XmlElement> member(XmlElement element) {
        return new Member<>(moduleOf(element.namespace()), element.name(), element);
    }

    private static String moduleOf(String namespace) {
        return Modules.of(namespace).orElse(namespace.isEmpty() ? "" : "{" + namespace + "}");
    }

    @Override
    void refuseAnnotations(XmlElement element, NodePath at) {
        if (!element.attributes().isEmpty()) {
            String name = Collections.min(element.attributes().keySet());
            throw new DataException(
                    Fault.UNKNOWN_ATTRIBUTE, at, "attributes such as " + SafeText.quoted(name) + " are not accepted");
        }
    }
}
