package org.vouchsafe.cli.doctor;

import static java.util.Objects.requireNonNull;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.internal.Folders;
import org.vouchsafe.server.backup.RootKeys;
import org.vouchsafe.server.settings.NamedFile;

/** Looks for the private keys of root CAs, by content, in the data directory and in the files that the settings refer to. */
record RootKeyCheck(Server server) {
    private static final int MAX_FILES = 50_000;
    private static final long MAX_KEY_BYTES = 1 << 20;

    /** The database, the file system's own directory, and the test CA, which is harmless once no product trusts it. */
    private static final Set<String> IGNORED = Set.of("store", "lost+found", "keys/test-idevid-ca.pem");

    void look(Consumer<Finding> report) {
        Map<Path, String> inUse = filesInUse();
        Map<String, Path> files = new TreeMap<>();
        collect(server.dir(), files);
        inUse.keySet().stream()
                .filter(file -> !file.startsWith(server.dir()))
                .forEach(file -> files.put(file.toString(), file));
        Set<Path> seen = new HashSet<>();
        for (String name : RootKeys.among(files)) {
            Path file = real(requireNonNull(files.get(name)));
            String setting = inUse.getOrDefault(file, "");
            // A self-signed TLS certificate is often marked as a CA. If devices trust it, shared-root reports that.
            if (seen.add(file) && !setting.startsWith("tls.")) {
                report.accept(setting.isEmpty() ? unused(requireNonNull(files.get(name)), file) : used(file, setting));
            }
        }
        files.values().stream()
                .filter(file -> !Files.isReadable(file))
                .forEach(file ->
                        report.accept(Finding.of(Finding.Status.NOT_CHECKED, "The file " + file + " cannot be read.")));
    }

    /** The file is deleted only if its copy is identical, and no file on the offline storage is overwritten. */
    private Finding unused(Path name, Path file) {
        String from = ShellText.quote(file);
        String to = ShellText.offlineCopy(server.dir(), name);
        return Finding.unsafe("The private key of a root CA is on this machine, in " + name
                        + ". The server never needs it, and whoever steals it can issue certificates under that root.")
                .caution(
                        "This may be the only copy. Without it you can never replace a key under that root, and shipped devices cannot be given another root. Keep two offline copies. Backups made so far contain it too.")
                .run(
                        "Mount offline storage (here " + ShellText.OFFLINE
                                + "), and move the key there. Later, give it to `masa key rotate` with --root:",
                        "cp -n " + from + " " + to + " && sync && cmp " + from + " " + to + " && rm " + from);
    }

    private static Finding used(Path file, String setting) {
        return Finding.unsafe("The private key of a root CA is on this machine, in " + file + ", which the setting "
                        + setting + " refers to.")
                .caution(
                        "The server does not start without that file, and shipped devices may trust only this root, so do not delete or replace the root. Devices that hold the signing certificate itself (pledge-knows-signer) accept no other key: for those, move this key into an HSM.")
                .step(
                        "Change " + setting
                                + " to a file without the root's key: for a signing key, a new key with a certificate issued by this root; otherwise, the root's certificate alone.")
                .step("Restart the server, and run this command again for the last step.");
    }

    /** Each file that the server reads, with the setting that refers to it. */
    private Map<Path, String> filesInUse() {
        Map<Path, String> files = new HashMap<>();
        List<NamedFile> named = new ArrayList<>(server.settingsFile().namedFiles());
        for (String key : List.of(Server.Key.TLS, Server.Key.SIGNING)) {
            server.certificateFile(key).ifPresent(file -> named.add(new NamedFile(key + ".certificate", "", file)));
            server.setting(key + ".key")
                    .ifPresent(file -> named.add(
                            new NamedFile(key + ".key", file, server.dir().resolve(file))));
        }
        for (NamedFile each : named) {
            for (Path file : Files.isDirectory(each.path()) ? Folders.filesIn(each.path()) : List.of(each.path())) {
                if (mayBeKey(file)) {
                    files.merge(real(file), each.key(), (first, second) -> first.startsWith("tls.") ? second : first);
                }
            }
        }
        return files;
    }

    private void collect(Path directory, Map<String, Path> files) {
        try (Stream<Path> entries = Files.list(directory)) {
            for (Path entry : entries.toList()) {
                String name = server.dir().relativize(entry).toString().replace(File.separatorChar, '/');
                // Closing the lock file after reading it would release this process's lock.
                if (IGNORED.contains(name) || name.equals(".lock")) {
                    continue;
                }
                if (Files.isDirectory(entry, LinkOption.NOFOLLOW_LINKS)
                        || (name.equals("keys") && Files.isDirectory(entry))) {
                    collect(entry, files);
                } else if (mayBeKey(entry)) {
                    files.put(name, entry);
                }
                if (files.size() > MAX_FILES) {
                    throw new MalformedException(server.dir() + " has more than " + MAX_FILES + " files");
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException("cannot read " + directory + ": " + LocalFiles.reason(e), e);
        }
    }

    private static boolean mayBeKey(Path file) {
        return Files.isRegularFile(file) && file.toFile().length() <= MAX_KEY_BYTES;
    }

    private static Path real(Path file) {
        try {
            return file.toRealPath();
        } catch (IOException e) {
            throw new UncheckedIOException("cannot read " + file + ": " + LocalFiles.reason(e), e);
        }
    }
}
