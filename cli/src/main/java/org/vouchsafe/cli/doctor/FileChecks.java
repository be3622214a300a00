package org.vouchsafe.cli.doctor;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermissions;
import java.nio.file.attribute.UserPrincipal;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.internal.Folders;
import org.vouchsafe.masa.keys.ProductKey;
import org.vouchsafe.server.backup.FolderContents;
import org.vouchsafe.server.settings.Fields;
import org.vouchsafe.server.settings.NamedFile;

/** The checks of who can read the server's secrets. */
record FileChecks(Server server) {
    private static final String TOKEN = "admin-token";

    void adminToken(Consumer<Finding> report) {
        Path file = server.dir().resolve(TOKEN);
        if (Files.exists(file)) {
            report.accept(Finding.unsafe("The first administrator's token is still in " + file
                            + ". Whoever reads it can use the admin API, and so give any device to any owner.")
                    .caution(
                            "The token is not shown again, and scripts that read this file stop working. Commands with --dir need no token, and `masa token create` issues new ones.")
                    .run(
                            "Save the token in your password manager, and delete the file:",
                            "rm " + ShellText.quote(file)));
        }
    }

    void permissions(Consumer<Finding> report) {
        UserPrincipal serverUser = attributes(server.dir().resolve(".lock")).owner();
        for (Path path : privatePaths()) {
            PosixFileAttributes attributes = attributes(path);
            String mode = PosixFilePermissions.toString(attributes.permissions());
            String message = "Other users have access to " + path + " (" + mode + ").";
            if (attributes.owner().equals(serverUser)) {
                if (!mode.endsWith("------")) {
                    report.accept(Finding.unsafe(message)
                            .run("Restrict it to its owner:", "chmod go= " + ShellText.quote(path)));
                }
            } else if (!mode.endsWith("---")) {
                // The server may depend on the group's access, as with Debian's ssl-cert group.
                report.accept(Finding.unsafe(message)
                        .caution("It belongs to " + attributes.owner().getName() + ", and the server runs as "
                                + serverUser.getName() + ". Make sure that the server has access through the group "
                                + attributes.group().getName() + ".")
                        .run("Restrict it to its owner and group:", "chmod o= " + ShellText.quote(path)));
            }
        }
    }

    /** The keys' files are taken from the settings, so that this works even if a key cannot be loaded. */
    private List<Path> privatePaths() {
        Path dir = server.dir();
        List<Path> paths = new ArrayList<>(List.of(
                dir, dir.resolve("keys"), dir.resolve("store"), dir.resolve(TOKEN), dir.resolve("database.url")));
        if (Files.isDirectory(dir.resolve("keys"))) {
            Folders.filesIn(dir.resolve("keys")).stream()
                    .filter(FileChecks::holdsKey)
                    .forEach(paths::add);
        }
        Fields settings = server.settingsFile();
        Stream.concat(
                        Stream.of(Server.Key.TLS, Server.Key.SIGNING),
                        settings.section("products").keys().stream().map(ProductKey::nameFor))
                .forEach(key -> server.keyFile(key).ifPresent(paths::add));
        settings.namedFiles().stream()
                .filter(NamedFile::isSecret)
                .map(NamedFile::path)
                .forEach(paths::add);
        return paths.stream().filter(Files::exists).distinct().toList();
    }

    private static boolean holdsKey(Path file) {
        return file.toString().matches("(?is).*\\.(key|p8|pk8|p12|pfx|jks)")
                || new String(
                                LocalFiles.read(file, FolderContents.MAX_FILE_BYTES)
                                        .toArray(),
                                ISO_8859_1)
                        .contains("PRIVATE KEY");
    }

    private static PosixFileAttributes attributes(Path path) {
        try {
            return Files.readAttributes(path, PosixFileAttributes.class);
        } catch (UnsupportedOperationException e) {
            throw new MalformedException(
                    "the file system has no POSIX permissions. Check the access lists yourself", e);
        } catch (IOException e) {
            throw new UncheckedIOException("cannot read " + path + ": " + LocalFiles.reason(e), e);
        }
    }
}
