package org.vouchsafe.yang;

import java.text.Normalizer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.SafeText;

/** Grades what only a person can judge: descriptions, XPath conditions and error texts (comparison section 6). */
record TextRules(Annotations annotations, boolean trustDescriptions) {
    /** What documents a node, a condition or a restriction. */
    Stream<Edit> documentation(Statement before, Statement after) {
        Stream<Edit> errors = Stream.of("error-message", "error-app-tag")
                .flatMap(keyword ->
                        Edit.of(keyword, text(before, keyword), text(after, keyword), Rule.PRESUMED, Rule.PRESUMED));
        return Stream.of(
                        description("description", before, after),
                        prose("reference", before, after, Rule.WORDING),
                        errors)
                .flatMap(edits -> edits);
    }

    Stream<Edit> description(String keyword, Statement before, Statement after) {
        Rule rule = before.first(keyword).isEmpty() ? Rule.CLARIFIED : Rule.PRESUMED;
        List<Edit> edits = prose(keyword, before, after, trustDescriptions ? Rule.WORDING : rule)
                .toList();
        return after.first(keyword).map(now -> marked(edits, now)).orElse(edits).stream();
    }

    /** Text that is too long to quote. Its layout does not count. */
    static Stream<Edit> prose(String keyword, Statement before, Statement after, Rule rule) {
        Optional<String> was = text(before, keyword);
        Optional<String> now = text(after, keyword);
        if (was.equals(now)) {
            return Stream.empty();
        }
        return Stream.of(rule.edit(keyword + (was.isEmpty() ? " added" : now.isEmpty() ? " removed" : " reworded")));
    }

    /** The {@code must} or {@code when} statements. Those that have no equal are paired in order, as edits. */
    Stream<Edit> conditions(String keyword, Statement before, Statement after) {
        List<Statement> gone = new ArrayList<>(before.all(keyword));
        List<Statement> come = new ArrayList<>();
        List<Edit> edits = new ArrayList<>();
        for (Statement now : after.all(keyword)) {
            Optional<Statement> same = gone.stream()
                    .filter(was -> was.expression().equals(now.expression()))
                    .findFirst();
            if (same.isPresent()) {
                gone.remove(same.get());
                edits.addAll(marked(condition(same.get(), now), now));
            } else {
                come.add(now);
            }
        }
        for (Statement now : come) {
            edits.addAll(marked(
                    gone.isEmpty()
                            ? List.of(Rule.TIGHTENED.edit(quote(now) + " added"))
                            : condition(gone.remove(0), now),
                    now));
        }
        gone.forEach(was -> edits.add(Rule.LOOSENED.edit(quote(was) + " removed")));
        return edits.stream();
    }

    private List<Edit> condition(Statement was, Statement now) {
        return Stream.concat(
                        Edit.of(
                                now.keyword(),
                                Optional.of(was.expression()),
                                Optional.of(now.expression()),
                                Rule.PRESUMED,
                                Rule.PRESUMED),
                        documentation(was, now).map(edit -> edit.within(quote(now))))
                .toList();
    }

    private List<Edit> marked(List<Edit> edits, Statement holder) {
        return annotations.overrule(edits, new Marks(holder, List.of()));
    }

    private static String quote(Statement condition) {
        return condition.keyword() + " " + SafeText.quoted(condition.expression());
    }

    private static Optional<String> text(Statement holder, String keyword) {
        return holder.first(keyword).map(words -> Normalizer.normalize(words.text(), Normalizer.Form.NFC));
    }
}
