package org.vouchsafe.sztp;

import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.vouchsafe.crypto.TextFiles;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.crypto.internal.Values;

/**
 * Reads the fields of one container or list entry, and refuses any field that the caller did not read. A null counts as
 * absent.
 */
final class NodeReader {
    private final Item.Members members;
    private final Set<Item> asked = new HashSet<>();

    private NodeReader(Item.Members members) {
        this.members = members;
    }

    static <T> T read(Item value, String name, Function<NodeReader, T> reader) {
        NodeReader node = new NodeReader(value.asMembers(name));
        T result = reader.apply(node);
        node.refuseUnknown(name);
        return result;
    }

    /** Reads a document that is one container. */
    static <T> T readRoot(Item.Members document, String name, Function<NodeReader, T> reader) {
        return read(document, "the document", root -> {
            Optional<T> content = root.container(name, reader);
            root.refuseUnknown("the document, which has to be " + name + ",");
            return content.orElseThrow(() -> missing(name));
        });
    }

    static MalformedException missing(String name) {
        return new MalformedException(name + " is missing");
    }

    Optional<Item> item(String name) {
        asked.add(Item.of(name));
        return members.get(name).filter(value -> !(value instanceof Item.Null));
    }

    Optional<String> text(String name) {
        return item(name).map(value -> value.asText(name));
    }

    String requiredText(String name) {
        return text(name).orElseThrow(() -> missing(name));
    }

    <E extends Enum<E>> Optional<E> choice(String name, Class<E> type) {
        return text(name)
                .map(word -> Stream.of(type.getEnumConstants())
                        .filter(each -> Values.word(each).equals(word))
                        .findFirst()
                        .orElseThrow(() -> new MalformedException(name + " cannot be " + SafeText.quoted(word))));
    }

    /** An empty value counts as absent. */
    Optional<Bytes> binary(String name) {
        return text(name).map(text -> base64(text, name)).filter(bytes -> bytes.length() > 0);
    }

    Bytes requiredBinary(String name) {
        return binary(name).orElseThrow(() -> missing(name));
    }

    List<String> texts(String name) {
        return entries(name).stream().map(each -> each.asText(name)).toList();
    }

    <T> Optional<T> container(String name, Function<NodeReader, T> reader) {
        return item(name).map(value -> read(value, name, reader));
    }

    <T> List<T> list(String name, Function<NodeReader, T> reader) {
        return entries(name).stream().map(each -> read(each, name, reader)).toList();
    }

    static Bytes base64(String text, String name) {
        try {
            return Bytes.fromBase64(TextFiles.withoutSpace(text));
        } catch (MalformedException e) {
            throw e.within(name);
        }
    }

    private List<Item> entries(String name) {
        return item(name).map(value -> value.asArray(name)).orElse(List.of());
    }

    private void refuseUnknown(String name) {
        for (Item key : members.map().keySet()) {
            if (!asked.contains(key)) {
                throw new UnknownNodeException(name + " has the unknown node " + SafeText.quoted(key.asText("a name")));
            }
        }
    }
}
