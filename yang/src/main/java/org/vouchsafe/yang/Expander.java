package org.vouchsafe.yang;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.vouchsafe.crypto.data.SafeText;

/**
 * Turns statements into the tree that they mean: groupings used, refinements and augments applied, types followed.
 * yangtools builds such a tree too, but grading has to know which grouping or typedef each part came through, and the
 * size has to be bounded before yangtools starts.
 */
final class Expander {
    /** Groupings that use each other twice over fill any memory with a few lines. */
    private static final int MAX_NODES = 200_000;

    private static final Set<String> SCHEMA_NODES = Set.of(
            "container",
            "list",
            "leaf",
            "leaf-list",
            "choice",
            "case",
            "anydata",
            "anyxml",
            "rpc",
            "action",
            "notification",
            "input",
            "output");
    private static final Set<String> DEFINITIONS = Set.of("typedef", "grouping", "feature", "identity", "extension");
    private static final Set<String> STRUCTURAL = Set.of("uses", "type", "typedef", "grouping");

    private final Library library;
    private int nodes;

    /** A statement and those around it, where names are looked up (RFC 7950 section 5.5). */
    private record Scope(
            Source source, Statement statement, @Nullable Scope outer) {
        Scope enter(Statement inner) {
            return new Scope(source, inner, this);
        }
    }

    Expander(Library library) {
        this.library = library;
    }

    /** The definitions and top-level nodes of these sources, as if they were one file. */
    List<Node> expand(List<Source> sources) {
        List<Node> top = new ArrayList<>();
        List<Scope> augments = new ArrayList<>();
        for (Source source : sources) {
            Scope file = new Scope(source, source.root(), null);
            for (Statement statement : source.root().children()) {
                switch (statement.keyword()) {
                    case "augment", Extensions.AUGMENT_STRUCTURE -> augments.add(file.enter(statement));
                    default -> top.addAll(topLevel(file.enter(statement)));
                }
            }
        }
        // An augment's target may be a node that another augment adds. Its path is then longer, so shorter paths go
        // first.
        augments.sort(Comparator.comparing(augment -> steps(augment.statement).size()));
        List<Node> tree = top;
        for (Scope augment : augments) {
            tree = augmented(tree, augment);
        }
        return List.copyOf(tree);
    }

    private List<Node> topLevel(Scope scope) {
        Statement statement = scope.statement;
        return switch (statement.keyword()) {
            case Extensions.STRUCTURE -> {
                Node node = node(scope, 0);
                Statement body = statement
                        .implying("container", node.name())
                        .with(node.body().children());
                yield List.of(
                        Node.of(body, node.children()).with(List.of(statement.implying(Node.TEMPLATE, "structure"))));
            }
            case Extensions.YANG_DATA ->
                children(scope, 0).stream()
                        .map(node ->
                                node.with(List.of(statement.implying(Node.TEMPLATE, "yang-data " + statement.text()))))
                        .toList();
            case "deviation" ->
                List.of(Node.of(
                        statement.implying("deviation", statement.expression()).with(statement.children()), List.of()));
            default -> DEFINITIONS.contains(statement.keyword()) ? List.of(node(scope, 0)) : nodesOf(scope, 0);
        };
    }

    private List<Node> nodesOf(Scope scope, int depth) {
        if (scope.statement.keyword().equals("uses")) {
            return used(scope, depth);
        } else if (scope.statement.keyword().equals("grouping")) {
            // A local grouping matters only where it is used, but it counts towards the limit.
            node(scope, depth);
        }
        return SCHEMA_NODES.contains(scope.statement.keyword()) ? List.of(node(scope, depth)) : List.of();
    }

    private List<Node> children(Scope scope, int depth) {
        count(scope.statement, depth);
        List<Node> children = new ArrayList<>();
        for (Statement child : scope.statement.children()) {
            children.addAll(nodesOf(scope.enter(child), depth + 1));
        }
        return children;
    }

    private Node node(Scope scope, int depth) {
        Statement statement = scope.statement;
        List<Statement> properties = statement.children().stream()
                .filter(child -> !SCHEMA_NODES.contains(child.keyword()) && !STRUCTURAL.contains(child.keyword()))
                .toList();
        String name = statement.argument().isEmpty() ? statement.keyword() : statement.argument();
        Node node = new Node(
                statement.implying(statement.keyword(), name).with(properties),
                statement.first("type").map(type -> type(scope.enter(type), depth)),
                List.of(),
                List.of());
        List<Node> children = children(scope, depth);
        if (node.is("rpc", "action")) {
            Stream.of("input", "output")
                    .filter(part -> statement.first(part).isEmpty())
                    .forEach(part -> children.add(Node.of(statement.implying(part, part), List.of())));
        }
        return adopting(node, children);
    }

    /** A child of a choice that is not a case gets an implicit case (RFC 7950 section 7.9.2). */
    private static Node adopting(Node parent, List<Node> more) {
        List<Node> children = new ArrayList<>(parent.children());
        for (Node child : more) {
            boolean shorthand = parent.is("choice") && !child.is("case");
            children.add(shorthand ? impliedCase(child) : child);
        }
        return parent.withChildren(children);
    }

    private static Node impliedCase(Node only) {
        return Node.of(only.body().implying("case", only.name()), List.of(only));
    }

