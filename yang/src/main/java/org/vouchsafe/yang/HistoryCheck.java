package org.vouchsafe.yang;

import static org.vouchsafe.yang.Standard.COMPARISON;
import static org.vouchsafe.yang.Standard.SEMVER;
import static org.vouchsafe.yang.Standard.VERSIONING;
import static org.vouchsafe.yang.Standard.YANG;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.vouchsafe.crypto.data.SafeText;

/** Checks the revision history, labels and breaking-change markers of a module and its submodules. */
public final class HistoryCheck {
    private final Statement module;
    private final History history;
    private final List<Finding> findings = new ArrayList<>();

    private HistoryCheck(Source source) {
        module = source.root();
        history = source.history();
    }

    public static List<Finding> of(Schema schema) {
        List<Finding> findings = new ArrayList<>();
        for (Source source : schema.own()) {
            HistoryCheck check = new HistoryCheck(source);
            check.dates();
            check.placement();
            check.labels();
            check.versions();
            check.fileName();
            check.imports(schema.library());
            source.root().andDescendants().forEach(check::marks);
            findings.addAll(check.findings);
        }
        return List.copyOf(findings);
    }

    private void dates() {
        if (history.revisions().isEmpty()) {
            warning(module, "there is no revision statement", YANG.section("7.1.9"));
        }
        Set<String> seen = new HashSet<>();
        String above = null;
        for (History.Revision revision : history.revisions()) {
            if (!seen.add(revision.date())) {
                error(revision.statement(), "two revisions have the date " + revision.date(), VERSIONING.section("3"));
            } else if (above != null && above.compareTo(revision.date()) < 0) {
                warning(
                        revision.statement(),
                        revision.date() + " is listed below the earlier " + above,
                        YANG.section("7.1.9"));
            }
            above = revision.date();
        }
    }

    private void placement() {
        module.andDescendants().forEach(holder -> {
            boolean revision = holder.keyword().equals("revision");
            once(holder, Extensions.BREAKING, revision, "a revision", VERSIONING.section("3.2"));
            once(holder, Extensions.LABEL, revision, "a revision", VERSIONING.section("3.4"));
            once(holder, Extensions.VERSION, revision, "a revision", VERSIONING.section("3.4"));
            once(
                    holder,
                    Extensions.SCHEME,
                    holder.keyword().equals(module.keyword()),
                    "the module",
                    VERSIONING.section("3.4.2"));
        });
    }

    private void once(Statement holder, String keyword, boolean allowed, String home, String citation) {
        holder.all(keyword).stream()
                .skip(allowed ? 1 : 0)
                .forEach(extra -> error(extra, keyword + " belongs directly in " + home + ", once at most", citation));
    }

    private void labels() {
        Set<String> seen = new HashSet<>();
        List<Statement> labels = history.revisions().stream()
                .flatMap(revision -> revision.labels().stream())
                .toList();
        for (Statement label : labels) {
            String text = label.argument();
            String title = "the label " + SafeText.quoted(text);
            if (!text.matches("[a-zA-Z0-9,_.+-]{1,255}")) {
                error(label, title + " is not 1 to 255 letters, digits and , - _ . +", VERSIONING.section("8"));
            } else if (text.matches("[0-9]{4}-[0-9]{2}-[0-9]{2}")) {
                error(label, title + " looks like a date", VERSIONING.section("8"));
            } else if (!seen.add(text)) {
                error(label, title + " is used twice", VERSIONING.section("3.4"));
            } else if (history.isSemver() && Version.tryParse(text).isEmpty()) {
                error(label, title + " is not a semantic version", SEMVER.section("3.2"));
            }
        }
        if (!labels.isEmpty() && history.scheme().isEmpty()) {
            error(labels.get(0), "labels need a rev:revision-label-scheme", VERSIONING.section("3.4.2"));
        }
        history.newest()
                .filter(newest -> newest.label().isEmpty()
                        && (history.isSemver() || module.argument().matches("(ietf|iana)-.*")))
                .ifPresent(newest ->
                        warning(newest.statement(), "the newest revision has no version label", SEMVER.section("5.2")));
    }

