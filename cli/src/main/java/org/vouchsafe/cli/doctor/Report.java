package org.vouchsafe.cli.doctor;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.vouchsafe.cli.shell.Shell;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;

/** The findings of every check, by the check's name, and how they are printed. */
record Report(Path dir, boolean running, Map<String, List<Finding>> findings) {
    private static final String INDENT = "    ";

    /** A check that could not be completed may hide something unsafe, so it is an error. */
    int exitStatus() {
        if (count(Finding.Status.UNSAFE) > 0) {
            return Shell.FAILED;
        }
        return count(Finding.Status.NOT_CHECKED) > 0 ? Shell.BAD_INPUT : Shell.DONE;
    }

    Item.Members json() {
        List<JsonBuilder> all = new ArrayList<>();
        findings.forEach((check, found) -> found.forEach(finding -> all.add(new JsonBuilder()
                .put("check", check)
                .put("status", finding.status())
                .put("message", finding.message())
                .put("caution", finding.caution())
                .put(
                        "fix",
                        finding.fix().stream()
                                .map(step -> new JsonBuilder()
                                        .put("text", step.text())
                                        .put("command", step.command())
                                        .put("settings", step.settings()))
                                .toList()))));
        return new JsonBuilder()
                .put("directory", dir.toString())
                .put("server-running", running)
                .put("safe", exitStatus() == Shell.DONE)
                .put("findings", all)
                .item();
    }

    /** Messages quote certificates and file names, so every line is made safe for a terminal. */
    void print(PrintWriter out) {
        List<String> lines = new ArrayList<>(
                List.of("Checked the MASA in " + dir + ", which is " + (running ? "running." : "not running."), ""));
        findings.forEach((check, found) -> found.forEach(finding -> describe(check, finding, lines)));
        if (!lines.get(lines.size() - 1).isEmpty()) {
            lines.add("");
        }
        lines.add("Unsafe: " + count(Finding.Status.UNSAFE) + ". Not checked: " + count(Finding.Status.NOT_CHECKED)
                + ". Skipped: " + count(Finding.Status.SKIPPED) + ". Notes: " + count(Finding.Status.NOTE) + ".");
        if (count(Finding.Status.UNSAFE) > 0) {
            lines.add("Apply the fixes from the top, as the server's user, and run this command again.");
        }
        lines.forEach(line -> out.println(SafeText.of(line)));
    }

    private static void describe(String check, Finding finding, List<String> lines) {
        String status = Values.word(finding.status()).replace('-', ' ');
        boolean urgent = finding.status() == Finding.Status.UNSAFE || finding.status() == Finding.Status.NOT_CHECKED;
        lines.add("[" + (urgent ? status.toUpperCase(Locale.ROOT) : status) + "] " + check + ": " + finding.message());
        finding.caution().ifPresent(caution -> lines.add(INDENT + "Caution: " + caution));
        for (int i = 0; i < finding.fix().size(); i++) {
            Finding.Step step = finding.fix().get(i);
            lines.add(INDENT + (finding.fix().size() == 1 ? "Fix: " : "Step " + (i + 1) + ": ") + step.text());
            step.command().ifPresent(command -> lines.add(INDENT + INDENT + command));
            step.settings().ifPresent(settings -> yaml(settings, INDENT + INDENT, lines));
        }
        if (!finding.fix().isEmpty()) {
            lines.add("");
        }
    }

    /** Keys and values are product names and our own words, none of which needs quotes. */
    private static void yaml(Item.Members section, String indent, List<String> lines) {
        section.map().forEach((key, value) -> {
            String name = key.asText("a key");
            if (value instanceof Item.Members inner) {
                lines.add(indent + name + ":");
                yaml(inner, indent + "  ", lines);
            } else {
                lines.add(indent + name + ": " + JsonMembers.text(section, name));
            }
        });
    }

    private long count(Finding.Status status) {
        return findings.values().stream()
                .flatMap(List::stream)
                .filter(finding -> finding.status() == status)
                .count();
    }
}
