package org.vouchsafe.server.restconf;

import java.io.StringWriter;
import java.util.List;
import java.util.Map;
import javax.xml.stream.XMLOutputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.server.http.HttpError;

/** Writes RFC 7951 JSON as the XML of RFC 7950. Each list's keys have to come first already. */
final class Xml {
    private Xml() {}

    static Bytes of(Item.Members reply) {
        if (reply.map().values().stream()
                .anyMatch(value ->
                        value instanceof Item.Array list && list.items().size() > 1)) {
            throw new HttpError(
                    400, "XML has one root, so ask for one entry, or for the list's parent (RFC 8040 section 4.3)");
        }
        StringWriter text = new StringWriter();
        try {
            XMLStreamWriter out = XMLOutputFactory.newDefaultFactory().createXMLStreamWriter(text);
            members(out, reply);
            out.writeEndDocument();
            out.close();
        } catch (XMLStreamException e) {
            throw new IllegalStateException(e);
        }
        return Bytes.utf8(text + "\n");
    }

    private static void members(XMLStreamWriter out, Item.Members object) throws XMLStreamException {
        for (Map.Entry<Item, Item> member : object.map().entrySet()) {
            for (Item value :
                    member.getValue() instanceof Item.Array list ? list.items() : List.of(member.getValue())) {
                element(out, member.getKey().asText("a name").split(":", 2), value);
            }
        }
    }

    private static void element(XMLStreamWriter out, String[] name, Item value) throws XMLStreamException {
        out.writeStartElement(name[name.length - 1]);
        if (name.length == 2) {
            out.writeDefaultNamespace(YangModule.named(name[0]).orElseThrow().namespace());
        }
        if (value instanceof Item.Members object) {
            members(out, object);
        } else {
            String text = value.asText("a leaf");
            if (text.equals(Library.OPERATIONAL)) {
                out.writeNamespace(YangModule.IETF_DATASTORES.toString(), YangModule.IETF_DATASTORES.namespace());
            }
            out.writeCharacters(text);
        }
        out.writeEndElement();
    }
}
