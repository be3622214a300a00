package org.vouchsafe.interfaces.internal;

import org.vouchsafe.crypto.data.XmlElement;

/** Writes the XML of RFC 7950. A module's name is its prefix, so an identity reads as it does in JSON. */
final class XmlWriter {
    private XmlWriter() {}

    static XmlElement element(Node node) {
        Schema schema = node.schema();
        String namespace = Modules.namespace(schema.module());
        XmlElement element = schema.hasValue()
                ? declaring(
                        XmlElement.leaf(namespace, schema.name(), node.value()),
                        schema.type().form(),
                        node.value())
                : XmlElement.parent(
                        namespace,
                        schema.name(),
                        node.children().stream().map(XmlWriter::element).toList());
        for (Node.Annotation each : node.annotations()) {
            String owner = Modules.namespace(each.module());
            element = declaring(element, each.form(), each.value())
                    .withPrefix(each.module(), owner)
                    .withAttribute("{" + owner + "}" + each.name(), each.value());
        }
        return element;
    }

    private static XmlElement declaring(XmlElement element, LeafType.Form form, String value) {
        if (form != LeafType.Form.IDENTITY) {
            return element;
        }
        String module = value.substring(0, value.indexOf(':'));
        return element.withPrefix(module, Modules.namespace(module));
    }
}
