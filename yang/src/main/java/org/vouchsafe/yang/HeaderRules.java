package org.vouchsafe.yang;

import java.util.Comparator;
import java.util.Optional;
import java.util.stream.Stream;

/** Grades changes to a module's header: its names, metadata, imports and labels (comparison section 7). */
record HeaderRules(Schema older, Schema newer) {
    Stream<Change> changes() {
        Statement was = older.source().root();
        Statement now = newer.source().root();
        String path = was.keyword() + " " + older.name();
        Stream<Edit> names = Stream.concat(
                Edit.of("name", Optional.of(older.name()), Optional.of(newer.name()), Rule.RENAMED, Rule.RENAMED),
                Edit.of("namespace", was.value("namespace"), now.value("namespace"), Rule.RENAMED, Rule.RENAMED));
        Stream<Edit> unseen = Stream.of(
                        Edit.of("prefix", was.value("prefix"), now.value("prefix"), Rule.EQUIVALENT, Rule.EQUIVALENT),
                        Edit.of("yang-version", language(was), language(now), Rule.LINKAGE, Rule.LINKAGE),
                        Stream.of("organization", "contact", "description", "reference")
                                .flatMap(keyword -> TextRules.prose(keyword, was, now, Rule.METADATA)),
                        imports(was, now),
                        PropertyRules.extensions(was, now),
                        labels())
                .flatMap(edits -> edits);
        return Stream.concat(
                names.map(edit -> edit.at(path, Optional.of(""))), unseen.map(edit -> edit.at(path, Optional.empty())));
    }

    private static Optional<String> language(Statement module) {
        return module.value("yang-version").or(() -> Optional.of("1"));
    }

    /**
     * Reports changes to the revision that an import requests. An added or removed import is reported through the nodes
     * that use it.
     */
    private static Stream<Edit> imports(Statement before, Statement after) {
        return after.all("import").stream()
                .flatMap(now -> before.all("import").stream()
                        .filter(was -> was.argument().equals(now.argument()))
                        .min(Comparator.comparing(was -> !wanted(was).equals(wanted(now))))
                        .stream()
                        .flatMap(was -> Edit.of("revision", wanted(was), wanted(now), Rule.LINKAGE, Rule.LINKAGE))
                        .map(edit -> edit.within("import " + now.argument())));
    }

    private static Optional<String> wanted(Statement link) {
        return Stream.concat(
                        link.value("revision-date").stream(),
                        link.all(Extensions.RECOMMENDED_MIN).stream().map(min -> min.argument() + " or later"))
                .sorted()
                .reduce((some, next) -> some + ", " + next);
    }

    /** Others may import by a label, so one that was published has to stay. */
    private Stream<Edit> labels() {
        Stream<Edit> labels = older.history().revisions().stream()
                .flatMap(was -> newer.history().find(was.date()).stream()
                        .flatMap(now -> Edit.of("label", was.label(), now.label(), Rule.LINKAGE, Rule.RELABELLED))
                        .map(edit -> edit.within("revision " + was.date())));
        return Stream.concat(
                labels,
                Edit.of(
                        "label scheme",
                        older.history().scheme(),
                        newer.history().scheme(),
                        Rule.LINKAGE,
                        Rule.RELABELLED));
    }
}
