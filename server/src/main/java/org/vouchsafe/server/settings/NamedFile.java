package org.vouchsafe.server.settings;

import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;

/**
 * A file or directory that a setting refers to.
 *
 * @param name the name as written in the setting
 */
public record NamedFile(String key, String name, Path path) {
    private static final Set<String> ONE_FILE = Set.of("certificate", "key", "library");
    private static final Set<String> LISTS = Set.of(
            "idevid-cas", "masa-cas", "cas", "known-domains", "crl-files", "certificates", "server-cas", "signers");

    /** The files that a setting's value refers to, at any depth. */
    static List<NamedFile> in(Path folder, String key, Item value) {
        List<NamedFile> all = new ArrayList<>();
        if (value instanceof Item.Members section) {
            section.map()
                    .forEach((name, inner) ->
                            all.addAll(in(folder, (key.isEmpty() ? "" : key + ".") + name.asText("a name"), inner)));
        } else if (value instanceof Item.Array list) {
            list.items().forEach(each -> all.addAll(in(folder, key, each)));
        } else if (value instanceof Item.Text text) {
            of(folder, key, text.value()).ifPresent(all::add);
        }
        return all;
    }

    /**
     * The file that one value refers to. For a setting that is not known to take a file, the value counts only if such
     * a file exists.
     */
    private static Optional<NamedFile> of(Path folder, String key, String value) {
        if (value.isEmpty() || KeyFiles.recognizes(Bytes.utf8(value))) {
            return Optional.empty();
        }
        try {
            Path path = folder.resolve(value);
            boolean isFile = takesOneFile(key) || LISTS.contains(lastWord(key)) || Files.isRegularFile(path);
            return isFile ? Optional.of(new NamedFile(key, value, path)) : Optional.empty();
        } catch (InvalidPathException noFile) {
            return Optional.empty();
        }
    }

    /**
     * The file that a running server's setting refers to, including defaults. Empty for list settings, which report
     * their files' content and not their names.
     */
    public static Optional<NamedFile> inForce(Path folder, String key, String value) {
        return takesOneFile(key) ? of(folder, key, value) : Optional.empty();
    }

    /** Whether it holds a password, a PIN or a shared secret. */
    public boolean isSecret() {
        return key.endsWith("-file");
    }

    /** Whether the file is the PKCS#11 library of an HSM. */
    public boolean isLibrary() {
        return key.endsWith("pkcs11.library");
    }

    private static boolean takesOneFile(String key) {
        return ONE_FILE.contains(lastWord(key)) || key.endsWith("-file");
    }

    private static String lastWord(String key) {
        return key.substring(key.lastIndexOf('.') + 1);
    }
}
