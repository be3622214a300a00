package org.vouchsafe.cli.yang;

import java.io.PrintWriter;
import java.util.List;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.server.settings.Values;
import org.vouchsafe.server.settings.View;
import org.vouchsafe.yang.Finding;
import org.vouchsafe.yang.Schema;

/** What both commands say of a module and of its findings. */
final class Reports {
    private Reports() {}

    static String title(Schema schema) {
        return schema.name()
                + schema.revision().map(date -> "@" + date).orElse("")
                + schema.label().map(label -> " (" + label + ")").orElse("");
    }

    static View view(Schema schema) {
        return new View()
                .put("module", schema.name())
                .put("revision", schema.revision())
                .put("label", schema.label());
    }

    static List<View> views(List<Finding> findings) {
        return findings.stream()
                .map(finding -> new View()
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
