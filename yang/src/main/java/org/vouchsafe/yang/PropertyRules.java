package org.vouchsafe.yang;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/** Grades the properties of a node that both revisions have, other than its type (RFC 7950 section 11). */
record PropertyRules(TextRules texts, Node before, Node after) {
    private static final List<String> FIXED = List.of("key", "value", "position", "argument");

    Stream<Edit> edits() {
        Statement was = before.body();
        Statement now = after.body();
        return Stream.of(
                        status(),
                        template(),
                        mandatory(),
                        bound("min-elements", "0", Rule.NOW_REQUIRED, Rule.LOOSENED),
                        bound("max-elements", "unbounded", Rule.LOOSENED, Rule.TIGHTENED),
                        features(),
                        texts.conditions("must", was, now),
                        texts.conditions("when", was, now),
                        presence(),
                        property("default", PropertyRules::defaults, Rule.CLARIFIED),
                        property(
                                "units",
                                node -> inheritable(node, "units")
                                        .map(Statement::text)
                                        .findFirst(),
                                Rule.CLARIFIED),
                        property(
                                "ordered-by",
                                node -> node.body().value("ordered-by").or(() -> Optional.of("system")),
                                Rule.REDEFINED),
                        FIXED.stream()
                                .flatMap(keyword -> property(
                                        keyword,
                                        node -> node.body().first(keyword).map(Statement::expression),
                                        Rule.REDEFINED)),
                        each("unique", Statement::expression, Rule.TIGHTENED, Rule.REDEFINED),
                        each("base", Statement::qualified, Rule.CLARIFIED, Rule.REDEFINED),
                        each("deviate", PropertyRules::whole, Rule.REDEFINED, Rule.REDEFINED),
                        extensions(was, now),
                        texts.documentation(was, now))
                .flatMap(edits -> edits);
    }

    /** Uses of extensions that are unknown here, which are taken to leave the meaning alone. */
    static Stream<Edit> extensions(Statement before, Statement after) {
        Function<Statement, List<String>> uses = holder -> holder.children().stream()
                .filter(child -> child.isExtension() && !Extensions.isKnown(child))
                .map(PropertyRules::whole)
                .toList();
        return Edit.ofEach("extension", uses.apply(before), uses.apply(after), Rule.EXTENSION_USE, Rule.EXTENSION_USE);
    }

    private Stream<Edit> status() {
        Rule rule = after.status().equals("obsolete")
                ? Rule.OBSOLETED
                : before.status().equals("current") ? Rule.DEPRECATED : Rule.REDEFINED;
        return Edit.of("status", Optional.of(before.status()), Optional.of(after.status()), rule, rule);
    }

    /** A structure can be augmented and yang-data cannot (RFC 8791 section 1), so only one direction is safe. */
    private Stream<Edit> template() {
        String was = before.body().value(Node.TEMPLATE).orElse("datastore content");
        String now = after.body().value(Node.TEMPLATE).orElse("datastore content");
        if (was.equals(now)) {
            return Stream.empty();
        }
        boolean same =
                was.startsWith("yang-data") && after.body().first(Node.TEMPLATE).isPresent();
        return Stream.of((same ? Rule.SAME_DATA : Rule.REDEFINED).edit(was + " is now " + now));
    }

    private Stream<Edit> mandatory() {
        boolean was = before.body().value("mandatory").equals(Optional.of("true"));
        boolean now = after.body().value("mandatory").equals(Optional.of("true"));
        if (was == now) {
            return Stream.empty();
        }
        return Stream.of(now ? Rule.NOW_REQUIRED.edit("now mandatory") : Rule.LOOSENED.edit("no longer mandatory"));
    }

    private Stream<Edit> bound(String keyword, String unstated, Rule raised, Rule lowered) {
        String was = before.body().value(keyword).orElse(unstated);
        String now = after.body().value(keyword).orElse(unstated);
        ToDoubleFunction<String> size = text -> text.matches("[0-9]+") ? Double.parseDouble(text) : Double.MAX_VALUE;
        Rule rule = size.applyAsDouble(now) > size.applyAsDouble(was) ? raised : lowered;
        return Edit.of(keyword, Optional.of(was), Optional.of(now), rule, rule);
    }

    private Stream<Edit> features() {
        Rule removed = after.isMandatory(node -> false) ? Rule.NOW_REQUIRED : Rule.LOOSENED;
        return each("if-feature", Statement::qualified, Rule.TIGHTENED, removed);
    }

    private Stream<Edit> presence() {
        return before.body().first("presence").isPresent()
                        == after.body().first("presence").isPresent()
                ? texts.description("presence", before.body(), after.body())
                : TextRules.prose("presence", before.body(), after.body(), Rule.REDEFINED);
    }

    private Stream<Edit> property(String what, Function<Node, Optional<String>> value, Rule added) {
        return Edit.of(what, value.apply(before), value.apply(after), added, Rule.REDEFINED);
    }

    private Stream<Edit> each(String keyword, Function<Statement, String> value, Rule added, Rule removed) {
        return Edit.ofEach(
                keyword,
                before.body().all(keyword).stream().map(value).toList(),
                after.body().all(keyword).stream().map(value).toList(),
                added,
                removed);
    }

    private static Optional<String> defaults(Node node) {
        boolean identity = node.type().map(Type::builtIn).equals(Optional.of("identityref"));
        return inheritable(node, "default")
                .map(value -> identity ? value.qualified() : value.argument())
                .reduce((some, next) -> some + ", " + next);
    }

    private static Stream<Statement> inheritable(Node node, String keyword) {
        List<Statement> own = node.body().all(keyword);
        return own.isEmpty() ? node.type().flatMap(type -> type.inherited(keyword)).stream() : own.stream();
    }

    private static String whole(Statement statement) {
        return statement
                .andDescendants()
                .map(each -> (each.keyword() + " " + each.expression()).strip())
                .collect(joining("; "));
    }
}
