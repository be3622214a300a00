package org.vouchsafe.crypto;

import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;

/**
 * Reads and writes certificate and key files. The format (PEM, DER, PKCS#7, PKCS#12 or JKS) is detected from the
 * content, even if it was pasted into other text, escaped or padded. A {@link MalformedException} gives the file name
 * and the problem.
 */
public final class KeyFiles {
    /** The environment variable that holds the password of encrypted files. */
    public static final String PASSWORD_VARIABLE = "MASA_KEY_PASSWORD";

    private static final int MAX_BYTES = 4 << 20;

    private KeyFiles() {}

    /** Reads every certificate in the file. A file without certificates is refused. */
    public static List<Cert> certificates(Path file) {
        return read(file, content -> atLeastOne(new KeyMaterial(content, Optional.of(password()), false)));
    }

    /**
     * Reads every certificate in untrusted content, which must have at least one. Nothing is decrypted. PKCS#12 is
     * refused, because its creator chooses how much work it takes to open.
     */
    public static List<Cert> certificates(Bytes content) {
        return atLeastOne(new KeyMaterial(content, Optional.empty(), false));
    }

    /** The certificates of several files. */
    public static List<Cert> certificates(Collection<Path> files) {
        return files.stream()
                .flatMap(file -> certificates(file).stream())
                .distinct()
                .toList();
    }

    /**
     * Whether a file that starts with these bytes contains certificates or keys, as opposed to a plain list or a CSV or
     * Excel file.
     */
    public static boolean recognizes(Bytes start) {
        return SavedFile.recognizes(start);
    }

    /**
     * Returns the encoded values in a file, each with the label that it has or would have in PEM. There is always at
     * least one. A Java key store is a single value with the label JKS.
     */
    public static List<Pem.Block> blocks(Bytes content) {
        return SavedFile.blocks(content);
    }

    /** The first certificate that issued none of the others. For a chain in any order, this is the leaf certificate. */
    public static Cert lowest(List<Cert> certificates) {
        return certificates.stream()
                .filter(each -> certificates.stream().noneMatch(other -> !other.equals(each) && other.isSignedBy(each)))
                .findFirst()
                .orElse(certificates.get(0));
    }

    /** Reads a private key and its certificate chain, which may be in any order. Both paths may be the same file. */
    public static Credential credential(Path certificateFile, Path keyFile) {
        return credential(certificateFile, keyFile, password());
    }

    public static Credential credential(Path certificateFile, Path keyFile, String password) {
        List<Cert> certificates =
                read(certificateFile, content -> atLeastOne(new KeyMaterial(content, Optional.of(password), false)));
        List<Bytes> keys = read(
                keyFile,
                content -> new KeyMaterial(content, Optional.of(password), true)
                        .keys.stream().map(MlDsa::inShortestForm).toList());
        if (keys.size() != 1) {
            throw new MalformedException(keyFile + ": the file contains " + keys.size() + " private keys, not one");
        }
        for (Cert certificate : certificates) {
            Optional<SigningKey> key = SigningKey.matching(keys.get(0), certificate.key());
            if (key.isPresent()) {
                return new Credential(key.get(), chain(certificate, certificates, certificateFile));
            }
        }
        Cert first = certificates.get(0);
        if (first.key().isOnlyForPss()) {
            throw new MalformedException(certificateFile + ": " + first
                    + " has a key that is restricted to RSA-PSS. RSA-PSS signatures can be verified but not"
                    + " created. To sign, use a plain RSA key or an elliptic curve key");
        }
        throw new MalformedException(
                first.key().type().isEmpty()
                        ? certificateFile + ": " + first + " has " + first.key()
                        : "the key in " + keyFile + " matches no certificate in " + certificateFile);
    }

    /** Writes the chain as PEM, and the key as PEM that only its owner can read. */
    public static void write(Credential credential, Path certificateFile, Path keyFile) {
        if (certificateFile
                .toAbsolutePath()
                .normalize()
                .equals(keyFile.toAbsolutePath().normalize())) {
            throw new IllegalArgumentException("the chain would overwrite the key in " + keyFile);
        }
        LocalFiles.writeSecret(
                keyFile, Bytes.utf8(Pem.encode("PRIVATE KEY", credential.key().pkcs8())));
        write(credential.chain(), certificateFile);
    }

    /** Writes the key and its chain as one PEM file that only its owner can read. The file is replaced atomically. */
    public static void write(Credential credential, Path file) {
        String chain = credential.chain().stream().map(Cert::pem).collect(Collectors.joining());
        LocalFiles.writeSecret(
                file, Bytes.utf8(Pem.encode("PRIVATE KEY", credential.key().pkcs8()) + chain));
    }

    public static void write(List<Cert> certificates, Path file) {
        LocalFiles.write(file, Bytes.utf8(certificates.stream().map(Cert::pem).collect(Collectors.joining())));
    }

    private static List<Cert> chain(Cert leaf, List<Cert> all, Path file) {
        try {
            return PathBuilder.ignoringTime(List.of()).asFarAsCarried(leaf, all).certificates();
        } catch (VerificationException e) {
            throw new MalformedException(file + ": " + e.getMessage(), e);
        }
    }

    private static List<Cert> atLeastOne(KeyMaterial material) {
        if (material.certificates.isEmpty()) {
            throw new MalformedException(
                    "no certificate was found, only " + SafeText.quoted(String.join(", ", material.labels))
                            + ". Use the file that contains the certificate");
        }
        return List.copyOf(material.certificates);
    }

    private static <T> T read(Path file, Function<Bytes, T> reader) {
        Bytes content = LocalFiles.read(file, MAX_BYTES);
        try {
            return reader.apply(content);
        } catch (MalformedException e) {
            throw e.within(file.toString());
        }
    }

    private static String password() {
        return System.getenv().getOrDefault(PASSWORD_VARIABLE, "");
    }
}
