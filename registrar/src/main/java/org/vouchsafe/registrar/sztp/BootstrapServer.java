package org.vouchsafe.registrar.sztp;

import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.UnavailableException;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.internal.Threads;
import org.vouchsafe.registrar.ca.LdevidProfile;
import org.vouchsafe.registrar.manufacturer.Identity;
import org.vouchsafe.registrar.manufacturer.PledgeRejectedException;
import org.vouchsafe.registrar.onboarding.OnboardingServices;
import org.vouchsafe.registrar.onboarding.SztpAdmission;
import org.vouchsafe.registrar.sztp.ProgressLog.Answer;
import org.vouchsafe.sztp.BootstrappingData;
import org.vouchsafe.sztp.ConveyedArtifact;
import org.vouchsafe.sztp.ConveyedInformation;
import org.vouchsafe.sztp.CsrOffer;
import org.vouchsafe.sztp.CsrRequest;
import org.vouchsafe.sztp.DataRequest;
import org.vouchsafe.sztp.KeyAlgorithms;
import org.vouchsafe.sztp.OnboardingInformation;
import org.vouchsafe.voucher.Artifact;

/** Answers {@code get-bootstrapping-data} (RFC 8572 section 7, RFC 9646). Calls fail with a {@link PledgeRejectedException}. */
public record BootstrapServer(
        SztpSettings settings,
        SztpAdmission admission,
        StagedDevices store,
        ReplyBudget budget,
        ProgressLog log,
        OwnershipVouchers vouchers,
        SelfRedirect self,
        OnboardingServices services,
        Executor workers) {

    /** The response to a device that is not refused. */
    public sealed interface Reply {
        record Data(BootstrappingData data) implements Reply {}

        /** The device has to repeat its request with a CSR. */
        record CsrWanted(CsrRequest request) implements Reply {}
    }

    /**
     * Responds to a request. The staged content, which can be large, is read only for an admitted device.
     *
     * @param host the Host header of the device's request
     * @param whenSent registers an action to run once the response has been sent or has failed
     */
    public CompletableFuture<Reply> answer(
            Identity device, DataRequest request, String host, Consumer<Runnable> whenSent) {
        Optional<Staged> staged = store.find(device);
        CompletableFuture<Reply> reply = CompletableFuture.completedFuture(device)
                .thenCompose(same -> {
                    admission.requireWanted(device);
                    Call call = new Call(
                            device,
                            request,
                            host,
                            staged.orElseThrow(BootstrapServer::nothingStaged),
                            settings.of(device.manufacturer().name()));
                    return proofFor(call).thenCompose(proof -> {
                        whenSent.accept(budget.take(call.staged.size()));
                        return answer(
                                call,
                                proof,
                                store.contentOf(call.staged.key()).orElseThrow(BootstrapServer::nothingStaged));
                    });
                });
        return reply.handleAsync(
                (settled, failure) -> {
                    try {
                        return admission.noting(device, () -> Threads.await(reply));
                    } catch (PledgeRejectedException rejection) {
                        staged.ifPresent(
                                found -> log.add(found.key(), Answer.REFUSED, admission.explain(device, rejection)));
                        throw rejection;
                    }
                },
                workers);
    }

    static PledgeRejectedException nothingStaged() {
        return new PledgeRejectedException(PledgeRejectedException.Kind.UNKNOWN, "nothing is staged for this device");
    }

    private record Call(
            Identity device, DataRequest request, String host, Staged staged, SztpSettings.Dialect dialect) {
        boolean needsSignature() {
            return request.signedDataPreferred() || dialect.sign() == SztpSettings.Sign.ALWAYS;
        }
    }

    /** The voucher and owner certificate for signing a device's data, or the reason why they are not available. */
    private record Proof(Optional<Ownership> ownership, String lack) {}

    /** A device that sends a nonce may have no clock, so try the MASA first and fall back to a loaded voucher. */
    private CompletableFuture<Proof> proofFor(Call call) {
        Optional<Bytes> nonce = call.request.nonce();
        if (!call.needsSignature() && call.dialect.sign() == SztpSettings.Sign.ON_REQUEST) {
            return CompletableFuture.completedFuture(new Proof(Optional.empty(), ""));
        } else if (nonce.isEmpty()) {
            return CompletableFuture.completedFuture(loaded(call, ""));
        }
        CompletableFuture<Artifact> fresh = CompletableFuture.completedFuture(call.device)
                .thenCompose(device -> admission.voucherFor(device, nonce.get(), workers));
        return fresh.handleAsync(
                (settled, failure) -> {
                    try {
                        return new Proof(
                                Optional.of(vouchers.check(
                                        Threads.await(fresh), OwnershipVouchers.Device.of(call.device), nonce)),
                                "");
                    } catch (VerificationException unfit) {
                        return loaded(call, "the MASA's voucher " + unfit.getMessage() + "; and ");
                    } catch (PledgeRejectedException | MalformedException refused) {
                        return loaded(call, refused.getMessage() + "; and ");
                    }
                },
                workers);
    }

    private Proof loaded(Call call, String before) {
        try {
            return new Proof(Optional.of(vouchers.loadedFor(OwnershipVouchers.Device.of(call.device))), "");
        } catch (VerificationException | UnavailableException none) {
            return new Proof(Optional.empty(), before + none.getMessage());
        }
    }

    private CompletableFuture<Reply> answer(Call call, Proof proof, Staged.Content content) {
        Optional<OnboardingInformation> onboarding = content.onboarding();
        // A redirect is the only unsigned data that a device accepts from a server that it does not trust.
        if (proof.ownership.isEmpty()
                && (onboarding.isPresent() ? call.needsSignature() : call.dialect.sign() == SztpSettings.Sign.ALWAYS)) {
            throw refusal("the device needs signed data, but " + proof.lack);
        }
        Optional<? extends ConveyedInformation> redirect = onboarding.isEmpty()
                ? Optional.of(content.information())
                : self.to(call.host)
                        .filter(here -> call.request.signedDataPreferred() && call.dialect.redirectsToSelf());
        if (redirect.isEmpty()) {
            return onboard(call, proof, new CertificatePlaces(onboarding.orElseThrow()), content.verbose());
        }
        admission.recordRedirect(call.device, proof.ownership.isPresent());
        return CompletableFuture.completedFuture(send(
                call,
                proof,
                new Staged.Content(redirect.get(), false),
                Answer.REDIRECTED,
                onboarding.isPresent() ? "to this server, which it can now trust" : "to the staged servers"));
    }

    /**
     * A CSR is requested in an unsigned error response, so none is requested from a device that does not trust this
     * connection (RFC 9646 section 4.1.4).
     */
    private CompletableFuture<Reply> onboard(Call call, Proof proof, CertificatePlaces places, boolean verbose) {
        DataRequest request = call.request;
        boolean certifies = !request.signedDataPreferred() && call.dialect.asksForCsr() && places.takeLdevid();
        Optional<CsrOffer> offer =
                request.csrOffer().filter(given -> given.formats().contains(CsrOffer.PKCS10));
        if (certifies && request.csr().isPresent()) {
            return admission
                    .recordOnboarding(call.device, request.csr().get())
                    .thenApplyAsync(
                            ldevid -> {
                                List<Cert> chain = services.trust().chainOf(ldevid);
                                return send(
                                        call,
                                        proof,
                                        new Staged.Content(
                                                places.fill(
                                                        chain, services.trust().anchors()),
                                                verbose),
                                        Answer.DATA_SENT,
                                        "with the LDevID " + ldevid.number().toString(16));
                            },
                            workers);
        } else if (certifies && offer.isPresent()) {
            log.add(call.staged.key(), Answer.CSR_REQUESTED, "");
            return CompletableFuture.completedFuture(new Reply.CsrWanted(csrRequest(call.device, offer.get())));
        } else if (places.needLdevid()) {
            throw refusal("the staged data contains {{ldevid}}, but "
                    + (certifies
                            ? "the device offers no PKCS#10 request"
                            : "no CSR can be requested: sztp.csr is off, or the device does not trust this server"));
        }
        admission.recordOnboarding(call.device);
        return CompletableFuture.completedFuture(send(
                call,
                proof,
                new Staged.Content(places.fill(List.of(), services.trust().anchors()), verbose),
                Answer.DATA_SENT,
                request.signedDataPreferred()
                        ? "without a redirect to this server, so the device will send no reports"
                        : "with no LDevID"));
    }

    /**
     * Requests a CSR for a new key of a type that the profile allows, or for the IDevID's own key if the device offers
     * no such type.
     */
    private CsrRequest csrRequest(Identity device, CsrOffer offer) {
        LdevidProfile profile = services.profiles().of(device.manufacturer().name());
        Optional<Bytes> algorithm = KeyAlgorithms.ALL.stream()
                .filter(profile::allows)
                .flatMap(type -> offer.keyAlgorithms().stream()
                        .filter(offered -> KeyAlgorithms.typeOf(offered).equals(Optional.of(type))))
                .findFirst();
        return new CsrRequest(algorithm, CsrOffer.PKCS10, Optional.empty());
    }

    private Reply send(Call call, Proof proof, Staged.Content content, Answer answer, String note) {
        ConveyedArtifact.ContentType type = call.dialect.contentType();
        ConveyedInformation information = content.information();
        boolean verbose = content.verbose();
        BootstrappingData data = proof.ownership
                .map(ownership -> ownership.sign(information, type, verbose))
                .orElseGet(() -> new BootstrappingData(
                        ConveyedArtifact.unsigned(information, type), Optional.empty(), Optional.empty(), verbose));
        log.add(
                call.staged.key(),
                answer,
                (proof.ownership.isPresent() ? "signed, " : "unsigned, ")
                        + note
                        + (proof.lack.isEmpty() ? "" : "; " + proof.lack));
        return new Reply.Data(data);
    }

    private static PledgeRejectedException refusal(String reason) {
        return new PledgeRejectedException(PledgeRejectedException.Kind.FORBIDDEN, reason);
    }
}
