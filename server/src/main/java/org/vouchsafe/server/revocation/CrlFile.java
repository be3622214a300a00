package org.vouchsafe.server.revocation;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.UnaryOperator;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Crl;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;

/**
 * One of {@code crl-files}, which may contain CRLs of any CAs. One copy is shared by all callers, and is never evicted.
 */
final class CrlFile {
    private static final Logger LOG = LoggerFactory.getLogger(CrlFile.class);
    private static final int MAX_BYTES = 32 << 20;
    private static final int MAX_REMEMBERED_SIGNERS = 1000;
    private static final String UNVERIFIED = "cannot be verified: its signature uses a weak or unknown"
            + " algorithm or another key, or the CA lacks cRLSign";

    private final Path file;
    private final Duration cacheFor;
    private final UnaryOperator<String> withoutPaths;
    private final InstantSource clock;
    private final ReentrantLock reading = new ReentrantLock();
    private volatile Content content;
    private volatile Instant due = Instant.MIN;

    /** The cache key for whether the CRL at this position is signed by the CA with this fingerprint. */
    private record Signer(int list, Bytes ca) {}

    /**
     * The CRLs that were last read, and why the file has been unreadable since, if it has. Only signature checks are
     * cached, never a certificate's status.
     */
    private record Content(List<Crl> crls, Cache<Signer, Boolean> verified, Optional<String> failure) {}

    /** Throws a {@link MalformedException} if the file cannot be used. */
    CrlFile(Path file, Duration cacheFor, UnaryOperator<String> withoutPaths, InstantSource clock) {
        this.file = file;
        this.cacheFor = cacheFor;
        this.withoutPaths = withoutPaths;
        this.clock = clock;
        content = read(file);
    }

    /**
     * A file that has become unreadable may contain newer CRLs. So the old CRLs still revoke certificates, but no
     * longer show that any is good.
     */
    void addTo(Evidence evidence, Cert issuer) {
        refreshIfDue();
        Content held = content;
        for (int i = 0; i < held.crls.size(); i++) {
            Crl crl = held.crls.get(i);
            if (!crl.issuer().equals(issuer.subject())) {
                continue;
            }
            if (!held.verified.get(new Signer(i, issuer.der().sha256()), unknown -> verify(crl, issuer))) {
                addUnverified(evidence, crl, issuer);
            } else if (held.failure.isEmpty() || crl.lists(evidence.certificate())) {
                evidence.add(crl, clock.instant());
            }
        }
        held.failure.ifPresent(evidence::addFailure);
    }

    /** A re-keyed CA may list its old key's certificates under its new key (RFC 5280 section 6.3.3 (f)). */
    private void addUnverified(Evidence evidence, Crl crl, Cert issuer) {
        String which = "a CRL with its CA's name in " + file.getFileName();
        if (crl.lists(evidence.certificate())) {
            evidence.addDoubt(which + " lists the certificate, but " + UNVERIFIED);
        } else if (!namesAnotherKey(crl, issuer)) {
            evidence.addFailure(which + " " + UNVERIFIED);
        }
    }

    private boolean verify(Crl crl, Cert issuer) {
        boolean verified = crl.isSignedBy(issuer);
        if (!verified && !namesAnotherKey(crl, issuer)) {
            LOG.warn("a CRL of {} in {} {}", issuer, file, UNVERIFIED);
        }
        return verified;
    }

    private static boolean namesAnotherKey(Crl crl, Cert issuer) {
        return crl.authorityKeyId().isPresent()
                && issuer.subjectKeyId().isPresent()
                && !crl.authorityKeyId().equals(issuer.subjectKeyId());
    }

    /**
     * All callers wait for the thread that rereads the file, so that none of them uses CRLs that have been replaced.
     */
    private void refreshIfDue() {
        if (clock.instant().isBefore(due)) {
            return;
        }
        reading.lock();
        try {
            if (!clock.instant().isBefore(due)) {
                content = read(file);
                due = nextReading(clock.instant());
            }
        } catch (MalformedException e) {
            LOG.warn("a source of revocation status failed: {}", e.getMessage());
            String failure = withoutPaths.apply(requireNonNull(e.getMessage()));
            content = new Content(content.crls, content.verified, Optional.of(failure));
            due = clock.instant().plus(Slot.AFTER_FAILURE);
        } finally {
            reading.unlock();
        }
    }

    /**
     * When to reread the file: after the cache period, earlier if a CRL expires before then, and soon if one has
     * already expired.
     */
    private Instant nextReading(Instant now) {
        Instant next = now.plus(cacheFor);
        for (Crl crl : content.crls) {
            Instant end = now.isBefore(Answer.endOf(crl)) ? Answer.endOf(crl) : now.plus(Slot.AFTER_FAILURE);
            if (end.isBefore(next)) {
                next = end;
            }
        }
        return next;
    }

    private static Content read(Path file) {
        Bytes encoded = LocalFiles.read(file, MAX_BYTES);
        try {
            return new Content(
                    Crl.readAll(encoded),
                    Caffeine.newBuilder()
                            .executor(Runnable::run)
                            .maximumSize(MAX_REMEMBERED_SIGNERS)
                            .build(),
                    Optional.empty());
        } catch (MalformedException e) {
            throw e.within(String.valueOf(file.getFileName()));
        }
    }
}
