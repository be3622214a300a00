package org.vouchsafe.server.backup;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.internal.Folders;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.server.settings.NamedFile;
import org.vouchsafe.server.settings.YamlFile;

/** The files in the data directory that a backup includes, and a list of what else a restored server would need. */
public final class FolderContents {
    public static final int MAX_FILES = 10_000;
    /** The size of the largest file that a server's settings can refer to, which is a CRL. */
    public static final int MAX_FILE_BYTES = 32 << 20;

    /** For a backup of the database alone. */
    public static final FolderContents NONE = new FolderContents(Path.of(""));

    /**
     * Files with these names are included from the data directory and from keys/ even if no setting refers to them. No
     * setting refers to a root CA's key, for example.
     */
    private static final Pattern USUAL = Pattern.compile(
            "(?is).*\\.(yaml|yml|pem|crt|cer|der|key|p7b|p7c|p8|pk8|p12|pfx|crl)|checkpoint|log-key\\.txt");

    private final Path folder;
    private final SortedMap<String, Path> files = new TreeMap<>();
    private final Map<String, String> gaps = new LinkedHashMap<>();
    private final List<Path> secrets = new ArrayList<>();

    private FolderContents(Path folder) {
        this.folder = folder.toAbsolutePath();
    }

    /** Something that is missing from a backup, or that a restored server would not find. */
    public record Gap(String name, String reason) {}

    /**
     * Uses both the settings file, which a restored server will read, and the running server's settings, which may be
     * older.
     *
     * @param settingsFile the name of the settings file in the data directory
     */
    public static FolderContents of(Path folder, String settingsFile, ApiClient api) {
        FolderContents contents = new FolderContents(folder);
        try {
            contents.collect(contents.namedBy(settingsFile, api));
        } catch (IOException e) {
            throw new UncheckedIOException("cannot read " + folder + ": " + LocalFiles.reason(e), e);
        }
        if (contents.files.size() > MAX_FILES) {
            throw new MalformedException(folder + " has more than " + MAX_FILES
                    + " files to back up. Combine certificates into bundles, or use --store-only");
        }
        return contents;
    }

    /** The files, keyed by their names in the backup. */
    public SortedMap<String, Path> files() {
        return Collections.unmodifiableSortedMap(files);
    }

    public List<Gap> gaps() {
        return gaps.entrySet().stream()
                .map(gap -> new Gap(gap.getKey(), gap.getValue()))
                .toList();
    }

    private List<NamedFile> namedBy(String settingsFile, ApiClient api) {
        List<NamedFile> named = new ArrayList<>();
        try {
            named.addAll(YamlFile.read(folder.resolve(settingsFile)).namedFiles());
        } catch (MalformedException e) {
            gaps.put("the files that " + settingsFile + " refers to", String.valueOf(e.getMessage()));
        }
        api.at("settings").all().forEach(setting -> {
            String key = JsonMembers.text(setting, "key");
            String value = JsonMembers.text(setting, "value");
            NamedFile.inForce(folder, key, value).ifPresent(named::add);
            if (key.endsWith("-env") && !JsonMembers.text(setting, "origin").equals("default")) {
                gaps.put(
                        "the environment variable " + value,
                        key + " refers to it, but backups never include passwords");
            }
        });
        return named;
    }

    private void collect(List<NamedFile> named) throws IOException {
        for (NamedFile each : named) {
            if (each.isSecret() && Files.exists(each.path())) {
                secrets.add(each.path().toRealPath());
            }
        }
        for (NamedFile each : named) {
            addNamed(each);
        }
        try (Stream<Path> top = Files.list(folder)) {
            for (Path file : top.filter(Files::isRegularFile).toList()) {
                if (isUsual(file) && !nameOf(file).startsWith(".")) {
                    add(file);
                }
            }
        }
        for (Path file : filesAt(folder.resolve("keys"))) {
            if (isUsual(file)) {
                add(file);
            } else if (!files.containsKey(nameOf(file))) {
                gaps.putIfAbsent(
                        nameOf(file),
                        "no setting refers to it, and its name does not look like that of a key or certificate file");
            }
        }
        for (String anchors : List.of("idevid-cas", "masa-cas")) {
            for (Path file : filesAt(folder.resolve(anchors))) {
                add(file);
            }
        }
    }

    private void addNamed(NamedFile named) throws IOException {
        if (named.isLibrary()) {
            gaps.put("the key of " + named.key().replace(".pkcs11.library", ""), "it is stored in an HSM");
            return;
        } else if (named.isSecret()) {
            gaps.put(named.name(), named.key() + " refers to it, but backups never include passwords");
            return;
        } else if (!Files.exists(named.path())) {
            gaps.put(named.name(), named.key() + " refers to it, but it does not exist");
            return;
        }
        Optional<Path> inside = inside(named.path());
        if (inside.isEmpty()) {
            gaps.put(named.name(), named.key() + " refers to it, but it is outside the data directory");
            return;
        }
        List<Path> found = filesAt(inside.get());
        for (Path file : found) {
            add(file);
        }
        Path written = Path.of(named.name());
        if (found.isEmpty()) {
            gaps.put(named.name(), named.key() + " refers to it, but it contains no files");
        } else if (written.isAbsolute() || ("/" + EntryNames.of(written)).contains("/../")) {
            gaps.put(
                    "the path " + named.name(),
                    "its content is saved in the backup as " + nameOf(inside.get()) + ". Set " + named.key()
                            + " to that relative path, or a restored server will look in the old location");
        }
    }

    /**
     * The same file as a path inside the data directory, if it has one. A symbolic link in the directory counts as its
     * target.
     */
    private Optional<Path> inside(Path path) throws IOException {
        for (Path root : List.of(folder.normalize(), folder.toRealPath())) {
            for (Path form : List.of(path.normalize(), path.toRealPath())) {
                if (form.startsWith(root)) {
                    Path below = folder.resolve(root.relativize(form));
                    if (Files.exists(below) && Files.isSameFile(below, path)) {
                        return Optional.of(below);
                    }
                }
            }
        }
        return Optional.empty();
    }

    private void add(Path file) throws IOException {
        String name = nameOf(file);
        if (secrets.contains(file.toRealPath())) {
            gaps.putIfAbsent(name, "backups never include passwords");
        } else if (!EntryNames.isAllowed(name)) {
            gaps.put(name, "its name is hidden or reserved, or has characters that are not allowed. Rename it");
        } else if (Files.size(file) > MAX_FILE_BYTES) {
            gaps.put(name, "it is larger than " + (MAX_FILE_BYTES >> 20) + " MiB");
        } else {
            files.put(name, file);
        }
    }

    private String nameOf(Path file) {
        return EntryNames.of(folder.relativize(file));
    }

    private static boolean isUsual(Path file) {
        return USUAL.matcher(String.valueOf(file.getFileName())).matches();
    }

    /** The file itself or, for a directory, the files in it that a server would read. */
    private static List<Path> filesAt(Path path) {
        if (Files.isDirectory(path)) {
            return Folders.filesIn(path);
        }
        return Files.isRegularFile(path) ? List.of(path) : List.of();
    }
}
