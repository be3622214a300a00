package org.vouchsafe.server.restconf;

import java.util.ArrayList;
import java.util.List;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.data.XmlElement;
import org.vouchsafe.server.http.HttpError;

/** Turns RFC 7951 JSON into the XML of RFC 7950. Each list's keys have to come first already. */
final class YangXml {
    private final Modules modules;

    YangXml(Modules modules) {
        this.modules = modules;
    }

    /** Converts an object with one field, whose name is qualified with its module. */
    XmlElement of(Item.Members reply) {
        List<XmlElement> roots = elements(reply, "");
        if (roots.size() > 1) {
            throw new HttpError(
                    400,
                    "an XML response can have only one root element, so request a"
                            + " single entry or the list's parent (RFC 8040 section 4.3)");
        }
        return roots.get(0);
    }

    private List<XmlElement> elements(Item.Members object, String inherited) {
        List<XmlElement> elements = new ArrayList<>();
        object.map().forEach((member, content) -> {
            String[] name = member.asText("a name").split(":", 2);
            String namespace =
                    name.length == 2 ? modules.named(name[0]).orElseThrow().namespace() : inherited;
            for (Item value : content instanceof Item.Array list ? list.items() : List.of(content)) {
                elements.add(element(namespace, name[name.length - 1], value));
            }
        });
        return elements;
    }

    private XmlElement element(String namespace, String name, Item value) {
        if (value instanceof Item.Members object) {
            return XmlElement.parent(namespace, name, elements(object, namespace));
        } else if (value instanceof Item.Text text) {
            XmlElement leaf = XmlElement.leaf(namespace, name, text.value());
            // The module of an identity becomes an XML prefix. The declaration is harmless for a string that only looks
            // like an identity.
            return modules.named(
                            text.value().substring(0, Math.max(0, text.value().indexOf(':'))))
                    .map(module -> leaf.withPrefix(module.name(), module.namespace()))
                    .orElse(leaf);
        }
        return XmlElement.leaf(
                namespace,
                name,
                value instanceof Item.Null ? "" : Json.write(value).text());
    }
}
