package org.vouchsafe.yang;

import static java.util.stream.Collectors.toSet;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * A type followed through its typedefs.
 *
 * @param layers the {@code type} statements, from the one in use down to the built-in type's
 * @param typedefs the typedefs between those, the nearest first
 * @param members of a union
 */
record Type(List<Statement> layers, List<Statement> typedefs, List<Type> members) {
    static final Set<String> BUILT_IN = Set.of(
            "binary",
            "bits",
            "boolean",
            "decimal64",
            "empty",
            "enumeration",
            "identityref",
            "instance-identifier",
            "int8",
            "int16",
            "int32",
            "int64",
            "leafref",
            "string",
            "uint8",
            "uint16",
            "uint32",
            "uint64",
            "union");

    String builtIn() {
        return layers.get(layers.size() - 1).argument();
    }

    String name() {
        return layers.get(0).expression();
    }

    /** The restrictions of one kind in every layer, the nearest first. */
    List<Statement> all(String keyword) {
        return layers.stream().flatMap(layer -> layer.all(keyword).stream()).toList();
    }

    Optional<Statement> nearest(String keyword) {
        return all(keyword).stream().findFirst();
    }

    /** The default or units that the typedefs pass on. */
    Optional<Statement> inherited(String keyword) {
        return typedefs.stream()
                .flatMap(typedef -> typedef.all(keyword).stream())
                .findFirst();
    }

    /** The members of a union, with those of any union among them in its place. */
    List<Type> alternatives() {
        return members.isEmpty()
                ? List.of(this)
                : members.stream()
                        .flatMap(member -> member.alternatives().stream())
                        .toList();
    }

    List<Marks> marks() {
        List<Marks> marks =
                members.stream().flatMap(member -> member.marks().stream()).toList();
        for (int i = typedefs.size() - 1; i >= 0; i--) {
            marks = List.of(new Marks(typedefs.get(i), marks));
        }
        return marks;
    }

    /** The enums or bits, each with its number, stated or not (RFC 7950 sections 9.6.4.2 and 9.7.4.2). */
    List<Node> items() {
        String kind = builtIn().equals("bits") ? "bit" : "enum";
        String numbered = kind.equals("bit") ? "position" : "value";
        Map<String, Node> items = new LinkedHashMap<>();
        List<Long> numbers = new ArrayList<>();
        for (Statement item : layers.get(layers.size() - 1).all(kind)) {
            long number = item.value(numbered)
                    .map(Long::parseLong)
                    .orElseGet(() -> numbers.isEmpty() ? 0 : Collections.max(numbers) + 1);
            numbers.add(number);
            Statement stated = item.implying(numbered, Long.toString(number));
            items.put(item.argument(), Node.of(item, List.of()).refined(List.of(stated), numbered::equals));
        }
        for (int i = layers.size() - 2; i >= 0; i--) {
            List<Statement> kept = layers.get(i).all(kind);
            if (!kept.isEmpty()) {
                items.keySet().retainAll(kept.stream().map(Statement::argument).collect(toSet()));
                kept.forEach(item -> items.computeIfPresent(
                        item.argument(),
                        (name, base) -> base.refined(item.children(), keyword -> !keyword.equals("if-feature"))));
            }
        }
        return List.copyOf(items.values());
    }
}
