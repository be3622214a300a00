package org.vouchsafe.e2e.fuzz;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.internal.Folders;

/** The keys, the time and the scratch folder that the targets share. */
final class Fixtures {
    static final Instant NOW = Instant.parse("2026-01-01T00:00:00Z");
    static final Credential CA = new CertBuilder(Name.of("CA"), NOW).ca().selfSigned(KeyType.P256);
    static final Credential DEVICE = new CertBuilder(Name.of("Device").withSerialNumber("A1"), NOW)
            .hosts(List.of("device.example", "192.0.2.1"))
            .issuedBy(CA, KeyType.P256);
    static final Path FOLDER = Folders.scratch();

    static {
        Runtime.getRuntime().addShutdownHook(new Thread(() -> Folders.delete(FOLDER)));
    }

    private Fixtures() {}

    /** The old file is deleted first: ext4 writes to disk when one is replaced, which would leave the fuzzer waiting. */
    static Path saved(String name, Bytes content) {
        Path file = FOLDER.resolve(name);
        try {
            Files.deleteIfExists(file);
            return Files.write(file, content.toArray());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
