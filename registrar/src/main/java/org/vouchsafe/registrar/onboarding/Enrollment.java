package org.vouchsafe.registrar.onboarding;

import java.time.Duration;
import java.time.InstantSource;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.registrar.ca.CertificateRequest;
import org.vouchsafe.registrar.manufacturer.Identity;
import org.vouchsafe.registrar.manufacturer.Manufacturers;
import org.vouchsafe.registrar.manufacturer.PledgeRejectedException;
import org.vouchsafe.registrar.manufacturer.PledgeRejectedException.Kind;
import org.vouchsafe.registrar.pledges.IssuedCertificate;
import org.vouchsafe.registrar.pledges.IssuedCertificates;
import org.vouchsafe.registrar.pledges.PledgeRecord;
import org.vouchsafe.registrar.pledges.Pledges;
import org.vouchsafe.registrar.pledges.State;
import org.vouchsafe.voucher.message.StatusReport;

/**
 * Decides who gets an LDevID (RFC 7030 section 4.2, RFC 8995 section 5.9). Calls fail with a
 * {@link PledgeRejectedException}.
 */
public final class Enrollment {
    /** After this time a pledge needs a new voucher to enroll, because it may have changed owner. */
    private static final Duration ADMISSION_VALIDITY = Duration.ofDays(7);
    /** The states in which a pledge may enroll. A pledge whose response was lost may repeat its request. */
    static final Set<State> MAY_ENROLL = EnumSet.of(State.ADMITTED, State.ENROLLED, State.ENROLLMENT_FAILED);

    private final Manufacturers manufacturers;
    private final Pledges pledges;
    private final IssuedCertificates certificates;
    private final Issuance issuance;
    private final CloudAdmission cloud;
    private final Telemetry telemetry;
    private final InstantSource clock;

    public Enrollment(
            Manufacturers manufacturers,
            Pledges pledges,
            IssuedCertificates certificates,
            Issuance issuance,
            CloudAdmission cloud,
            Telemetry telemetry,
            InstantSource clock) {
        this.manufacturers = manufacturers;
        this.pledges = pledges;
        this.certificates = certificates;
        this.issuance = issuance;
        this.cloud = cloud;
        this.telemetry = telemetry;
        this.clock = clock;
    }

    /**
     * Enrolls a peer that authenticated with its IDevID, and revokes its earlier LDevIDs. The request is parsed only
     * after the peer is identified.
     */
    public CompletableFuture<Cert> enroll(List<Cert> peer, Supplier<CertificateRequest> asked) {
        Identity pledge = manufacturers.identify(peer);
        CertificateRequest request = read(asked, pledge.names()).sentBy(pledge.idevid());
        manufacturers.requireNotRevoked(pledge);
        PledgeRecord known = cloud.begin(pledge);
        // A voucher status is only the pledge's own claim. So if a manufacturer's pledges send none, the enrollment
        // request can count as a report of success.
        boolean implied =
                known.state() == State.VOUCHER_SENT && !pledge.manufacturer().reportsVoucherStatus();
        return (implied ? telemetry.voucherStatus(pledge, StatusReport.success()) : telemetry.audit(pledge, known))
                .thenCompose(judged -> issuance.issue(new Issuance.Order(
                        judged,
                        request,
                        pledge.idevid().key(),
                        Optional.empty(),
                        (sql, record) -> requireAdmitted(record))));
    }

    /** Renews the certificate of a peer that authenticated with a valid LDevID. */
    public CompletableFuture<Cert> reenroll(List<Cert> peer, Supplier<CertificateRequest> asked) {
        IssuedCertificate current = validLdevid(peer)
                .or(() -> ldevidBehindIdevid(peer))
                .orElseThrow(() -> new PledgeRejectedException(
                        peer.isEmpty() ? Kind.UNAUTHENTICATED : Kind.FORBIDDEN,
                        "present a valid LDevID of this domain"));
        PledgeRecord known = pledges.find(current.holder()).orElseThrow();
        CertificateRequest request = read(
                        asked,
                        manufacturers.namesOf(known.manufacturer(), known.key().serial()))
                .sentBy(peer.get(0));
        if (!request.subject().equals(current.certificate().subject())
                && !request.subject().equals(current.requestedSubject())) {
            throw new PledgeRejectedException(
                    Kind.FORBIDDEN, "the request's subject has to match the subject of the current certificate");
        }
        return issuance.issue(new Issuance.Order(
                known,
                request,
                peer.get(0).key(),
                Optional.of(current),
                (sql, record) -> requireRenewable(
                        IssuedCertificates.find(sql, current.certificate()).orElseThrow(), record)));
    }

