package org.vouchsafe.e2e.compatibility;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;

/** A committed file of the facts that releases have promised. */
record Listing(Path file) {
    private static final String ADVICE = """
            This build breaks programs that were written against a release:

            %s

            Put back what is gone, beside its replacement if it has one, and give what is newly required a default.
            Do not edit %s. See CONTRIBUTING.md.""";

    /** Fails on a break. Then, if the build asks for it, appends what is new. */
    void hold(Facts today) throws IOException {
        check(today);
        if (Boolean.getBoolean("vouchsafe.surface.append")) {
            append(today);
        }
    }

    void check(Facts today) throws IOException {
        List<String> breaks = today.breaksOf(Files.readAllLines(file));
        if (!breaks.isEmpty()) {
            throw new AssertionError(ADVICE.formatted(String.join("\n", breaks), file.getFileName()));
        }
    }

    void append(Facts today) throws IOException {
        SortedSet<String> all = new TreeSet<>(Files.readAllLines(file));
        all.addAll(today.lines());
        Files.writeString(file, String.join("\n", all) + "\n");
    }
}
