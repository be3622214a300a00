package org.vouchsafe.server.node;

import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Supplier;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.TextFiles;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.server.settings.Fields;

/** Passwords and PINs. The settings specify where to find a secret, and never contain the secret itself. */
public final class Secrets {
    private Secrets() {}

    /**
     * Reads the secret from the section's {@code NAME-file} or {@code NAME-env}, or else from the default environment
     * variable. It is empty if none of these is set.
     */
    public static Supplier<String> read(Fields section, String name, String defaultVariable) {
        Optional<Path> file = section.text(name + "-file").map(section::file);
        String variable = section.text(name + "-env", defaultVariable);
        if (!variable.equals(defaultVariable) && System.getenv(variable) == null) {
            throw section.fault(name + "-env", "the environment variable " + SafeText.quoted(variable) + " is not set");
        }
        return () -> file.map(
                        path -> TextFiles.decode(LocalFiles.read(path, 4096)).replaceFirst("[\\r\\n]+$", ""))
                .orElseGet(() -> System.getenv().getOrDefault(variable, ""));
    }
}
