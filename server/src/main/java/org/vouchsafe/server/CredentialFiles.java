package org.vouchsafe.server;

import java.nio.file.Path;
import java.util.function.Supplier;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.server.settings.Fields;

/** A key and its certificates, from the files that a section of the settings names. */
public final class CredentialFiles implements Supplier<Credential> {
    private final Credential current;

    private CredentialFiles(Path certificate, Path key) {
        current = KeyFiles.credential(certificate, key);
    }

    /** Reads {@code certificate}, and {@code key} unless that is in the same file. */
    public static CredentialFiles read(Fields section, String defaultFile) {
        Path certificate = section.file(section.text("certificate", defaultFile));
        Path key = section.text("key").map(section::file).orElse(certificate);
        return section.about("certificate", () -> new CredentialFiles(certificate, key));
    }

    @Override
    public Credential get() {
        return current;
    }
}