    /**
     * Records a pledge's enrollment status, and whether it was sent using the new certificate (RFC 8995 section 5.9.4).
     */
    public void status(List<Cert> peer, StatusReport report) {
        Optional<IssuedCertificate> used = validLdevid(peer);
        PledgeRecord known = pledges.find(used.map(IssuedCertificate::holder)
                        .orElseGet(() -> PledgeRecord.Key.of(manufacturers.identify(peer))))
                .orElseThrow(() ->
                        new PledgeRejectedException(Kind.UNKNOWN, "this device has not enrolled with this registrar"));
        Telemetry.log(SafeText.quoted(known.key().serial()), "enrollment", report);
        pledges.update(known, (sql, record) -> {
            if (!report.status() && MAY_ENROLL.contains(record.state())) {
                return record.in(
                        State.ENROLLMENT_FAILED,
                        "the pledge reported: " + report.reason().orElse("(no reason)"));
            }
            return report.status() && record.state() == State.ENROLLED
                    ? record.in(
                            State.ONBOARDED,
                            used.isPresent()
                                    ? "its LDevID is in use"
                                    : "the device reported success, but did not authenticate with its LDevID")
                    : record;
        });
    }

    /** Empty unless the peer's certificate is a valid LDevID issued by this domain. */
    public Optional<IssuedCertificate> validLdevid(List<Cert> peer) {
        return peer.stream()
                .findFirst()
                .flatMap(certificates::find)
                .filter(found -> found.kind() == IssuedCertificate.Kind.LDEVID && found.isValidAt(clock.instant()));
    }

    /** The manufacturer of a peer that has a valid LDevID or a trusted IDevID. */
    Optional<String> manufacturerOf(List<Cert> peer) {
        Optional<PledgeRecord> enrolled = validLdevid(peer).flatMap(ldevid -> pledges.find(ldevid.holder()));
        try {
            return enrolled.map(PledgeRecord::manufacturer)
                    .or(() -> Optional.of(
                            manufacturers.identify(peer).manufacturer().name()));
        } catch (PledgeRejectedException untrusted) {
            return Optional.empty();
        }
    }

    private void requireAdmitted(PledgeRecord record) {
        if (record.state() == State.VOUCHER_ACCEPTED) {
            throw new PledgeRejectedException(
                    Kind.PENDING, "the device's audit log has not been fetched from the MASA yet");
        }
        requireNotBarred(record);
        if (!MAY_ENROLL.contains(record.state())
                || record.admittedAt()
                        .filter(since -> clock.instant().isBefore(since.plus(ADMISSION_VALIDITY)))
                        .isEmpty()) {
            throw new PledgeRejectedException(
                    Kind.FORBIDDEN,
                    "a pledge may enroll only after it has recently accepted a voucher and reported that in its voucher status");
        }
    }

    /**
     * In database format 1, onboarding did not revoke earlier LDevIDs, so an LDevID from before the latest onboarding
     * may still be valid.
     */
    private static void requireRenewable(IssuedCertificate current, PledgeRecord record) {
        if (current.revoked().isPresent()) {
            throw new PledgeRejectedException(Kind.FORBIDDEN, "the LDevID has been revoked");
        }
        requireNotBarred(record);
        if (current.replaced()
                && record.admittedAt()
                        .filter(since -> since.isAfter(current.issuedAt().plusSeconds(1)))
                        .isPresent()) {
            throw new PledgeRejectedException(
                    Kind.FORBIDDEN, "the device has onboarded again since this LDevID was issued");
        }
    }

    static void requireNotBarred(PledgeRecord record) {
        if (record.ruling() == PledgeRecord.Ruling.DENIED) {
            throw Admission.denied();
        } else if (record.audit().objects()) {
            throw new PledgeRejectedException(
                    Kind.NOT_ACCEPTABLE,
                    "this device is on hold because of its audit log, and needs the operator's approval");
        }
    }

    static CertificateRequest read(Supplier<CertificateRequest> asked, List<String> names) {
        CertificateRequest request = PledgeRejectedException.from(asked);
        if (request.subject()
                .serialNumber()
                .filter(serial -> !names.contains(serial))
                .isPresent()) {
            throw new PledgeRejectedException(
                    Kind.FORBIDDEN, "the request's subject has another device's serial number");
        }
        return request;
    }

    /** Some pledges re-enroll with their IDevID. Where that is allowed, they must still have a valid LDevID. */
    private Optional<IssuedCertificate> ldevidBehindIdevid(List<Cert> peer) {
        Identity pledge;
        try {
            pledge = manufacturers.identify(peer);
        } catch (PledgeRejectedException noIdevid) {
            return Optional.empty();
        }
        if (!pledge.manufacturer().reenrollsWithIdevid()) {
            return Optional.empty();
        }
        manufacturers.requireNotRevoked(pledge);
        return certificates.of(PledgeRecord.Key.of(pledge)).stream()
                .filter(each -> each.isValidAt(clock.instant()))
                .findFirst();
    }
}
