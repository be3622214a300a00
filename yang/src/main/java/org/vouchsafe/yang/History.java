package org.vouchsafe.yang;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The revisions that a module lists, as written, which should be newest first. */
record History(List<Revision> revisions, Optional<String> scheme) {
    private static final String SEMVER = "ietf-yang-semver:yang-semver";

    record Revision(Statement statement) {
        String date() {
            return statement.argument();
        }

        List<Statement> labels() {
            return Stream.concat(statement.all(Extensions.LABEL).stream(), statement.all(Extensions.VERSION).stream())
                    .toList();
        }

        Optional<String> label() {
            return labels().stream().map(Statement::argument).findFirst();
        }

        Optional<Version> version() {
            return label().flatMap(Version::tryParse);
        }

        boolean isBreaking() {
            return statement.first(Extensions.BREAKING).isPresent();
        }

        boolean isCalled(String dateOrLabel) {
            return date().equals(dateOrLabel) || label().equals(Optional.of(dateOrLabel));
        }
    }

    static History of(Statement module) {
        List<Statement> revisions = module.all("revision");
        boolean versioned = revisions.stream()
                .anyMatch(each -> each.first(Extensions.VERSION).isPresent());
        return new History(
                revisions.stream().map(Revision::new).toList(),
                module.first(Extensions.SCHEME)
                        .map(Statement::qualified)
                        .or(() -> versioned ? Optional.of(SEMVER) : Optional.empty()));
    }

    boolean isSemver() {
        return scheme.equals(Optional.of(SEMVER));
    }

    List<Revision> oldestFirst() {
        return revisions.stream().sorted(Comparator.comparing(Revision::date)).toList();
    }

    Optional<Revision> newest() {
        return revisions.stream().max(Comparator.comparing(Revision::date));
    }

    /** The newest date, or the empty text, which sorts before any. */
    String date() {
        return newest().map(Revision::date).orElse("");
    }

    Optional<Revision> find(String dateOrLabel) {
        return revisions.stream().filter(each -> each.isCalled(dateOrLabel)).findFirst();
    }

    List<Revision> after(String date) {
        return oldestFirst().stream()
                .filter(each -> each.date().compareTo(date) > 0)
                .toList();
    }
}
