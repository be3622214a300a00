package org.vouchsafe.server.backup;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.TextFiles;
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
        return files.entrySet().stream()
                .filter(file -> USUAL.contains(file.getKey()) || isOne(file.getValue(), anchors))
                .map(Map.Entry::getKey)
                .toList();
    }

    private static boolean isOne(Path file, List<Path> anchors) {
        return isEncryptedRoot(file)
                || Stream.concat(Stream.of(file), anchors.stream()).anyMatch(owner -> opensAsRoot(owner, file));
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
