package org.vouchsafe.yang;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Grades a change of type by the values that it allows, whatever typedefs spell it (RFC 7950 section 11). */
record TypeRules(TextRules texts, Type before, Type after) {
    List<Edit> edits() {
        List<Edit> edits = meaning().toList();
        return edits.isEmpty() && !before.name().equals(after.name())
                ? List.of(Rule.EQUIVALENT.edit("type " + before.name() + " is now the equivalent " + after.name()))
                : edits;
    }

    private Stream<Edit> meaning() {
        if (!before.builtIn().equals(after.builtIn())) {
            return Stream.of(Rule.RETYPED.edit("type " + before.builtIn() + " is now " + after.builtIn()));
        }
        return switch (after.builtIn()) {
            case "union" -> union();
            case "enumeration", "bits" -> items();
            case "identityref" ->
                Edit.ofEach(
                        "base",
                        all(before, "base", Statement::qualified),
                        all(after, "base", Statement::qualified),
                        Rule.FEWER_VALUES,
                        Rule.MORE_VALUES);
            case "leafref", "instance-identifier" -> Stream.concat(fixed("path"), instance());
            default ->
                Stream.of(fixed("fraction-digits"), intervals(), patterns(), remarks())
                        .flatMap(edits -> edits);
        };
    }

    /** A value has the first member type that it fits, so members are compared by position. */
    private Stream<Edit> union() {
        List<Type> was = before.alternatives();
        List<Type> now = after.alternatives();
        if (was.size() != now.size()) {
            return Stream.of(Rule.RETYPED.edit("union of " + names(was) + " is now of " + names(now)));
        }
        return IntStream.range(0, now.size())
                .boxed()
                .flatMap(i -> new TypeRules(texts, was.get(i), now.get(i))
                        .meaning()
                        .map(edit -> edit.within("member " + (i + 1))));
    }

    private Stream<Edit> items() {
        Map<String, Node> gone = new LinkedHashMap<>();
        before.items().forEach(item -> gone.put(item.name(), item));
        List<Edit> edits = new ArrayList<>();
        for (Node now : after.items()) {
            Node was = gone.remove(now.name());
            if (was == null) {
                edits.add(Rule.MORE_VALUES.edit(title(now) + " added"));
            } else {
                new PropertyRules(texts, was, now).edits().forEach(edit -> edits.add(edit.within(title(now))));
            }
        }
        for (Node was : gone.values()) {
            Rule rule = was.status().equals("obsolete") ? Rule.OBSOLETE_REMOVED : Rule.FEWER_VALUES;
            edits.add(rule.edit(title(was) + " removed"));
        }
        return edits.stream();
    }

    private Stream<Edit> intervals() {
        Optional<Intervals> was = Intervals.of(before);
        Optional<Intervals> now = Intervals.of(after);
        if (was.isEmpty()
                || now.isEmpty()
                || was.equals(now)
                || was.get().scale() != now.get().scale()) {
            return Stream.empty();
        }
        String keyword = after.builtIn().matches("string|binary") ? "length" : "range";
        Function<Type, String> written =
                type -> type.nearest(keyword).map(Statement::text).orElse("min..max");
        Rule rule = now.get().contains(was.get()) ? Rule.MORE_VALUES : Rule.FEWER_VALUES;
        return Stream.of(rule.edit(keyword + " " + written.apply(before) + " is now " + written.apply(after)));
    }

    /** Every pattern has to match, so fewer allow more. Whether one allows more than another is not worked out. */
    private Stream<Edit> patterns() {
        Function<Statement, String> whole =
                pattern -> pattern.argument() + (pattern.first("modifier").isPresent() ? " (inverted)" : "");
        List<String> was = all(before, "pattern", whole);
        List<String> now = all(after, "pattern", whole);
        boolean edited = !was.containsAll(now) && !now.containsAll(was);
        return edited
                ? Edit.of(
                        "pattern",
                        Optional.of(String.join(" and ", was)),
                        Optional.of(String.join(" and ", now)),
                        Rule.PRESUMED,
                        Rule.PRESUMED)
                : Edit.ofEach("pattern", was, now, Rule.FEWER_VALUES, Rule.MORE_VALUES);
    }

    /** The descriptions and error texts of the restrictions that both have. */
    private Stream<Edit> remarks() {
        List<Edit> edits = new ArrayList<>();
        BiConsumer<Statement, Statement> compare =
                (was, now) -> texts.documentation(was, now).forEach(edit -> edits.add(edit.within(now.keyword())));
        for (String keyword : List.of("range", "length")) {
            before.nearest(keyword).ifPresent(was -> after.nearest(keyword).ifPresent(now -> compare.accept(was, now)));
        }
        for (Statement now : after.all("pattern")) {
            before.all("pattern").stream()
                    .filter(was -> was.argument().equals(now.argument()))
                    .findFirst()
                    .ifPresent(was -> compare.accept(was, now));
        }
        return edits.stream();
    }

    private Stream<Edit> instance() {
        Function<Type, Optional<String>> required = type ->
                type.nearest("require-instance").map(Statement::argument).or(() -> Optional.of("true"));
        Rule rule = required.apply(after).equals(Optional.of("true")) ? Rule.TIGHTENED : Rule.REDEFINED;
        return Edit.of("require-instance", required.apply(before), required.apply(after), rule, rule);
    }

    private Stream<Edit> fixed(String keyword) {
        return Edit.of(
                keyword,
                before.nearest(keyword).map(Statement::expression),
                after.nearest(keyword).map(Statement::expression),
                Rule.RETYPED,
                Rule.RETYPED);
    }

    private static List<String> all(Type type, String keyword, Function<Statement, String> value) {
        return type.all(keyword).stream().map(value).toList();
    }

    private static String names(List<Type> types) {
        return types.stream().map(Type::name).collect(joining(", "));
    }

    private static String title(Node item) {
        return item.kind() + " " + Edit.shown(item.name());
    }
}
