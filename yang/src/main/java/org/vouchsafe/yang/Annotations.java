package org.vouchsafe.yang;

import static java.util.Objects.requireNonNull;

import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The annotations with which authors grade the changes between two revisions (comparison sections 6 and 6.2). */
final class Annotations {
    /** For each module and submodule, imported ones too, its revisions since the old schema. */
    private final Map<String, List<History.Revision>> since = new HashMap<>();

    Annotations(Schema older, Schema newer) {
        Map<String, String> dates = new HashMap<>();
        older.library()
                .sources()
                .forEach(source -> dates.put(source.name(), source.history().date()));
        for (Source source : newer.library().sources()) {
            String date = dates.getOrDefault(source.name(), older.history().date());
            since.put(source.name(), source.history().after(date));
        }
    }

    /**
     * Applies the author's grade to the edits. If the author annotated a change that was not detected, returns one edit
     * for the annotation.
     */
    List<Edit> overrule(List<Edit> edits, Marks marks) {
        List<Statement> deciding = deciding(marks);
        Optional<Statement> worst = deciding.stream().max(Comparator.comparing(Annotations::grade));
        if (worst.isEmpty()) {
            return edits;
        }
        Statement mark = worst.get();
        String note = mark.keyword().substring(mark.keyword().indexOf(':') + 1) + " " + Edit.shown(mark.argument());
        if (edits.isEmpty()) {
            return List.of(new Edit(Rule.ANNOTATED, grade(mark), "marked " + note));
        }
        boolean mayLower = coverEveryBreak(deciding, mark);
        return edits.stream()
                .map(edit -> mayLower || grade(mark).compareTo(edit.grade()) > 0
                        ? new Edit(edit.rule(), grade(mark), edit.detail() + " (marked " + note + ")")
                        : edit)
                .toList();
    }

    boolean applyTo(Marks marks) {
        return !deciding(marks).isEmpty();
    }

    /** A statement's own marks take precedence over those that it shares. */
    private List<Statement> deciding(Marks marks) {
        List<Statement> own = marks.own().stream()
                .filter(mark -> revisions(mark).stream().anyMatch(revision -> revision.isCalled(mark.argument())))
                .toList();
        return own.isEmpty()
                ? marks.shared().stream()
                        .flatMap(each -> deciding(each).stream())
                        .toList()
                : own;
    }

    /** An annotation applies only to its own revision, and must not hide a breaking change made in another revision. */
    private boolean coverEveryBreak(List<Statement> marks, Statement worst) {
        return revisions(worst).stream()
                .filter(History.Revision::isBreaking)
                .allMatch(revision -> marks.stream().anyMatch(mark -> revision.isCalled(mark.argument())));
    }

    private List<History.Revision> revisions(Statement mark) {
        return since.getOrDefault(mark.origin().unit(), List.of());
    }

    private static Grade grade(Statement mark) {
        return requireNonNull(Extensions.MARKS.get(mark.keyword()));
    }
}
