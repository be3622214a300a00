package org.vouchsafe.yang;

import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Writes small modules into a folder. */
record Modules(Path folder) {
    static final String IMPORTS = """
            import ietf-yang-types { prefix yang; }
            import ietf-restconf { prefix rc; }
            import ietf-yang-structure-ext { prefix sx; }
            import ietf-yang-revisions { prefix rev; }
            import ietf-yang-semver { prefix ysver; }
            import ietf-yang-rev-annotations { prefix ext; }
            """;
    static final String SEMVER = "rev:revision-label-scheme ysver:yang-semver; ";

    static String module(String name, String body) {
        String imports = IMPORTS.lines()
                .filter(line -> body.contains(line.replaceAll(".*prefix (\\w+).*", "$1:")))
                .collect(joining(" "));
        return "module %s { yang-version 1.1; namespace \"urn:%s\"; prefix %s; %s\n%s\n}\n"
                .formatted(name, name, name, imports, body);
    }

    /** A history from the oldest label to the newest, a year apart from 2001 on. A {@code !} marks a break. */
    static String history(String labels) {
        String[] each = labels.split(" ");
        StringBuilder text = new StringBuilder();
        for (int i = 0; i < each.length; i++) {
            if (!each[i].equals("-")) {
                String marker = each[i].endsWith("!") ? "rev:non-backwards-compatible;" : "";
                text.insert(
                        0,
                        "revision %d-01-01 { rev:label %s; %s }\n"
                                .formatted(2001 + i, each[i].replace("!", ""), marker));
            }
        }
        return SEMVER + text;
    }

    Path write(String name, String text) {
        try {
            Files.createDirectories(folder.resolve(name).getParent());
            return Files.writeString(folder.resolve(name), text);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    Schema read(String name, String text) {
        return Schema.read(write(name, text), List.of());
    }

    /** The module {@code m} with one body and then the other. */
    Comparison compare(String before, String after) {
        return Comparison.of(read("old/m.yang", module("m", before)), read("new/m.yang", module("m", after)), false);
    }

    static List<String> lines(List<Change> changes) {
        return changes.stream()
                .map(change -> change.path() + ": " + change.detail())
                .toList();
    }
}