    /**
     * Each version is compared with the last release. A breaking change in a pre-release is ignored, because it may
     * have been reverted.
     */
    private void versions() {
        if (!history.isSemver()) {
            return;
        }
        Version release = null;
        boolean breaking = false;
        boolean drafting = false;
        for (History.Revision revision : history.oldestFirst()) {
            breaking |= revision.isBreaking() && !drafting;
            Optional<Version> version = revision.version();
            if (version.isPresent()) {
                if (release != null) {
                    step(revision.statement(), release, version.get(), breaking);
                }
                drafting = version.get().isPreRelease();
                release = drafting ? release : version.get();
                breaking = false;
            }
        }
    }

    private void step(Statement at, Version before, Version after, boolean breaking) {
        if (after.clashesWith(before)) {
            error(at, after + " has the same numbers as " + before, SEMVER.section("3.3"));
        } else if (!after.mayFollow(before, Grade.EDITORIAL)) {
            error(
                    at,
                    after + " cannot follow " + before + ": the numbers must increase, and a modifier must be kept",
                    SEMVER.section("3.3"));
        } else if (breaking && !after.mayFollow(before, Grade.NON_BACKWARDS_COMPATIBLE)) {
            error(
                    at,
                    after + " hides a breaking change: raise the major version or add _non_compatible",
                    SEMVER.section("3.4"));
        }
    }

    private void fileName() {
        Matcher named = Pattern.compile("[@#]([^@#/\\\\]+)\\.yang$")
                .matcher(module.origin().file());
        if (named.find()
                && history.newest()
                        .filter(newest -> newest.isCalled(named.group(1)))
                        .isEmpty()) {
            warning(
                    module,
                    "the file name specifies " + named.group(1) + ", which is not the newest revision",
                    VERSIONING.section("3.4.1"));
        }
    }

    private void imports(Library library) {
        for (Statement link : module.all("import")) {
            List<String> wanted = link.all(Extensions.RECOMMENDED_MIN).stream()
                    .map(Statement::argument)
                    .toList();
            library.target(link)
                    .filter(found -> !wanted.isEmpty()
                            && wanted.stream()
                                    .allMatch(min -> found.history().find(min).isEmpty()))
                    .ifPresent(found -> warning(
                            link,
                            found.root().origin().file() + " does not derive from " + String.join(" or ", wanted),
                            VERSIONING.section("4.1")));
        }
    }

    private void marks(Statement holder) {
        String citation = COMPARISON.section("6.2");
        boolean released = history.newest()
                .flatMap(History.Revision::version)
                .filter(version -> !version.isPreRelease())
                .isPresent();
        List<String> dates = new ArrayList<>();
        for (Statement mark : new Marks(holder, List.of()).own()) {
            String title = "the annotation for " + SafeText.quoted(mark.argument());
            History.Revision revision = history.find(mark.argument()).orElse(null);
            if (revision == null) {
                error(mark, title + " refers to no revision in the history", citation);
                continue;
            }
            if (mark.keyword().equals(Extensions.NBC_CHANGE_AT) && !revision.isBreaking()) {
                error(mark, title + " needs rev:non-backwards-compatible in that revision", citation);
            }
            if (released && revision.version().filter(Version::isPreRelease).isPresent()) {
                error(mark, title + " refers to a pre-release, and has to be removed in the release", citation);
            }
            if (dates.stream().anyMatch(above -> above.compareTo(revision.date()) <= 0)) {
                error(mark, title + " is out of order: list at most one for each revision, the newest first", citation);
            }
            dates.add(revision.date());
        }
    }

    private void error(Statement at, String message, String citation) {
        findings.add(Finding.error(at, message, citation));
    }

    private void warning(Statement at, String message, String citation) {
        findings.add(Finding.warning(at, message, citation));
    }
}
