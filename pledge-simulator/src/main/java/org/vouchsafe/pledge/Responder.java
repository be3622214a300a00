package org.vouchsafe.pledge;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Csr;
import org.vouchsafe.crypto.KeyPurpose;
import org.vouchsafe.crypto.SigningKey;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.envelope.Seal;
import org.vouchsafe.voucher.Assertion;
import org.vouchsafe.voucher.DateTime;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.Nonce;
import org.vouchsafe.voucher.Signer;
import org.vouchsafe.voucher.VoucherData;
import org.vouchsafe.voucher.prm.AgentSignedData;
import org.vouchsafe.voucher.prm.EnrollRequest;
import org.vouchsafe.voucher.prm.EnrollResponse;
import org.vouchsafe.voucher.prm.Signed;
import org.vouchsafe.voucher.prm.SignedStatus;
import org.vouchsafe.voucher.prm.Trigger;
import org.vouchsafe.voucher.prm.WrappedCas;

/**
 * A pledge in responder mode, which receives requests from an agent and opens no connections (BRSKI-PRM section 7). A
 * {@link MalformedException} means bad input from the agent, and a {@link VerificationException} means a failed
 * security check.
 */
final class Responder {
    private final Profile profile;
    private final VoucherChecks checks;
    private final Consumer<Enrolled> whenEnrolled;
    private Optional<Offer> offer = Optional.empty();
    private Optional<SigningKey> newKey = Optional.empty();
    private Optional<Imprint> imprint = Optional.empty();
    private List<Cert> domainCas = List.of();
    private Optional<Enrolled> enrolled = Optional.empty();
    private String progress = "factory-default";

    /** The latest trigger. Its registrar certificate is trusted only provisionally. */
    private record Offer(Cert registrar, Nonce nonce, Instant agentTime, long receivedAt) {}

    Responder(Profile profile, Consumer<Enrolled> whenEnrolled) {
        this.profile = profile;
        this.whenEnrolled = whenEnrolled;
        checks = new VoucherChecks(profile);
    }

    synchronized Bytes voucherRequest(Bytes body) {
        requireUnconfigured();
        Trigger trigger = Trigger.decode(body);
        Offer latest = new Offer(
                trigger.registrar(),
                Nonce.random(),
                AgentSignedData.read(trigger.agentSignedData()).createdOn().instant(),
                System.nanoTime());
        offer = Optional.of(latest);
        imprint = Optional.empty();
        domainCas = List.of();
        profile.observer()
                .step("was triggered by an agent of " + trigger.registrar() + ", and gave it a voucher request");
        return kept(
                "pledge-request.vjj",
                Signer.pledge(profile.idevid())
                        .sign(
                                VoucherData.request(profile.serial())
                                        .with(Leaf.ASSERTION, Assertion.AGENT_PROXIMITY)
                                        .with(Leaf.CREATED_ON, now())
                                        .with(Leaf.NONCE, latest.nonce)
                                        .with(Leaf.AGENT_PROVIDED_PROXIMITY_REGISTRAR_CERT, trigger.registrar())
                                        .with(Leaf.AGENT_SIGNED_DATA, trigger.agentSignedData()),
                                Format.JWS));
    }

    /**
     * The key stays the same until it is certified, so that a repeated trigger does not invalidate a request that is in
     * progress.
     */
    synchronized Bytes enrollRequest(Bytes body) {
        requireUnconfigured();
        if (!Json.read(body)
                .asMembers("the trigger")
                .get("enroll-type")
                .equals(Trigger.ENROLLMENT.get("enroll-type"))) {
            throw new MalformedException("enroll-type has to be enroll-generic-cert");
        }
        newKey = newKey.or(() -> Optional.of(profile.newKey()));
        profile.observer().step("gave the agent a request for an LDevID");
        return kept(
                "enroll-request.json",
                EnrollRequest.sign(
                        Csr.create(profile.idevid().certificate().subject(), newKey.orElseThrow()),
                        now(),
                        profile.idevid()));
    }

    synchronized Bytes takeVoucher(Bytes voucher) {
        try {
            Offer held =
                    offer.orElseThrow(() -> new VerificationException("this device has not created a voucher request"));
            Imprint accepted = checks.accept(kept("voucher.vjj", voucher), Format.JWS, held.nonce);
            List<Seal> seals = accepted.voucher().envelope().seals();
            if (seals.size() != 2) {
                throw new VerificationException("the voucher has " + seals.size()
                        + " signatures, but needs two: the MASA's and the registrar's");
            }
            List<Cert> carried = seals.get(1).carried();
            checks.requirePinned(
                    accepted,
                    Stream.concat(Stream.of(held.registrar), carried.stream()).toList());
            requireRegistrar(accepted, seals.get(1));
            imprint = Optional.of(accepted);
            return status(
                    SignedStatus.VOUCHER,
                    "voucher-success",
                    "verified the voucher and its countersignature: it pins " + accepted.pin(),
                    profile.idevid());
        } catch (MalformedException | VerificationException e) {
            return failure(SignedStatus.VOUCHER, "voucher-error", "the voucher was not accepted", e);
        }
    }