    private List<Node> used(Scope uses, int depth) {
        Scope grouping = definition("grouping", uses);
        List<Node> used = children(grouping, depth).stream()
                .map(node -> conditioned(node, uses.statement).sharing(grouping.statement))
                .toList();
        for (Statement refine : uses.statement.all("refine")) {
            Predicate<String> replaces = keyword -> !keyword.matches("must|if-feature|.*:.*");
            used = updated(used, steps(refine), node -> node.refined(refine.children(), replaces))
                    .orElse(used);
        }
        for (Statement augment : uses.statement.all("augment")) {
            List<Node> added = additions(uses.enter(augment), depth);
            used = updated(used, steps(augment), node -> adopting(node, added)).orElse(used);
        }
        return used;
    }

    /** An augment of another module stays a node of its own, named by its target. */
    private List<Node> augmented(List<Node> tree, Scope augment) {
        List<Node> added = additions(augment, 0);
        String target = augment.statement.expression();
        Optional<List<Node>> applied = target.contains(":")
                ? Optional.empty()
                : updated(tree, steps(augment.statement), node -> adopting(node, added));
        return applied.or(() -> updated(tree, List.of(target), node -> adopting(node, added)))
                .orElseGet(() -> Stream.concat(
                                tree.stream(), Stream.of(Node.of(augment.statement.implying("augment", target), added)))
                        .toList());
    }

    private List<Node> additions(Scope augment, int depth) {
        return children(augment, depth).stream()
                .map(node -> conditioned(node, augment.statement))
                .toList();
    }

    /** The conditions and status of a {@code uses} or {@code augment} hold for each node that it brings. */
    private static Node conditioned(Node node, Statement usesOrAugment) {
        List<Statement> more = new ArrayList<>(usesOrAugment.all("if-feature"));
        // Its XPath starts from the parent, so the same words on the node itself would mean something else.
        usesOrAugment
                .first("when")
                .ifPresent(when -> more.add(when.implying("when", when.argument() + " (from the parent)")
                        .with(when.children())));
        usesOrAugment
                .first("status")
                .filter(status -> !node.status().equals("obsolete"))
                .ifPresent(more::add);
        return node.refined(more, "status"::equals);
    }

    private static List<String> steps(Statement path) {
        return Stream.of(path.text().split("/"))
                .map(step -> step.substring(step.indexOf(':') + 1).strip())
                .filter(step -> !step.isEmpty())
                .toList();
    }

    /** The tree with one node changed; empty if the path leads nowhere. */
    private static Optional<List<Node>> updated(List<Node> tree, List<String> path, UnaryOperator<Node> change) {
        for (int i = 0; i < tree.size() && !path.isEmpty(); i++) {
            Node node = tree.get(i);
            if (!node.isDefinition() && node.name().equals(path.get(0))) {
                Optional<Node> changed = path.size() == 1
                        ? Optional.of(change.apply(node))
                        : updated(node.children(), path.subList(1, path.size()), change)
                                .map(node::withChildren);
                if (changed.isPresent()) {
                    List<Node> copy = new ArrayList<>(tree);
                    copy.set(i, changed.get());
                    return Optional.of(copy);
                }
            }
        }
        return Optional.empty();
    }

    private Type type(Scope scope, int depth) {
        Statement statement = scope.statement;
        count(statement, depth);
        if (Type.BUILT_IN.contains(statement.argument())) {
            List<Type> members = statement.all("type").stream()
                    .map(member -> type(scope.enter(member), depth + 1))
                    .toList();
            return new Type(List.of(statement), List.of(), members);
        }
        Scope typedef = definition("typedef", scope);
        Statement inner =
                typedef.statement.first("type").orElseThrow(() -> typedef.statement.fault("the typedef has no type"));
        Type base = type(typedef.enter(inner), depth + 1);
        return new Type(
                Stream.concat(Stream.of(statement), base.layers().stream()).toList(),
                Stream.concat(Stream.of(typedef.statement), base.typedefs().stream())
                        .toList(),
                base.members());
    }

    private Scope definition(String keyword, Scope reference) {
        String written = reference.statement.argument();
        int colon = written.indexOf(':');
        Optional<Source> imported =
                colon < 0 ? Optional.empty() : library.withPrefix(reference.source, written.substring(0, colon));
        Stream<Scope> near =
                imported.isPresent() ? Stream.empty() : Stream.iterate(reference, Objects::nonNull, Scope::outer);
        Stream<Scope> files = library.family(imported.orElse(reference.source)).stream()
                .map(source -> new Scope(source, source.root(), null));
        return Stream.concat(near, files)
                .flatMap(scope -> scope.statement.all(keyword).stream()
                        .filter(each -> each.argument().equals(written.substring(colon + 1)))
                        .map(scope::enter))
                .findFirst()
                .orElseThrow(
                        () -> reference.statement.fault("there is no " + keyword + " " + SafeText.quoted(written)));
    }

    private void count(Statement statement, int depth) {
        if (depth > Source.MAX_DEPTH) {
            throw statement.fault(
                    "a grouping or typedef refers to itself, or the tree is more than " + Source.MAX_DEPTH + " deep");
        } else if (++nodes > MAX_NODES) {
            throw statement.fault("the module and its imports expand to more than " + MAX_NODES + " nodes");
        }
    }
}
