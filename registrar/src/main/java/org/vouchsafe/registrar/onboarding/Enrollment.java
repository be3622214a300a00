package org.vouchsafe.registrar.onboarding;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.time.InstantSource;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiFunction;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Csr;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.registrar.manufacturer.Identity;
import org.vouchsafe.registrar.manufacturer.Manufacturers;
import org.vouchsafe.registrar.manufacturer.PledgeRejectedException;
import org.vouchsafe.registrar.manufacturer.PledgeRejectedException.Kind;
import org.vouchsafe.registrar.pledges.Ldevids;
import org.vouchsafe.registrar.pledges.PledgeRecord;
import org.vouchsafe.registrar.pledges.Pledges;
import org.vouchsafe.registrar.pledges.State;
import org.vouchsafe.server.store.Sql;
import org.vouchsafe.voucher.message.StatusReport;

/** Who gets an LDevID (RFC 7030 section 4.2, RFC 8995 section 5.9). Calls fail with a {@link PledgeRejectedException}. */
public final class Enrollment {
    /** After this a pledge has to show a voucher again, since it may have changed hands. */
    private static final Duration ADMISSION_LASTS = Duration.ofDays(7);
    /** A pledge whose reply was lost may ask again. */
    private static final Set<State> MAY_ENROLL = EnumSet.of(State.ADMITTED, State.ENROLLED, State.ENROLLMENT_FAILED);

    private final Manufacturers manufacturers;
    private final Pledges pledges;
    private final Ldevids ldevids;
    private final DomainCa ca;
    private final Admission admission;
    private final Telemetry telemetry;
    private final InstantSource clock;

    public Enrollment(
            Manufacturers manufacturers,
            Pledges pledges,
            Ldevids ldevids,
            DomainCa ca,
            Admission admission,
            Telemetry telemetry,
            InstantSource clock) {
        this.admission = admission;
        this.manufacturers = manufacturers;
        this.pledges = pledges;
        this.ldevids = ldevids;
        this.ca = ca;
        this.telemetry = telemetry;
        this.clock = clock;
    }

    /** For a peer that has shown its IDevID. */
    public CompletableFuture<Cert> enroll(List<Cert> peer, Bytes request) {
        Identity pledge = manufacturers.identify(peer);
        admission.admitIfFromCloud(pledge);
        PledgeRecord known = pledges.find(PledgeRecord.Key.of(pledge))
                .orElseThrow(() -> new PledgeRejectedException(
                        Kind.FORBIDDEN, "only a pledge that has accepted a voucher may enroll"));
        Csr csr = read(request, known);
        // The report is only the pledge's word, so for a pledge that makes none its wish to enroll can stand in.
        boolean implied =
                known.state() == State.VOUCHER_SENT && !pledge.manufacturer().reportsVoucherStatus();
        return (implied ? telemetry.voucherStatus(pledge, StatusReport.success()) : telemetry.audit(pledge, known))
                .thenApply(
                        judged -> issue(judged, DomainCa.nameOf(judged), csr, (sql, record) -> whyNotAdmitted(record)));
    }

    /** For a peer that has shown a valid LDevID. The new one has the same subject. */
    public Cert reenroll(List<Cert> peer, Bytes request) {
        Ldevids.Ldevid current = validLdevid(peer)
                .or(() -> ldevidBehindIdevid(peer))
                .orElseThrow(() -> new PledgeRejectedException(
                        peer.isEmpty() ? Kind.UNAUTHENTICATED : Kind.FORBIDDEN,
                        "present a valid LDevID of this domain"));
        PledgeRecord known = pledges.find(current.pledge()).orElseThrow();
        Csr csr = read(request, known);
        if (!csr.subject().equals(current.certificate().subject())
                && !csr.subject().equals(current.requestedSubject())) {
            throw new PledgeRejectedException(
                    Kind.FORBIDDEN, "the request's subject has to be that of the current certificate");
        }
        return issue(
                known,
                current.certificate().subject(),
                csr,
                (sql, record) -> Ldevids.find(sql, current.certificate())
                                .flatMap(Ldevids.Ldevid::revokedAt)
                                .isPresent()
                        ? Optional.of(new PledgeRejectedException(Kind.FORBIDDEN, "the LDevID has been revoked"))
                        : whyBarred(record));
    }

