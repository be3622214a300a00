package org.vouchsafe.yang;

import static java.util.stream.Collectors.toSet;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Matches the nodes of two revisions by name, and lists what was added, removed and changed (comparison section 6). */
final class TreeWalk {
    private final TextRules texts;
    private final Set<String> newFeatures = new HashSet<>();
    private final List<Change> changes = new ArrayList<>();

    /**
     * What the nodes above pass down.
     *
     * @param stored false in a structure, an operation or a notification, where {@code config} means nothing
     */
    private record Inherited(boolean stored, boolean wasConfig, boolean isConfig, boolean obsolete) {
        Inherited below(Node was, Node now) {
            return new Inherited(
                    stored
                            && !now.is("rpc", "action", "notification")
                            && now.body().first(Node.TEMPLATE).isEmpty(),
                    was.body().value("config").map("true"::equals).orElse(wasConfig),
                    now.body().value("config").map("true"::equals).orElse(isConfig),
                    obsolete || was.status().equals("obsolete"));
        }
    }

    private TreeWalk(TextRules texts) {
        this.texts = texts;
    }

    static List<Change> changes(Schema older, Schema newer, TextRules texts) {
        TreeWalk walk = new TreeWalk(texts);
        walk.newFeatures.addAll(features(newer));
        walk.newFeatures.removeAll(features(older));
        // Nodes may move between submodules, which leaves the top level no order to keep.
        boolean ordered = older.own().size() == 1 && newer.own().size() == 1;
        walk.children(
                older.nodes(),
                newer.nodes(),
                Place.top(older.module()),
                new Inherited(true, true, true, false),
                ordered);
        return List.copyOf(walk.changes);
    }

    private static List<String> features(Schema schema) {
        return schema.library().sources().stream()
                .flatMap(source -> source.root().all("feature").stream())
                .map(Statement::qualified)
                .toList();
    }

    private void children(List<Node> before, List<Node> after, Place parent, Inherited inherited, boolean ordered) {
        Map<String, Node> gone = new LinkedHashMap<>();
        before.forEach(node -> gone.put(key(node, node.name()), node));
        IdentityHashMap<Node, Node> matches = new IdentityHashMap<>();
        for (Node now : after) {
            Optional.ofNullable(gone.remove(key(now, now.name()))).ifPresent(was -> matches.put(now, was));
        }
        List<String> order = new ArrayList<>();
        for (Node now : after) {
            Optional<Node> was = Optional.ofNullable(matches.get(now)).or(() -> renamed(now, gone));
            if (was.isPresent()) {
                pair(was.get(), now, parent.child(was.get()), inherited);
                order.add(key(now, was.get().name()));
            } else {
                report(
                        parent.child(now),
                        texts.annotations().overrule(List.of(added(now)), new Marks(now.body(), now.shared())));
            }
        }
        for (Node was : gone.values()) {
            Rule rule = inherited.obsolete || isObsolete(was) ? Rule.OBSOLETE_REMOVED : Rule.REMOVED;
            report(parent.child(was), List.of(rule.edit(was.kind() + " removed")));
        }
        if (ordered) {
            order(before, order, parent);
        }
    }

    /** An implied case and an augment have no status but that of their content. */
    private static boolean isObsolete(Node node) {
        return node.status().equals("obsolete")
                || (node.is("case", "augment")
                        && !node.children().isEmpty()
                        && node.children().stream().allMatch(TreeWalk::isObsolete));
    }

    /** The old node that this one says it was; for a choice or case, also one that held any of the same data. */
    private static Optional<Node> renamed(Node now, Map<String, Node> gone) {
        return now.body()
                .first(Extensions.RENAMED_FROM)
                .map(from -> key(now, from.expression()))
                .or(() -> gone.values().stream()
                        .filter(was -> now.is("choice", "case") && was.is(now.kind()))
                        .filter(was -> was.dataNames().anyMatch(now.dataNames().collect(toSet())::contains))
                        .map(was -> key(was, was.name()))
                        .findFirst())
                .map(gone::remove);
    }

