package org.vouchsafe.server.settings;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;

/** Where a tree of fields came from, and what has been read of it. */
final class Source {
    final Map<String, Setting> read = new LinkedHashMap<>();
    final Map<String, String> overrides = new HashMap<>();
    final Set<Path> namedFiles = ConcurrentHashMap.newKeySet();

    private final Optional<Path> file;
    private final Map<String, Integer> lines;

    Source(Optional<Path> file, Map<String, Integer> lines) {
        this.file = file;
        this.lines = lines;
    }

    Optional<Path> file() {
        return file;
    }

    /** Where a value came from, as the API shows it: with the file's name but not its directory. */
    String origin(String key) {
        return place(key, file.map(Path::getFileName));
    }

    private String place(String key, Optional<Path> shown) {
        if (overrides.containsKey(key)) {
            return "command line";
        }
        return shown.map(named -> named + (lines.containsKey(key) ? " line " + lines.get(key) : ""))
                .orElse("API");
    }

    MalformedException fault(String key, String what) {
        return new MalformedException(
                (file.isPresent() ? place(key, file) + ": " : "") + SafeText.of(key) + ": " + what);
    }
}
