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
 * Certificates and keys in files: PEM, DER, PKCS#7, PKCS#12 or JKS, found by content, also where they were pasted, escaped or padded. A {@link MalformedException} names the
 * file and its fault.
 */
public final class KeyFiles {
    /** The environment variable that holds the password of encrypted files. */
    public static final String PASSWORD_VARIABLE = "MASA_KEY_PASSWORD";

    private static final int MAX_BYTES = 4 << 20;

    private KeyFiles() {}

    /** Every certificate in the file; at least one. */
    public static List<Cert> certificates(Path file) {
        return read(file, content -> atLeastOne(new KeyMaterial(content, Optional.of(password()), false)));
    }

    /**
     * Every certificate in content that came from elsewhere; at least one. Nothing is decrypted, so PKCS#12 is refused:
     * its maker chooses how much work opening it takes.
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

    /** Whether a file that starts with these bytes is meant as certificates or keys, and so is no list or sheet. */
    public static boolean recognizes(Bytes start) {
        return SavedFile.recognizes(start);
    }

    /**
     * The encoded values in a file, of any kind, under the labels that PEM has or would have for them; at least one. A
     * Java key store is one value, labelled JKS.
     */
    public static List<Pem.Block> blocks(Bytes content) {
        return SavedFile.blocks(content);
    }

    /** The first certificate that issued none of the others: of a chain in any order, its lower end. */
    public static Cert lowest(List<Cert> certificates) {
        return certificates.stream()
                .filter(each -> certificates.stream().noneMatch(other -> !other.equals(each) && other.isSignedBy(each)))
                .findFirst()
                .orElse(certificates.get(0));
    }

    /** A key with its chain, in whatever order the file has it. The two files may be one. */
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
            throw new MalformedException(keyFile + ": it holds " + keys.size() + " private keys, not one");
        }
        for (Cert certificate : certificates) {
            Optional<SigningKey> key = SigningKey.matching(keys.get(0), certificate.key());
            if (key.isPresent()) {
                return new Credential(key.get(), chain(certificate, certificates, certificateFile));
            }
        }
        Cert first = certificates.get(0);
        if (first.key().isOnlyForPss()) {
            throw new MalformedException(certificateFile + ": " + first + " has a key that is only for RSA-PSS. Such"
                    + " signatures are verified, but not made. To sign, use a plain RSA key or one on a curve");
        }
        throw new MalformedException(
                first.key().type().isEmpty()
                        ? certificateFile + ": " + first + " has " + first.key()
                        : "the key in " + keyFile + " belongs to no certificate in " + certificateFile);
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

    /** Writes the key and its chain as one PEM file that only its owner can read, and that is replaced as a whole. */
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
            throw new MalformedException("it holds no certificate, only "
                    + SafeText.quoted(String.join(", ", material.labels)) + ". Give the file that has the certificate");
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