    /** Records a pledge's word on its enrollment, and whether it came with the new certificate (RFC 8995 section 5.9.4). */
    public void status(List<Cert> peer, StatusReport report) {
        Optional<Ldevids.Ldevid> used = validLdevid(peer);
        PledgeRecord known = pledges.find(used.map(Ldevids.Ldevid::pledge)
                        .orElseGet(() -> PledgeRecord.Key.of(manufacturers.identify(peer))))
                .orElseThrow(() -> new PledgeRejectedException(Kind.UNKNOWN, "this device has not enrolled here"));
        Telemetry.log(SafeText.quoted(known.key().serial()), "enrollment", report);
        pledges.update(known, (sql, record) -> {
            if (!report.status() && MAY_ENROLL.contains(record.state())) {
                return record.in(
                        State.ENROLLMENT_FAILED,
                        "the pledge says: " + report.reason().orElse("(no reason)"));
            }
            return report.status() && record.state() == State.ENROLLED
                    ? record.in(
                            State.ONBOARDED,
                            used.isPresent() ? "its LDevID is in use" : "it reported success, but not with its LDevID")
                    : record;
        });
    }

    /** The objection is raised inside the write, so that no denial or revocation can slip between check and record. */
    private Cert issue(
            PledgeRecord known,
            Name subject,
            Csr csr,
            BiFunction<Sql, PledgeRecord, Optional<PledgeRejectedException>> objection) {
        Cert certificate = ca.certify(subject, csr.key());
        AtomicReference<Optional<PledgeRejectedException>> raised = new AtomicReference<>(Optional.empty());
        pledges.update(known, (sql, record) -> {
            raised.set(objection.apply(sql, record));
            if (requireNonNull(raised.get()).isPresent()) {
                return record;
            }
            Ldevids.add(sql, record.key(), certificate, csr.subject());
            return MAY_ENROLL.contains(record.state())
                    ? record.in(State.ENROLLED, "waiting for its enrollment status")
                    : record;
        });
        requireNonNull(raised.get()).ifPresent(rejection -> {
            throw rejection;
        });
        return certificate;
    }

    private Optional<PledgeRejectedException> whyNotAdmitted(PledgeRecord record) {
        if (record.state() == State.VOUCHER_ACCEPTED) {
            return Optional.of(new PledgeRejectedException(Kind.PENDING, "its audit log has yet to be fetched"));
        }
        boolean admitted = MAY_ENROLL.contains(record.state())
                && record.admittedAt()
                        .filter(since -> clock.instant().isBefore(since.plus(ADMISSION_LASTS)))
                        .isPresent();
        return whyBarred(record)
                .or(() -> admitted
                        ? Optional.empty()
                        : Optional.of(new PledgeRejectedException(
                                Kind.FORBIDDEN,
                                "only a pledge that has just accepted a voucher, and said so, may enroll")));
    }

    private static Optional<PledgeRejectedException> whyBarred(PledgeRecord record) {
        if (record.ruling() == PledgeRecord.Ruling.DENIED) {
            return Optional.of(Admission.denied());
        }
        return record.audit().objects()
                ? Optional.of(new PledgeRejectedException(
                        Kind.NOT_ACCEPTABLE, "this device is held for the operator because of its audit log"))
                : Optional.empty();
    }

    private Csr read(Bytes request, PledgeRecord pledge) {
        Csr csr = PledgeRejectedException.from(() -> DomainCa.readRequest(request));
        if (csr.hasChallengePassword()) {
            throw new PledgeRejectedException(
                    Kind.MALFORMED,
                    "leave out challengePassword: it binds to tls-unique, which cannot be checked here");
        }
        if (csr.subject()
                .serialNumber()
                .filter(serial -> !manufacturers
                        .namesOf(pledge.manufacturer(), pledge.key().serial())
                        .contains(serial))
                .isPresent()) {
            throw new PledgeRejectedException(Kind.FORBIDDEN, "the request names another device's serial number");
        }
        return csr;
    }

    Optional<Ldevids.Ldevid> validLdevid(List<Cert> peer) {
        return peer.stream().findFirst().flatMap(ldevids::find).filter(this::isValid);
    }

    /** Some pledges re-enroll with their IDevID. Where that is allowed, they must still have a valid LDevID. */
    private Optional<Ldevids.Ldevid> ldevidBehindIdevid(List<Cert> peer) {
        try {
            return Optional.of(manufacturers.identify(peer))
                    .filter(pledge -> pledge.manufacturer().reenrollsWithIdevid())
                    .flatMap(pledge -> ldevids.of(PledgeRecord.Key.of(pledge)).stream()
                            .filter(this::isValid)
                            .findFirst());
        } catch (PledgeRejectedException noIdevid) {
            return Optional.empty();
        }
    }

    private boolean isValid(Ldevids.Ldevid ldevid) {
        return ldevid.revokedAt().isEmpty() && ldevid.certificate().isValidAt(clock.instant());
    }
}
