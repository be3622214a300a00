package org.vouchsafe.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;

/** The published modules for interfaces, which lie beside the checkout, and yanglint's verdict by them. */
public final class InterfaceModules {
    private static final String NAMES =
            "(iana-if-type|ieee802-dot1q-types|ietf-(interfaces|ip|if-.*|origin|immutable|system-datastore))@.*";

    private InterfaceModules() {}

    public static Path folder() {
        Path shared = Outside.checkout().resolveSibling("shared");
        Assumptions.assumeTrue(Files.isDirectory(shared), "there is no ../shared, which has the YANG modules");
        Path folder = shared.resolve("yang");
        Outside.require(Files.isDirectory(folder), "the YANG modules are not in " + folder);
        return folder;
    }

    /** Runs yanglint with the modules and these options on JSON or XML, which it puts in a file in {@code scratch}. */
    public static ProgramRun yanglint(Path scratch, String data, String... options) {
        List<String> command = new ArrayList<>(List.of(Outside.program("yanglint"), "-p", folder().toString()));
        command.addAll(List.of(options));
        try (Stream<Path> modules = Files.list(folder())) {
            modules.filter(file -> file.getFileName().toString().matches(NAMES))
                    .sorted()
                    .forEach(file -> command.add(file.toString()));
            Path file = Files.createTempFile(scratch, "data", data.startsWith("<") ? ".xml" : ".json");
            command.add(Files.writeString(file, data).toString());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return ProgramRun.of(scratch, command.toArray(String[]::new));
    }
}