    private Edit added(Node node) {
        if (node.is("deviation")) {
            return Rule.REDEFINED.edit("deviation added");
        } else if (node.isDefinition()
                || node.is("rpc", "action", "notification")
                || node.body().first(Node.TEMPLATE).isPresent()) {
            return Rule.NEW_DEFINITION.edit(node.kind() + " added");
        }
        return node.isMandatory(this::needsNewFeature)
                ? Rule.NOW_REQUIRED.edit("mandatory " + node.kind() + " added")
                : Rule.NEW_NODE.edit(node.kind() + " added");
    }

    private boolean needsNewFeature(Node node) {
        return node.body().all("if-feature").stream()
                .map(condition -> List.of(condition.qualified().split("[\\s()]+")))
                .anyMatch(words ->
                        !words.contains("or") && !words.contains("not") && !Collections.disjoint(words, newFeatures));
    }

    private void pair(Node was, Node now, Place place, Inherited above) {
        if (!was.name().equals(now.name())) {
            Rule rule = now.is("choice", "case") ? Rule.CHOICE_RENAMED : Rule.RENAMED;
            report(place, List.of(rule.edit(was.kind() + " renamed to " + now.name())));
        }
        if (!was.is(now.kind())) {
            report(place, List.of(Rule.REDEFINED.edit(was.kind() + " is now " + now.kind())));
            return;
        }
        Inherited here = above.below(was, now);
        List<Edit> edits = Stream.concat(config(now, above, here), new PropertyRules(texts, was, now).edits())
                .toList();
        report(place, annotated(edits, was, now));
        children(was.children(), now.children(), place, here, !now.is("choice", "rpc", "action"));
    }

    /**
     * Adds the edits to the node's type, and applies annotations. A typedef's annotations apply only to the type edits.
     */
    private List<Edit> annotated(List<Edit> edits, Node was, Node now) {
        Annotations annotations = texts.annotations();
        Marks marks = new Marks(now.body(), now.shared());
        List<Edit> all = new ArrayList<>();
        if (was.type().isPresent() && now.type().isPresent()) {
            List<Edit> retyped =
                    new TypeRules(texts, was.type().get(), now.type().get()).edits();
            Marks ofType = new Marks(now.body(), now.type().get().marks());
            all.addAll(annotations.applyTo(marks) ? retyped : annotations.overrule(retyped, ofType));
        }
        all.addAll(edits);
        return annotations.overrule(all, marks);
    }

    /** Reported at the highest node that it changes for. */
    private static Stream<Edit> config(Node now, Inherited above, Inherited here) {
        if (!here.stored || here.wasConfig == here.isConfig || above.wasConfig != above.isConfig) {
            return Stream.empty();
        } else if (!here.isConfig) {
            return Stream.of(Rule.REDEFINED.edit("configuration is now state"));
        }
        Rule rule = now.isMandatory(node -> node.body().value("config").equals(Optional.of("false")))
                ? Rule.NOW_REQUIRED
                : Rule.NOW_CONFIGURABLE;
        return Stream.of(rule.edit("state is now configuration"));
    }

    /** Only XML keeps an order, and only within an operation (RFC 7950 sections 7.5.7 and 7.14.4). */
    private void order(List<Node> before, List<String> kept, Place parent) {
        Set<String> staying = new HashSet<>(kept);
        List<String> was = before.stream()
                .filter(node -> node.namespace().isEmpty() && !node.is("rpc", "action", "notification"))
                .filter(node -> node.body().first(Node.TEMPLATE).isEmpty())
                .map(node -> key(node, node.name()))
                .filter(staying::contains)
                .toList();
        List<String> now = kept.stream().filter(new HashSet<>(was)::contains).toList();
        IntStream.range(0, Math.min(was.size(), now.size()))
                .filter(i -> !was.get(i).equals(now.get(i)))
                .findFirst()
                .ifPresent(i -> changes.add(Rule.REORDERED
                        .edit(now.get(i).strip() + " now comes before "
                                + was.get(i).strip())
                        .at(parent.path(), parent.data().filter(path -> path.matches(".*/(input|output)(/.*)?")))));
    }

    private void report(Place place, List<Edit> edits) {
        edits.forEach(edit -> changes.add(edit.at(place.path(), place.data())));
    }

    private static String key(Node node, String name) {
        return node.namespace() + " " + name;
    }
}
