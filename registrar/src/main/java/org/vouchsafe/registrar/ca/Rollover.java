package org.vouchsafe.registrar.ca;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.CertExtension;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.data.MalformedException;

/** Replaces the CA files in a registrar's data directory. Each step leaves a working state and can be repeated. */
public final class Rollover {
    private final Path folder;

    public Rollover(Path folder) {
        this.folder = folder;
    }

    /**
     * Makes {@code next} the issuing CA, and keeps the present one as a former CA.
     *
     * @param file holds the issuing CA's chain
     * @param keyFile holds the issuing CA's key, and may be the same as {@code file}
     * @param crossUntil when the cross certificates expire, or empty to create none
     * @return the cross certificates
     */
    public List<Cert> begin(Path file, Path keyFile, Credential next, Optional<Instant> crossUntil, Instant now) {
        Credential old = KeyFiles.credential(file, keyFile);
        CaId id = CaId.of(old.certificate());
        CaFiles.requireFit(next);
        if (CaId.of(next.certificate()).equals(id)
                || next.certificate().key().equals(old.certificate().key())) {
            throw new MalformedException(next.certificate()
                    + " has the same key as the current issuing CA. To install a renewed certificate for that key, replace "
                    + file + " directly");
        } else if (!next.chain().stream().allMatch(each -> each.isValidAt(now))) {
            throw new MalformedException(next.certificate() + ", or a CA above it, has expired or is not yet valid");
        }
        List<Cert> cross = crossUntil.filter(end -> !CaSet.shareRoot(old, next)).stream()
                .flatMap(end -> Stream.of(
                        crossCertificate(old.top(), next, end, now), crossCertificate(next.top(), old, end, now)))
                .flatMap(Optional::stream)
                .toList();
        LocalFiles.createPrivateFolder(folder.resolve("keys"));
        KeyFiles.write(old, CaFiles.formerFile(folder, id));
        if (!cross.isEmpty()) {
            KeyFiles.write(cross, CaFiles.crossFile(folder, id));
        }
        if (file.equals(keyFile)) {
            KeyFiles.write(next, file);
        } else {
            KeyFiles.write(next, file, keyFile);
        }
        return cross;
    }

    /** Stops serving a former CA and its CRL. Its key file is renamed, not deleted, and the new path is returned. */
    public Path retire(CaId id) {
        Path file = CaFiles.formerFile(folder, id);
        Path retired = CaFiles.retiredFile(folder, id);
        if (!Files.exists(file)) {
            throw new MalformedException(
                    file + " does not exist. If this CA is listed under former-cas in the settings, remove it there");
        }
        try {
            Files.deleteIfExists(CaFiles.crossFile(folder, id));
            return Files.move(file, retired, StandardCopyOption.ATOMIC_MOVE);
        } catch (IOException e) {
            throw new UncheckedIOException("cannot move " + file + ": " + LocalFiles.reason(e), e);
        }
    }

    /**
     * Creates an OldWithNew or NewWithOld certificate (RFC 7030 section 4.1.3). Empty unless the signer is itself a
     * valid root CA.
     */
    private static Optional<Cert> crossCertificate(Cert root, Credential signer, Instant end, Instant now) {
        if (!signer.certificate().isSignedBy(signer.certificate())
                || !signer.certificate().isValidAt(now)
                || !root.isValidAt(now)) {
            return Optional.empty();
        }
        CertBuilder builder = new CertBuilder(root.subject(), now)
                .ca()
                .until(Collections.min(
                        List.of(end, root.notAfter(), signer.certificate().notAfter())));
        root.subjectKeyId().map(CertExtension::subjectKeyId).ifPresent(builder::with);
        CertExtension.constraintsOf(root).forEach(builder::with);
        return Optional.of(builder.certify(root.key(), signer));
    }
}
