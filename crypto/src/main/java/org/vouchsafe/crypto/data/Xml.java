package org.vouchsafe.crypto.data;

import static java.util.Objects.requireNonNullElse;

import java.io.StringReader;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.MissingResourceException;
import java.util.SortedMap;
import java.util.TreeMap;
import javax.xml.XMLConstants;
import javax.xml.namespace.QName;
import javax.xml.stream.Location;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/** XML in UTF-8, as RESTCONF uses it. A DTD is refused, so there are no entities but the five built-in ones. */
public final class Xml {
    private static final int MAX_PREFIXES = 64;

    private Xml() {}

    public static XmlElement read(Bytes xml) {
        XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
        factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
        factory.setProperty(XMLConstants.ACCESS_EXTERNAL_DTD, "");
        factory.setProperty("jdk.xml.elementAttributeLimit", 2 * MAX_PREFIXES);
        String text = xml.text().replaceFirst("^\\uFEFF?\\s*", "");
        if (text.contains("<!DOCTYPE")) {
            throw new MalformedException("the XML has a DOCTYPE, which is not accepted");
        }
        try {
            XMLStreamReader in = factory.createXMLStreamReader(new StringReader(text));
            if (in.getVersion() != null && !in.getVersion().equals("1.0")) {
                throw new MalformedException("the XML has to be version 1.0");
            }
            in.nextTag();
            XmlElement root = element(in, Map.of(), 0);
            while (in.hasNext()) {
                in.next();
            }
            return root;
        } catch (XMLStreamException | MissingResourceException e) {
            Location at = e instanceof XMLStreamException known ? known.getLocation() : null;
            String place = at == null ? "" : " at line " + at.getLineNumber() + ", column " + at.getColumnNumber();
            throw new MalformedException("the XML is malformed or truncated" + place, e);
        }
    }

    /** Writes a document. Names must be valid XML names. Text with characters that XML cannot represent is refused. */
    public static Bytes write(XmlElement root) {
        StringBuilder out = new StringBuilder();
        write(root, "", out);
        return Bytes.utf8(out + "\n");
    }

    /** Escapes text for use as element content or as a quoted attribute value. */
    public static String escape(String text) {
        StringBuilder out = new StringBuilder(text.length());
        text.codePoints().forEach(c -> {
            if ("<>&\"'\r\n\t".indexOf(c) >= 0) {
                out.append("&#").append(c).append(';');
            } else if (c < ' ' || c == 0xFFFE || c == 0xFFFF || Character.getType(c) == Character.SURROGATE) {
                throw new MalformedException("XML cannot represent the text " + SafeText.quoted(text));
            } else {
                out.appendCodePoint(c);
            }
        });
        return out.toString();
    }

    private static XmlElement element(XMLStreamReader in, Map<String, String> outer, int depth)
            throws XMLStreamException {
        if (depth > Item.MAX_DEPTH) {
            throw new MalformedException("the XML nests deeper than " + Item.MAX_DEPTH + " levels");
        }
        QName name = in.getName();
        if (name.getNamespaceURI().equals(XMLConstants.XML_NS_URI)) {
            throw new MalformedException("the XML has an element with the reserved prefix xml");
        }
        Map<String, String> prefixes = prefixes(in, outer);
        Map<String, String> attributes = new HashMap<>();
        for (int i = 0; i < in.getAttributeCount(); i++) {
            attributes.put(in.getAttributeName(i).toString(), in.getAttributeValue(i));
        }
        StringBuilder text = new StringBuilder();
        List<XmlElement> children = new ArrayList<>();
        while (in.next() != XMLStreamConstants.END_ELEMENT) {
            if (in.isStartElement()) {
                children.add(element(in, prefixes, depth + 1));
            } else if (in.hasText() && in.getEventType() != XMLStreamConstants.COMMENT) {
                text.append(in.getText());
            }
        }
        if (!children.isEmpty() && !text.toString().isBlank()) {
            throw new MalformedException(
                    "the XML has text between the elements of " + SafeText.quoted(name.getLocalPart()));
        }
        return new XmlElement(
                name.getNamespaceURI(),
                name.getLocalPart(),
                prefixes,
                attributes,
                children.isEmpty() ? text.toString() : "",
                children);
    }

    private static Map<String, String> prefixes(XMLStreamReader in, Map<String, String> outer) {
        Map<String, String> prefixes = outer;
        for (int i = 0; i < in.getNamespaceCount(); i++) {
            String prefix = in.getNamespacePrefix(i);
            if (prefix != null && !prefix.isEmpty()) {
                prefixes = prefixes == outer ? new HashMap<>(outer) : prefixes;
                prefixes.put(prefix, requireNonNullElse(in.getNamespaceURI(i), ""));
            }
        }
        if (prefixes.size() > MAX_PREFIXES) {
            throw new MalformedException(
                    "the XML has more than " + MAX_PREFIXES + " namespace prefixes in scope at one element");
        }
        return Map.copyOf(prefixes);
    }

    private static void write(XmlElement element, String outerNamespace, StringBuilder out) {
        out.append('<').append(element.name());
        if (!element.namespace().equals(outerNamespace)) {
            attribute("xmlns", element.namespace(), out);
        }
        SortedMap<String, String> prefixes = new TreeMap<>(element.prefixes());
        prefixes.forEach((prefix, namespace) -> attribute("xmlns:" + prefix, namespace, out));
        new TreeMap<>(element.attributes()).forEach((name, value) -> attribute(prefixed(name, prefixes), value, out));
        out.append('>').append(escape(element.text()));
        element.children().forEach(child -> write(child, element.namespace(), out));
        out.append("</").append(element.name()).append('>');
    }

    private static String prefixed(String attribute, Map<String, String> prefixes) {
        // A namespace may hold a brace, and a name may not.
        int end = attribute.lastIndexOf('}');
        if (end < 0) {
            return attribute;
        }
        String namespace = attribute.substring(1, end);
        String name = attribute.substring(end + 1);
        if (namespace.equals(XMLConstants.XML_NS_URI)) {
            return XMLConstants.XML_NS_PREFIX + ":" + name;
        }
        return prefixes.entrySet().stream()
                .filter(prefix -> prefix.getValue().equals(namespace))
                .map(prefix -> prefix.getKey() + ":" + name)
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException(attribute + " has no prefix"));
    }

    private static void attribute(String name, String value, StringBuilder out) {
        out.append(' ').append(name).append("=\"").append(escape(value)).append('"');
    }
}
