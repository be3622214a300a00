package org.vouchsafe.server.backup;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.TextFiles;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;

/** Finds the private keys of root CAs among a directory's files, by content, since a root may have been renamed. */
public final class RootKeys {
    private static final Set<String> ANCHORS = Set.of("voucher-ca.pem", "masa-ca.pem", "domain-ca.pem");
    /** These files count as root keys even if they cannot be decrypted or parsed here. */
    private static final Set<String> USUAL = Set.of("keys/root.pem", "keys/tls-root.pem");

    private RootKeys() {}

    /** Returns the names of the files that contain a root CA's private key. */
    public static List<String> among(Map<String, Path> files) {
        List<Path> anchors = files.entrySet().stream()
                .filter(file -> ANCHORS.contains(file.getKey()))
                .map(Map.Entry::getValue)
                .toList();
        List<Path> withRoots = files.values().stream()
                .filter(file -> certificatesIn(file).stream().anyMatch(RootKeys::isRoot))
                .toList();
        return files.entrySet().stream()
                .filter(file -> USUAL.contains(file.getKey()) || isOne(file.getValue(), anchors, withRoots))
                .map(Map.Entry::getKey)
                .toList();
    }

    /** Returns the names of the files in a backup that contain a root CA's private key with its certificate. */
    public static List<String> in(Archive backup) {
        List<String> names = new ArrayList<>();
        backup.forEachFile((name, content) -> {
            if (USUAL.contains(name) || isRootWithKey(content)) {
                names.add(name);
            }
        });
        return names;
    }

    private static boolean isRootWithKey(Bytes content) {
        try {
            return TextFiles.decode(content).contains("PRIVATE KEY")
                    && isRoot(KeyFiles.lowest(KeyFiles.certificates(content)));
        } catch (MalformedException noCertificate) {
            return false;
        }
    }

    private static List<Cert> certificatesIn(Path file) {
        try {
            return KeyFiles.certificates(file);
        } catch (MalformedException none) {
            return List.of();
        }
    }

    /** A key that is alone in its file, as OpenSSL writes it, is tried with every root certificate. */
    private static boolean isOne(Path file, List<Path> anchors, List<Path> withRoots) {
        List<Path> owners = isKeyAlone(file) ? withRoots : anchors;
        return isEncryptedRoot(file)
                || Stream.concat(Stream.of(file), owners.stream()).anyMatch(owner -> opensAsRoot(owner, file));
    }

    private static boolean isKeyAlone(Path file) {
        try {
            return KeyFiles.blocks(LocalFiles.read(file, FolderContents.MAX_FILE_BYTES)).stream()
                    .allMatch(block -> block.label().endsWith("PRIVATE KEY")
                            || block.label().endsWith("PARAMETERS"));
        } catch (MalformedException noKey) {
            return false;
        }
    }

    private static boolean opensAsRoot(Path certificates, Path key) {
        try {
            return isRoot(KeyFiles.credential(certificates, key).certificate());
        } catch (MalformedException noKeyOfTheirs) {
            return false;
        }
    }

    private static boolean isEncryptedRoot(Path file) {
        try {
            return TextFiles.decode(LocalFiles.read(file, FolderContents.MAX_FILE_BYTES))
                            .contains("ENCRYPTED PRIVATE KEY")
                    && isRoot(KeyFiles.lowest(KeyFiles.certificates(file)));
        } catch (MalformedException noCertificate) {
            return false;
        }
    }

    private static boolean isRoot(Cert certificate) {
        return certificate.isCa() && certificate.isSelfIssued();
    }
}
