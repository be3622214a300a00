package org.vouchsafe.interfaces.internal;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.crypto.data.Xml;
import org.vouchsafe.crypto.internal.ByteOrderMark;

/** The two encodings of YANG data. Reading checks each node, and leaves the whole to {@link Constraints}. */
public enum Encoding {
    JSON,
    XML;

    /**
     * The contents of a file with top-level nodes.
     *
     * @param otherNodes the names of the top-level nodes from modules outside the model
     */
    public record Contents(Node root, List<String> otherNodes) {}

    /** The encoding of a file, by its first character. */
    public static Encoding of(Bytes file) {
        String text = checked(file).text().stripLeading();
        if (!text.startsWith("{") && !text.startsWith("<")) {
            throw new MalformedException("the configuration is neither a JSON object nor XML");
        }
        return text.startsWith("{") ? JSON : XML;
    }

    public Contents readDatastore(Bytes file) {
        if (this == JSON) {
            JsonReader json = new JsonReader();
            return contents(json, json.datastore(Json.read(checked(file))));
        }
        XmlReader xml = new XmlReader();
        return contents(xml, xml.datastore(Xml.read(checked(file))));
    }

    /** Reads children of the node at a path. */
    public List<Node> read(Bytes body, NodePath parent) {
        if (this == JSON) {
            JsonReader json = new JsonReader();
            return json.children(json.top(Json.read(checked(body))), parent);
        }
        XmlReader xml = new XmlReader();
        return xml.children(xml.top(Xml.read(checked(body))), parent);
    }

    /** Writes one node, or in JSON any number of siblings. */
    public Bytes write(List<Node> nodes) {
        if (this == XML && nodes.size() != 1) {
            throw new IllegalArgumentException("an XML document must have exactly one root");
        }
        return this == JSON ? Json.write(JsonWriter.object(nodes, "")) : Xml.write(XmlWriter.element(nodes.get(0)));
    }

    private static <T> Contents contents(TreeReader<T> reader, List<TreeReader.Member<T>> top) {
        List<TreeReader.Member<T>> ours = new ArrayList<>();
        Set<String> others = new LinkedHashSet<>();
        for (TreeReader.Member<T> member : top) {
            if (isMeantForUs(member)) {
                ours.add(member);
            } else if (reader.holdsInterfaces(member.content())) {
                throw new DataException(
                        Fault.UNKNOWN_NODE,
                        NodePath.ROOT,
                        SafeText.quoted(member.label())
                                + " contains the interfaces node, which belongs at the top level");
            } else {
                others.add(SafeText.of(member.label()));
            }
        }
        if (others.size() > Item.MAX_MEMBERS) {
            throw new DataException(
                    Fault.TOO_BIG, NodePath.ROOT, "there are more than " + Item.MAX_MEMBERS + " top-level nodes");
        }
        return new Contents(Node.of(InterfaceSchema.ROOT, reader.children(ours, NodePath.ROOT)), List.copyOf(others));
    }

    /**
     * A node with no module, or with a misspelt ietf-interfaces namespace, counts as part of the model. It would
     * otherwise escape validation.
     */
    private static boolean isMeantForUs(TreeReader.Member<?> member) {
        String module = member.module();
        return module.isEmpty()
                || Modules.MODELLED.contains(module)
                || (module.contains(Modules.INTERFACES) && member.name().equals("interfaces"));
    }

    private static Bytes checked(Bytes file) {
        Limits.checkSize(file, "the configuration");
        return ByteOrderMark.strip(file);
    }
}