    synchronized void takeCaCertificates(Bytes body) {
        Signed wrapped = Signed.read(body);
        requireRegistrar(
                imprint.orElseThrow(() -> new VerificationException("no voucher has been accepted")), wrapped.seal());
        List<Cert> cas = WrappedCas.in(wrapped);
        List<Cert> anchors = Stream.concat(
                        cas.stream().filter(Cert::isSelfIssued),
                        imprint.get().voucher().data().get(Leaf.PINNED_DOMAIN_CERT).stream())
                .toList();
        for (Cert ca : cas) {
            if (!profile.pathsTo(anchors).toAnchor(ca, cas).leaf().isCa()) {
                throw new VerificationException(ca + " is not a CA");
            }
        }
        domainCas = enrolled.isEmpty() ? cas : domainCas;
        profile.observer().step("installed the domain's CAs");
    }

    synchronized Bytes takeLdevid(Bytes body) {
        try {
            if (imprint.isEmpty() || newKey.isEmpty() || domainCas.isEmpty()) {
                throw new VerificationException(
                        "the certificate arrived before the voucher, the CA certificates or the enrollment request");
            }
            Credential ldevid = Enrolling.ldevid(profile, newKey.get(), EnrollResponse.certificates(body), domainCas);
            if (enrolled.isEmpty()) {
                enrolled = Optional.of(new Enrolled(imprint.get(), ldevid, domainCas));
                whenEnrolled.accept(enrolled.get());
            }
            return status(
                    SignedStatus.ENROLLMENT,
                    "enroll-success",
                    "the LDevID is in use: signed the enrollment status as " + ldevid.certificate(),
                    ldevid);
        } catch (MalformedException | VerificationException e) {
            return failure(SignedStatus.ENROLLMENT, "enroll-error", "the certificate was not accepted", e);
        }
    }

    /**
     * The agent is verified only once the device has the domain's CA certificates. Before that, it has no trust anchor
     * for the agent.
     */
    synchronized Bytes answerQuery(Bytes body) {
        Signed query = Signed.read(body);
        List<Cert> agent = query.signerChain();
        if (!domainCas.isEmpty()) {
            profile.pathsTo(domainCas).toAnchor(agent.get(0), agent);
        }
        String type = query.payload().require("status-type").asText("status-type");
        if (!query.payload().require("serial-number").equals(Item.of(profile.serial()))
                || !Set.of("bootstrap", "operation").contains(type)) {
            throw new MalformedException(
                    "the query is for another device, or its status-type is not bootstrap or operation");
        }
        Credential signer = enrolled.map(Enrolled::ldevid).orElse(profile.idevid());
        if (type.equals("operation")) {
            return SignedStatus.OPERATION.sign(
                    Optional.of("this simulated device connects to no service"), "connect-error", signer);
        }
        return SignedStatus.BOOTSTRAP.sign(
                Optional.of(progress).filter(state -> state.endsWith("error")), progress, signer);
    }

    /** Every device in the domain chains to the pinned CA, but only a registrar may sign on behalf of the domain. */
    private void requireRegistrar(Imprint accepted, Seal seal) {
        Cert signer = seal.verify(List.of());
        checks.requirePinned(accepted, seal.carried());
        if (!signer.hasPurpose(KeyPurpose.CMC_RA)
                && offer.filter(held -> held.registrar.key().equals(signer.key()))
                        .isEmpty()) {
            throw new VerificationException(signer + " belongs to the domain, but is not a registrar certificate");
        }
    }

    private void requireUnconfigured() {
        if (enrolled.isPresent()) {
            throw new VerificationException(
                    "this device has already joined a domain, and can be onboarded again only after a factory reset");
        }
    }

    private Bytes status(SignedStatus kind, String state, String step, Credential signer) {
        progress = enrolled.isPresent() ? "enroll-success" : state;
        profile.observer().step(step);
        return kind.sign(Optional.empty(), state, signer);
    }

    /**
     * The caller may be an impostor, so it is not told which check failed. An enrolled device never signs a failure
     * report, because anyone could provoke one, and a registrar would then revoke the LDevID.
     */
    private Bytes failure(SignedStatus kind, String state, String reason, RuntimeException cause) {
        requireUnconfigured();
        progress = state;
        profile.observer().step(reason + ": " + cause.getMessage());
        return kind.sign(Optional.of(reason), state, profile.idevid());
    }

    /** A device without a clock uses the agent's timestamp plus the time elapsed since it arrived. */
    private DateTime now() {
        return DateTime.of(profile.now()
                .or(() -> offer.map(held -> held.agentTime.plusNanos(System.nanoTime() - held.receivedAt)))
                .orElse(Instant.EPOCH));
    }

    private Bytes kept(String name, Bytes artifact) {
        profile.observer().artifact(name, artifact);
        return artifact;
    }
}
