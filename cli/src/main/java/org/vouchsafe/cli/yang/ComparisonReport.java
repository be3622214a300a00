package org.vouchsafe.cli.yang;

import static java.util.stream.Collectors.groupingBy;

import java.io.PrintWriter;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.vouchsafe.cli.shell.Printer;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.yang.Change;
import org.vouchsafe.yang.Comparison;
import org.vouchsafe.yang.Grade;
import org.vouchsafe.yang.Rule;
import org.vouchsafe.yang.Schema;
import org.vouchsafe.yang.Version;

/**
 * Formats a comparison as text or JSON.
 *
 * @param assumed whether the old revision's version is only a guess
 */
record ComparisonReport(
        Schema older, Schema newer, Comparison comparison, Version base, boolean assumed, Optional<Version> next) {
    JsonBuilder view() {
        return new JsonBuilder()
                .put("old", Reports.view(older))
                .put("new", Reports.view(newer))
                .put("verdict", comparison.verdict())
                .put("module-verdict", comparison.moduleVerdict())
                .put("base-version", base.toString())
                .put("base-version-assumed", assumed)
                .put("next-version", next.map(Version::toString))
                .put("changes", rows(comparison.changes().stream()))
                .put("strict-pledge-rejects", rows(comparison.rejections().stream()))
                .put("findings", Reports.views(comparison.findings()));
    }

    void print(Printer printer) {
        PrintWriter out = printer.out();
        out.println(SafeText.of(Reports.title(older) + " to " + Reports.title(newer)));
        section(printer, "Non-backwards-compatible", Grade.NON_BACKWARDS_COMPATIBLE);
        section(printer, "Backwards-compatible", Grade.BACKWARDS_COMPATIBLE);
        section(printer, "Editorial", Grade.EDITORIAL);
        printer.section(
                "A pledge that strictly validates against the old revision rejects messages that use these",
                rows(comparison.rejections().stream()),
                "path",
                "change");
        printer.section("Rules", citations(), "citation", "rules");
        out.println();
        if (comparison.changes().stream()
                .anyMatch(
                        change -> change.rule() == Rule.PRESUMED && change.grade() == Grade.NON_BACKWARDS_COMPATIBLE)) {
            out.println("Changes with the rule \"presumed\" cannot be classified automatically. Review and"
                    + " annotate them, or give --trust-descriptions if only descriptions changed.");
        }
        Reports.print(comparison.findings(), out);
        out.println("Verdict: "
                + (comparison.changes().isEmpty() ? "no change of meaning" : Values.word(comparison.verdict())));
        out.println("Next version: " + next.map(Version::toString).orElse("none is available") + ", after " + base
                + (assumed ? " (assumed; see --from)" : "")
                + (comparison.moduleVerdict() == comparison.verdict()
                        ? ""
                        : ", as the module itself is " + Values.word(comparison.moduleVerdict())));
    }

    private void section(Printer printer, String title, Grade grade) {
        printer.section(
                title,
                rows(comparison.changes().stream().filter(change -> change.grade() == grade)),
                "path",
                "rule",
                "change");
    }

    private List<Item.Members> citations() {
        return comparison.changes().stream()
                .map(Change::rule)
                .distinct()
                .collect(groupingBy(Rule::citation, TreeMap::new, Collectors.toList()))
                .entrySet()
                .stream()
                .map(cited -> new JsonBuilder()
                        .put("citation", cited.getKey())
                        .put("rules", cited.getValue())
                        .item())
                .toList();
    }

    private static List<Item.Members> rows(Stream<Change> changes) {
        return changes.map(change -> new JsonBuilder()
                        .put("grade", change.grade())
                        .put("path", change.path())
                        .put("change", change.detail())
                        .put("rule", change.rule())
                        .put("citation", change.rule().citation())
                        .item())
                .toList();
    }
}
