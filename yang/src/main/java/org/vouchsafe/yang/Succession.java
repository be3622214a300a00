package org.vouchsafe.yang;

import static java.util.stream.Collectors.toSet;
import static org.vouchsafe.yang.Standard.SEMVER;
import static org.vouchsafe.yang.Standard.VERSIONING;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Checks the new revision's history against the old revision's history, and against the grade of the changes. */
record Succession(Schema older, Schema newer, Grade grade) {
    List<Finding> findings() {
        Statement at = newer.history()
                .newest()
                .map(History.Revision::statement)
                .orElse(newer.source().root());
        int order = newer.history().date().compareTo(older.history().date());
        if (texts(older).equals(texts(newer))) {
            return List.of();
        } else if (order == 0) {
            return List.of(
                    Finding.error(at, "the module changed but has no new revision", Standard.YANG.section("11")));
        } else if (order < 0) {
            return List.of(Finding.warning(
                    at, "this revision is the earlier one: are OLD and NEW swapped?", VERSIONING.section("3")));
        }
        boolean derived = older.revision().isEmpty()
                || newer.history().find(older.history().date()).isPresent();
        return Stream.of(derived ? marker(at) : fork(at), derived ? version(at) : Stream.<Finding>empty(), pruning())
                .flatMap(findings -> findings)
                .toList();
    }

    private static Set<String> texts(Schema schema) {
        return schema.own().stream().map(Source::text).collect(toSet());
    }

    private Stream<Finding> marker(Statement at) {
        boolean marked = newer.history().after(older.history().date()).stream().anyMatch(History.Revision::isBreaking);
        if (marked == (grade == Grade.NON_BACKWARDS_COMPATIBLE)) {
            return Stream.empty();
        }
        return Stream.of(
                marked
                        ? Finding.warning(
                                at,
                                "a new revision is marked non-backwards-compatible, but no such change was found",
                                VERSIONING.section("3.2"))
                        : Finding.error(
                                at,
                                "no new revision is marked rev:non-backwards-compatible",
                                VERSIONING.section("3.2")));
    }

    private Stream<Finding> version(Statement at) {
        return version(older)
                .flatMap(was -> version(newer)
                        .filter(now -> !now.mayFollow(was, grade))
                        .map(now -> Finding.error(
                                at, now + " after " + was + " understates the changes", SEMVER.section("3.4"))))
                .stream();
    }

    /**
     * Reports a revision that does not derive from the old one. A version without a modifier promises compatibility
     * with all lower versions of the same major version.
     */
    private Stream<Finding> fork(Statement at) {
        String message = "the history does not list " + older.history().date() + ", so this does not derive from it";
        boolean promised = version(older)
                .flatMap(was -> version(newer).map(now -> now.promisesAllOf(was)))
                .orElse(false);
        return Stream.of(
                promised && grade == Grade.NON_BACKWARDS_COMPATIBLE
                        ? Finding.error(
                                at, message + ", yet its version promises compatibility", SEMVER.section("3.3.1"))
                        : Finding.warning(at, message, VERSIONING.section("3")));
    }

    /** Dropping an entry must not hide a break between the entries on either side of it. */
    private Stream<Finding> pruning() {
        List<Finding> findings = new ArrayList<>();
        boolean anyKept = false;
        Optional<String> hidden = Optional.empty();
        for (History.Revision was : older.history().oldestFirst()) {
            Optional<History.Revision> kept = newer.history().find(was.date());
            if (kept.isPresent()) {
                if (hidden.isPresent() && !kept.get().isBreaking()) {
                    findings.add(Finding.error(
                            kept.get().statement(),
                            "the breaking revision " + hidden.get()
                                    + " was removed from the history,"
                                    + " so this revision needs rev:non-backwards-compatible",
                            VERSIONING.section("3.3")));
                }
                anyKept = true;
                hidden = Optional.empty();
            } else if (anyKept && was.isBreaking()) {
                hidden = Optional.of(was.date());
            }
        }
        return findings.stream();
    }

    private static Optional<Version> version(Schema schema) {
        return schema.history()
                .newest()
                .filter(revision -> schema.history().isSemver())
                .flatMap(History.Revision::version);
    }
}
