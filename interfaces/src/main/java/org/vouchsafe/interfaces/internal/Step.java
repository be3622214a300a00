package org.vouchsafe.interfaces.internal;

import java.util.List;
import java.util.stream.IntStream;

/**
 * One step of a path, which identifies a node among its siblings.
 *
 * @param keys a list entry's keys, or the value in a leaf-list; empty for other nodes, and for a list as a whole
 */
public record Step(Schema schema, List<String> keys) {
    public Step {
        keys = List.copyOf(keys);
    }

    public boolean isWholeList() {
        return schema.isRepeated() && keys.isEmpty();
    }

    /** The node with nothing but its keys. */
    Node bare() {
        return Node.of(
                schema,
                IntStream.range(0, keys.size())
                        .mapToObj(i -> Node.leaf(schema.keys().get(i), keys.get(i)))
                        .toList());
    }
}
