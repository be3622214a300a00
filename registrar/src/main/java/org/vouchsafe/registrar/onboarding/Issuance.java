package org.vouchsafe.registrar.onboarding;

import java.time.Duration;
import java.time.InstantSource;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.RevocationReason;
import org.vouchsafe.crypto.VerifyingKey;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.registrar.ca.CertificateRequest;
import org.vouchsafe.registrar.ca.CertificateTemplate;
import org.vouchsafe.registrar.ca.Holder;
import org.vouchsafe.registrar.ca.Issuer;
import org.vouchsafe.registrar.ca.LdevidProfile;
import org.vouchsafe.registrar.ca.LdevidProfiles;
import org.vouchsafe.registrar.manufacturer.Manufacturers;
import org.vouchsafe.registrar.manufacturer.PledgeRejectedException;
import org.vouchsafe.registrar.manufacturer.PledgeRejectedException.Kind;
import org.vouchsafe.registrar.pledges.IssuedCertificate;
import org.vouchsafe.registrar.pledges.IssuedCertificates;
import org.vouchsafe.registrar.pledges.PledgeRecord;
import org.vouchsafe.registrar.pledges.Pledges;
import org.vouchsafe.registrar.pledges.Revocations;
import org.vouchsafe.registrar.pledges.State;
import org.vouchsafe.registrar.pledges.StoreFacts;
import org.vouchsafe.server.store.Sql;

/**
 * The only code path that issues an LDevID: check, sign, check again under the lock, then record. No certificate is
 * returned before its record is on disk. If the second check fails, for example because the operator has just denied
 * the device, the certificate is recorded as revoked.
 */
public final class Issuance {
    private static final Logger LOG = LoggerFactory.getLogger(Issuance.class);

    private final Issuer issuer;
    private final LdevidProfiles profiles;
    private final Manufacturers manufacturers;
    private final Pledges pledges;
    private final boolean namesDevices;
    private final InstantSource clock;

    public Issuance(
            Issuer issuer,
            LdevidProfiles profiles,
            Manufacturers manufacturers,
            Pledges pledges,
            StoreFacts store,
            InstantSource clock) {
        this.issuer = issuer;
        this.profiles = profiles;
        this.manufacturers = manufacturers;
        this.pledges = pledges;
        this.clock = clock;
        namesDevices = store.namesDevices();
    }

    /**
     * A device's request for a certificate.
     *
     * @param provenKey the key of the certificate with which the device authenticated
     * @param renewed the LDevID being renewed, or empty during onboarding
     * @param entitlement throws a {@link PledgeRejectedException} unless the device may have a certificate
     */
    record Order(
            PledgeRecord known,
            CertificateRequest request,
            VerifyingKey provenKey,
            Optional<IssuedCertificate> renewed,
            BiConsumer<Sql, PledgeRecord> entitlement) {}

    CompletableFuture<Cert> issue(Order order) {
        PledgeRecord known = order.known;
        Optional<IssuedCertificate> earlier = pledges.read(known, (sql, record) -> {
            order.entitlement.accept(sql, record);
            Optional<IssuedCertificate> answer = earlierAnswer(sql, order);
            if (answer.isEmpty()) {
                requireIssuable(sql, order);
            }
            return answer;
        });
        if (earlier.isPresent()) {
            return CompletableFuture.completedFuture(repeat(order, earlier.get()));
        }
        Holder device = new Holder(
                known.manufacturer(),
                manufacturers.namesOf(known.manufacturer(), known.key().serial()),
                known.key().issuer());
        CertificateTemplate template = profiles.of(known.manufacturer())
                .templateFor(
                        device,
                        order.request.key(),
                        order.renewed.map(old -> old.certificate().subject()),
                        namesDevices);
        return issuer.issue(template, order.request).thenApply(signed -> record(order, signed));
    }

