package org.vouchsafe.registrar.sztp;

import static java.util.Objects.requireNonNull;

import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Csr;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.SigningKey;
import org.vouchsafe.crypto.UnavailableException;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.internal.Threads;
import org.vouchsafe.registrar.ca.CertificateRequest;
import org.vouchsafe.registrar.ca.CertificateTemplate;
import org.vouchsafe.registrar.ca.Issuer;
import org.vouchsafe.registrar.ca.Trust;
import org.vouchsafe.registrar.manufacturer.PledgeRejectedException;
import org.vouchsafe.registrar.pledges.IssuedCertificate;
import org.vouchsafe.registrar.pledges.IssuedCertificates;
import org.vouchsafe.registrar.pledges.LockedWrites;
import org.vouchsafe.registrar.pledges.PledgeRecord;
import org.vouchsafe.server.node.Node;

/**
 * The credential that signs bootstrapping data (RFC 8572 section 3.2). Signed data has no expiry of its own, so the
 * certificate is short-lived. It is issued when first needed, and reissued with a new key once a tenth of its lifetime
 * has passed or it has been revoked.
 */
public final class OwnerCertificate implements Supplier<Credential> {
    private static final Logger LOG = LoggerFactory.getLogger(OwnerCertificate.class);
    private static final String FILE = "keys/sztp-owner.pem";
    private static final PledgeRecord.Key HOLDER = new PledgeRecord.Key("SZTP owner", Bytes.EMPTY);
    private static final Duration PAUSE_AFTER_FAILURE = Duration.ofSeconds(30);

    private final Node node;
    private final Duration lifetime;
    private final Issuer issuer;
    private final Trust trust;
    private final IssuedCertificates inventory;
    private final LockedWrites writes;
    private Optional<Credential> current = Optional.empty();
    private Optional<Failure> failure = Optional.empty();

    private OwnerCertificate(
            Node node,
            Duration lifetime,
            Issuer issuer,
            Trust trust,
            IssuedCertificates inventory,
            LockedWrites writes) {
        this.node = node;
        this.lifetime = lifetime;
        this.issuer = issuer;
        this.trust = trust;
        this.inventory = inventory;
        this.writes = writes;
    }

    /** The key is kept for the next attempt, because an upstream CA may have deferred the request for it. */
    private record Failure(Instant time, String reason, SigningKey key) {}

    /** The owner credential from the settings, or by default one that the registrar issues itself. */
    public static Supplier<Credential> of(
            Node node,
            SztpSettings settings,
            Issuer issuer,
            Trust trust,
            IssuedCertificates inventory,
            LockedWrites writes) {
        return settings.owner()
                .orElseGet(
                        () -> new OwnerCertificate(node, settings.ownerLifetime(), issuer, trust, inventory, writes));
    }

    /** Throws an {@link UnavailableException} if there is no valid certificate and the CA does not issue one. */
    @Override
    public synchronized Credential get() {
        Instant now = node.clock().instant();
        current = current.or(this::stored);
        Optional<IssuedCertificate> valid = current.flatMap(own -> inventory.find(own.certificate()))
                .filter(entry -> entry.isValidAt(now) && trust.covers(List.of(entry.certificate())));
        if (valid.filter(entry -> isFresh(entry, now)).isEmpty() && !renew(now) && valid.isEmpty()) {
            throw new UnavailableException(
                    "the CA did not issue an SZTP owner certificate: " + failure.orElseThrow().reason);
        }
        return current.orElseThrow();
    }

    /** An upstream CA may grant a shorter lifetime than was requested. */
    private boolean isFresh(IssuedCertificate entry, Instant now) {
        Duration life = Collections.min(List.of(
                lifetime, Duration.between(entry.issuedAt(), entry.certificate().notAfter())));
        return now.isBefore(entry.issuedAt().plus(life.dividedBy(10)));
    }

    private boolean renew(Instant now) {
        if (failure.filter(last -> now.isBefore(last.time.plus(PAUSE_AFTER_FAILURE)))
                .isPresent()) {
            return false;
        }
        SigningKey key = failure.map(Failure::key).orElseGet(() -> SigningKey.generate(KeyType.P256));
        try {
            Credential next = certify(key, now);
            store(next);
            current = Optional.of(next);
            failure = Optional.empty();
            LOG.info(
                    "issued the SZTP owner certificate {}, until {}",
                    next.certificate().number().toString(16),
                    next.certificate().notAfter());
        } catch (PledgeRejectedException | UnavailableException | MalformedException e) {
            failure = Optional.of(new Failure(node.clock().instant(), requireNonNull(e.getMessage()), key));
            LOG.warn("the SZTP owner certificate cannot be renewed: {}", e.getMessage());
        }
        return failure.isEmpty();
    }

    private Credential certify(SigningKey key, Instant now) {
        CertificateTemplate template = CertificateTemplate.forSztpOwner(lifetime);
        Issuer.Result signed =
                Threads.await(issuer.issue(template, CertificateRequest.pkcs10(Csr.create(template.subject(), key))));
        Cert certificate = signed.certificate();
        writes.run(sql -> IssuedCertificates.find(sql, certificate)
                .orElseGet(() -> IssuedCertificates.add(
                        sql,
                        new IssuedCertificates.New(
                                IssuedCertificate.Kind.OWNER,
                                HOLDER,
                                signed,
                                template.subject(),
                                Optional.empty(),
                                now))));
        return new Credential(key, trust.chainOf(certificate));
    }

    /**
     * The directory may be missing or read-only if the operator supplies the other keys. The next start then issues a
     * new certificate.
     */
    private void store(Credential next) {
        try {
            LocalFiles.createPrivateFolder(node.home().file("keys"));
            KeyFiles.write(next, node.home().file(FILE));
        } catch (UncheckedIOException | MalformedException e) {
            LOG.warn("the SZTP owner certificate is kept only in memory: {}", e.getMessage());
        }
    }

    /** An unreadable file is simply replaced, because no voucher pins this certificate. */
    private Optional<Credential> stored() {
        try {
            return Optional.of(FILE)
                    .filter(node.home()::has)
                    .map(node.home()::file)
                    .map(file -> KeyFiles.credential(file, file));
        } catch (MalformedException e) {
            LOG.warn("{} will be replaced: {}", FILE, e.getMessage());
            return Optional.empty();
        }
    }
}
