package org.vouchsafe.cli.yang;

import java.io.PrintWriter;
import java.util.List;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.yang.Finding;
import org.vouchsafe.yang.Schema;

/** Formats a module and its findings for the compare and check commands. */
final class Reports {
    private Reports() {}

    static String title(Schema schema) {
        return schema.name()
                + schema.revision().map(date -> "@" + date).orElse("")
                + schema.label().map(label -> " (" + label + ")").orElse("");
    }

    static JsonBuilder view(Schema schema) {
        return new JsonBuilder()
                .put("module", schema.name())
                .put("revision", schema.revision())
                .put("label", schema.label());
    }

    static List<JsonBuilder> views(List<Finding> findings) {
        return findings.stream()
                .map(finding -> new JsonBuilder()
                        .put("severity", finding.severity())
                        .put("place", finding.place())
                        .put("message", finding.message())
                        .put("citation", finding.citation()))
                .toList();
    }

    static void print(List<Finding> findings, PrintWriter out) {
        for (Finding finding : findings) {
            out.println(SafeText.of(finding.place() + ": " + Values.word(finding.severity()) + ": " + finding.message()
                    + " (" + finding.citation() + ")"));
        }
    }
}