    private Cert record(Order order, Issuer.Result signed) {
        IssuedCertificates.New entry = new IssuedCertificates.New(
                IssuedCertificate.Kind.LDEVID,
                order.known.key(),
                signed,
                order.request.subject(),
                order.request.onceOnly(),
                clock.instant());
        try {
            pledges.update(order.known, (sql, record) -> {
                order.entitlement.accept(sql, record);
                requireIssuable(sql, order);
                if (isNumberTaken(sql, signed) || earlierAnswer(sql, order).isPresent()) {
                    throw new PledgeRejectedException(
                            Kind.BUSY, "a certificate has just been issued for this request; send the request again");
                }
                Revocations.supersede(sql, IssuedCertificates.add(sql, entry), order.renewed);
                return enrolled(record);
            });
        } catch (PledgeRejectedException overtaken) {
            pledges.update(order.known, (sql, record) -> {
                if (!isNumberTaken(sql, signed)) {
                    IssuedCertificates.addWithheld(sql, entry);
                }
                return record;
            });
            throw overtaken;
        }
        Cert certificate = signed.certificate();
        LOG.info(
                "issued the certificate {} to {} of {}, as {}, until {}{}",
                certificate.number().toString(16),
                SafeText.quoted(order.known.key().serial()),
                order.known.manufacturer(),
                certificate,
                certificate.notAfter(),
                order.renewed.map(old -> ", renewing " + old.number()).orElse(""));
        return certificate;
    }

    /**
     * The response may have been lost, so repeating a single-use request returns the same certificate, as long as that
     * is still the device's latest.
     */
    private Cert repeat(Order order, IssuedCertificate earlier) {
        pledges.update(order.known, (sql, record) -> {
            order.entitlement.accept(sql, record);
            if (earlierAnswer(sql, order)
                    .filter(answer -> answer.isValidAt(clock.instant()) && !answer.replaced())
                    .isEmpty()) {
                throw new PledgeRejectedException(
                        Kind.FORBIDDEN, "this request has already been used. Collect a new one from the device");
            }
            return enrolled(record);
        });
        return earlier.certificate();
    }

    private void requireIssuable(Sql sql, Order order) {
        LdevidProfile profile = profiles.of(order.known.manufacturer());
        VerifyingKey key = order.request.key();
        profile.requireAllowed(key);
        // Some devices use one key for everything. Such a device may reuse the key that it authenticated with, unless
        // that key was revoked as compromised.
        if (Revocations.suspicionOf(sql, key)
                .filter(reason -> reason == RevocationReason.KEY_COMPROMISE || !key.equals(order.provenKey))
                .isPresent()) {
            throw new PledgeRejectedException(
                    Kind.FORBIDDEN, "a certificate for this key has been revoked. Generate a new key");
        }
        if (Revocations.suspicionOf(sql, order.provenKey).equals(Optional.of(RevocationReason.KEY_COMPROMISE))) {
            throw new PledgeRejectedException(
                    Kind.FORBIDDEN, "the key that this device authenticated with was revoked as compromised");
        }
        if (IssuedCertificates.countSince(
                        sql, order.known.key(), clock.instant().minus(Duration.ofDays(1)))
                >= profile.mostPerDay()) {
            throw new PledgeRejectedException(
                    Kind.BUSY,
                    "this device has reached the limit of " + profile.mostPerDay()
                            + " certificates in 24 hours (ldevid.most-per-day)");
        }
    }

    private static Optional<IssuedCertificate> earlierAnswer(Sql sql, Order order) {
        return order.request.onceOnly().flatMap(name -> IssuedCertificates.forRequest(sql, order.known.key(), name));
    }

    private static boolean isNumberTaken(Sql sql, Issuer.Result signed) {
        return IssuedCertificates.numbered(sql, signed.certificate().number()).stream()
                .anyMatch(other -> other.ca().equals(signed.ca()));
    }

    private static PledgeRecord enrolled(PledgeRecord record) {
        return Enrollment.MAY_ENROLL.contains(record.state())
                ? record.in(State.ENROLLED, "waiting for its enrollment status")
                : record;
    }
}
