package org.vouchsafe.interfaces.internal;

import java.lang.reflect.Member;
import java.util.ArrayList;
import java.util.List;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.SafeText;

/** Reads the JSON of RFC 7951. */
final class JsonReader extends TreeReader<Item> {
    /** The top-level members of a file. */
    List<Member<Item>> top(Item file) {
        List<Member<Item>> members = members(file, "", NodePath.ROOT);
        refuseAnnotations(file, NodePath.ROOT);
        return members;
    }

    /** The same, or those inside RESTCONF's {@code data}. */
    List<Member<Item>> datastore(Item file) {
        List<Member<Item>> top = top(file);
        return top.size() == 1 && top.get(0).label().equals(Modules.RESTCONF + ":data")
                ? top(top.get(0).content())
                : top;
    }

    @Override
    List<Member<Item>> members(Item content, String module, NodePath at) {
        if (!(content instanceof Item.Members object)) {
            throw wrongForm(at, "an object");
        }
        List<Member<Item>> members = new ArrayList<>();
        object.map().forEach((key, value) -> {
            String name = key.asText("a name");
            if (!name.startsWith("@")) {
                int colon = name.indexOf(':');
                members.add(
                        new Member<>(colon < 0 ? module : name.substring(0, colon), name.substring(colon + 1), value));
            }
        });
        return members;
    }

    @Override
    void refuseAnnotations(Item content, NodePath at) {
        for (Item key : content.asMembers("a node").map().keySet()) {
            String name = key.asText("a name");
            if (name.startsWith("@")) {
                throw new DataException(
                        Fault.UNKNOWN_ATTRIBUTE,
                        at,
                        "annotations such as " + SafeText.quoted(name) + " are not accepted");
            }
        }
    }

    @Override
    List<Item> instances(Item content, Schema schema, NodePath at) {
        if (!schema.isRepeated()) {
            return List.of(content);
        }
        if (content instanceof Item.Array array) {
            return array.items();
        }
        throw wrongForm(at, "an array");
    }

    @Override
    String text(Item content, Schema schema, NodePath at) {
        return switch (schema.type().form()) {
            case STRING -> as(Item.Text.class, content, at, "a string").value();
            case NUMBER ->
                as(Item.Int.class, content, at, "a whole number, without quotation marks")
                        .value()
                        .toString();
            case BOOLEAN ->
                String.valueOf(as(Item.Bool.class, content, at, "true or false, without quotation marks")
                        .value());
            case IDENTITY -> {
                String identity = as(Item.Text.class, content, at, "a string").value();
                yield identity.contains(":") ? identity : schema.module() + ":" + identity;
            }
            case EMPTY -> {
                if (!content.equals(Item.array(new Item.Null()))) {
                    throw wrongForm(at, "[null]");
                }
                yield "";
            }
        };
    }

    @Override
    boolean holdsInterfaces(Item content) {
        if (content instanceof Item.Members object) {
            return object.get(InterfaceSchema.INTERFACES.nameWithin("")).isPresent()
                    || object.map().values().stream().anyMatch(this::holdsInterfaces);
        }
        return content instanceof Item.Array array && array.items().stream().anyMatch(this::holdsInterfaces);
    }

    private static <T extends Item> T as(Class<T> type, Item content, NodePath at, String expected) {
        if (!type.isInstance(content)) {
            throw wrongForm(at, expected);
        }
        return type.cast(content);
    }

    private static DataException wrongForm(NodePath at, String expected) {
        return new DataException(Fault.INVALID_VALUE, at, "the JSON has to be " + expected);
    }
}
