package org.vouchsafe.server.settings;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;

/** Where a tree of fields came from, and what has been read of it. */
final class Source {
    final Map<String, Setting> read = new LinkedHashMap<>();
    final Map<String, String> overrides = new HashMap<>();

    private final Optional<Path> file;
    private final Map<String, Integer> lines;

    Source(Optional<Path> file, Map<String, Integer> lines) {
        this.file = file;
        this.lines = lines;
    }

    Optional<Path> file() {
        return file;
    }

    String origin(String key) {
        if (overrides.containsKey(key)) {
            return "command line";
        }
        return file.map(named -> named + (lines.containsKey(key) ? " line " + lines.get(key) : ""))
                .orElse("API");
    }

    MalformedException fault(String key, String what) {
        return new MalformedException((file.isPresent() ? origin(key) + ": " : "") + SafeText.of(key) + ": " + what);
    }
}
