package org.vouchsafe.registrar.onboarding;

import java.time.InstantSource;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.RevocationReason;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.envelope.Jws;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.registrar.ca.CertificateRequest;
import org.vouchsafe.registrar.manufacturer.Identity;
import org.vouchsafe.registrar.manufacturer.PledgeRejectedException;
import org.vouchsafe.registrar.pledges.Agents;
import org.vouchsafe.registrar.pledges.CarriedObjects;
import org.vouchsafe.registrar.pledges.LoadedVouchers;
import org.vouchsafe.registrar.pledges.PledgeRecord;
import org.vouchsafe.registrar.pledges.Pledges;
import org.vouchsafe.registrar.pledges.Revocations;
import org.vouchsafe.registrar.pledges.State;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Assertion;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.message.StatusReport;
import org.vouchsafe.voucher.prm.EnrollRequest;
import org.vouchsafe.voucher.prm.Signed;
import org.vouchsafe.voucher.prm.SignedStatus;
import org.vouchsafe.voucher.prm.WrappedCas;

/**
 * Handles requests from an agent (BRSKI-PRM sections 7.3 to 7.10). TLS authenticates the agent, and the signature on
 * each object identifies the pledge. Calls fail with a {@link PledgeRejectedException}.
 */
public final class AgentOnboarding {
    private final OnboardingServices services;
    private final Agents agents;
    private final Pledges pledges;
    private final Supplier<Credential> own;
    private final InstantSource clock;

    public AgentOnboarding(
            OnboardingServices services,
            Agents agents,
            Pledges pledges,
            Supplier<Credential> own,
            InstantSource clock) {
        this.services = services;
        this.agents = agents;
        this.pledges = pledges;
        this.own = own;
        this.clock = clock;
    }

    /** Whether a request for a voucher is one that an agent has carried. */
    public static boolean isCarried(Bytes body, Format format) {
        try {
            return format == Format.JWS
                    && Artifact.readDespiteFaults(body, format)
                            .data()
                            .get(Leaf.ASSERTION)
                            .equals(Optional.of(Assertion.AGENT_PROXIMITY));
        } catch (MalformedException unreadable) {
            return false;
        }
    }

    /**
     * Returns the countersigned voucher. The LDevID is issued before the pledge can report its voucher status, so the
     * audit log is checked now.
     */
    public CompletableFuture<Bytes> voucher(List<Cert> client, Bytes body) {
        agents.require(client);
        Credential registrar = own.get();
        Artifact artifact = PledgeRejectedException.from(() -> Artifact.read(body, Format.JWS));
        // Nothing may be recorded against the pledge that the request claims to be from until the signature is
        // verified.
        PledgeRejectedException.from(() -> artifact.seal().verify(List.of()));
        Identity pledge = services.manufacturers().identify(artifact.seal().carried());
        // A replay is the agent's fault, so it is not recorded against the pledge either.
        pledges.read(pledge, (sql, record) -> {
            VoucherRelay.requireUnused(sql, artifact.seal().name(), record);
            return record;
        });
        PledgeRequest request = services.relay()
                .noting(
                        pledge,
                        () -> PledgeRequest.carried(
                                pledge,
                                artifact,
                                registrar.certificate(),
                                agents,
                                services.issuer(),
                                services.trust()));
        return services.relay()
                .obtain(request, registrar, List.of(Format.JWS))
                .thenCompose(voucher -> services.telemetry()
                        .voucherStatus(pledge, StatusReport.success())
                        .thenApply(judged -> countersign(voucher, registrar)));
    }

    public CompletableFuture<Cert> enroll(List<Cert> client, Bytes body) {
        agents.require(client);
        EnrollRequest request = PledgeRejectedException.from(() -> EnrollRequest.read(body));
        Supplier<CertificateRequest> asked =
                () -> CertificateRequest.pkcs10(request.csr()).usableOnce(EnrollRequest.nameOf(body));
        return services.enrollment().validLdevid(request.signerChain()).isPresent()
                ? services.enrollment().reenroll(request.signerChain(), asked)
                : services.enrollment().enroll(request.signerChain(), asked);
    }

    public Bytes caCertificates(List<Cert> client) {
        agents.require(client);
        return Signed.sign(WrappedCas.payload(services.trust().certificates()), own.get());
    }

    /**
     * Processes a signed status report. A failure revokes the pledge's LDevIDs, so that the agent is not left holding a
     * valid certificate that the pledge did not accept.
     */
    public void status(List<Cert> client, SignedStatus kind, Bytes body) {
        agents.require(client);
        Signed signed = PledgeRejectedException.from(() -> Signed.read(body));
        List<Cert> signer = PledgeRejectedException.from(signed::signerChain);
        StatusReport report = PledgeRejectedException.from(() -> kind.in(signed));
        if (kind == SignedStatus.ENROLLMENT && report.status()) {
            if (services.enrollment().validLdevid(signer).isEmpty()) {
                throw new PledgeRejectedException(
                        PledgeRejectedException.Kind.UNKNOWN,
                        "a report of successful enrollment has to be signed with a valid LDevID");
            }
            services.enrollment().status(signer, report);
            return;
        }
        Identity pledge = services.manufacturers().identify(signer);
        PledgeRecord known = pledges.find(PledgeRecord.Key.of(pledge))
                .filter(record -> record.admittedAt().isPresent()
                        || record.state() == State.VOUCHER_ACCEPTED
                        || record.state() == State.HELD)
                .orElseThrow(() -> new PledgeRejectedException(
                        PledgeRejectedException.Kind.UNKNOWN,
                        "this registrar has not delivered a voucher for this device"));
        Telemetry.log(pledge.toString(), Values.word(kind), report);
        if (report.status()) {
            return;
        }
        pledges.update(known, (sql, record) -> {
            boolean underWay = EnumSet.of(State.VOUCHER_ACCEPTED, State.ADMITTED, State.ENROLLED)
                    .contains(record.state());
            if (underWay && CarriedObjects.wasTaken(sql, signed.seal().name())) {
                throw new PledgeRejectedException(
                        PledgeRejectedException.Kind.FORBIDDEN,
                        "this report was already submitted for an earlier attempt");
            }
            CarriedObjects.take(sql, signed.seal().name());
            if (!underWay) {
                return record;
            }
            Revocations.revokeAll(sql, record.key(), RevocationReason.CESSATION_OF_OPERATION, clock.instant());
            if (kind == SignedStatus.VOUCHER) {
                LoadedVouchers.markRejected(sql, pledge, record);
            }
            return record.in(
                    kind == SignedStatus.VOUCHER ? State.VOUCHER_REJECTED : State.ENROLLMENT_FAILED,
                    "the pledge reported: " + report.reason().orElse("(no reason)"));
        });
    }

    /**
     * The countersignature includes the registrar's certificate and its CAs up to, but not including, the pinned
     * certificate.
     */
    private static Bytes countersign(Artifact voucher, Credential registrar) {
        List<Cert> chain = Stream.concat(
                        Stream.of(registrar.certificate()),
                        registrar.chain().stream()
                                .takeWhile(
                                        each -> voucher.data().pins().stream().noneMatch(pin -> pin.matches(each)))
                                .skip(1))
                .toList();
        return Jws.countersign(voucher.encoded(), registrar.key(), chain);
    }
}
