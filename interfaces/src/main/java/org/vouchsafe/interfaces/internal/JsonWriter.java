package org.vouchsafe.interfaces.internal;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.vouchsafe.crypto.data.Item;

/** Writes the JSON of RFC 7951, with annotations as in RFC 7952 section 5.2. */
final class JsonWriter {
    private JsonWriter() {}

    /** An object with these nodes, as the children of a node of that module. */
    static Item.Members object(List<Node> nodes, String module) {
        Map<Schema, List<Node>> bySchema =
                nodes.stream().collect(groupingBy(Node::schema, LinkedHashMap::new, toList()));
        Map<Item, Item> members = new LinkedHashMap<>();
        bySchema.forEach((schema, instances) -> {
            String name = schema.nameWithin(module);
            List<Item> values = instances.stream().map(JsonWriter::content).toList();
            members.put(Item.of(name), schema.isRepeated() ? new Item.Array(values) : values.get(0));
            if (schema.kind() == Schema.Kind.LEAF
                    && !instances.get(0).annotations().isEmpty()) {
                members.put(Item.of("@" + name), annotations(instances.get(0)));
            }
        });
        return new Item.Members(members);
    }

    private static Item content(Node node) {
        if (node.schema().hasValue()) {
            return value(node.schema().type().form(), node.value());
        }
        Item.Members object = object(node.children(), node.schema().module());
        return node.annotations().isEmpty() ? object : object.with("@", annotations(node));
    }

    private static Item annotations(Node node) {
        Item.Members all = Item.Members.NONE;
        for (Node.Annotation each : node.annotations()) {
            all = all.with(each.module() + ":" + each.name(), value(each.form(), each.value()));
        }
        return all;
    }

    private static Item value(LeafType.Form form, String value) {
        return switch (form) {
            case STRING, IDENTITY -> Item.of(value);
            case NUMBER -> Item.of(Long.parseLong(value));
            case BOOLEAN -> Item.of(Boolean.parseBoolean(value));
            case EMPTY -> Item.array(new Item.Null());
        };
    }
}
