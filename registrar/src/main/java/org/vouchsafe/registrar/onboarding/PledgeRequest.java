package org.vouchsafe.registrar.onboarding;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyPurpose;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.registrar.ca.Issuer;
import org.vouchsafe.registrar.ca.Trust;
import org.vouchsafe.registrar.manufacturer.Identity;
import org.vouchsafe.registrar.manufacturer.PledgeRejectedException;
import org.vouchsafe.registrar.pledges.Agents;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Assertion;
import org.vouchsafe.voucher.DateTime;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.IdevidIssuer;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.Signer;
import org.vouchsafe.voucher.Structure;
import org.vouchsafe.voucher.VoucherData;
import org.vouchsafe.voucher.prm.AgentSignedData;

/** A pledge's request that has passed the registrar's own checks (RFC 8995 sections 5.2 and 5.5). */
final class PledgeRequest {
    private final Identity pledge;
    private final Artifact artifact;

    /** The certificate chain of the agent that carried the request, or empty for a direct request. */
    private final List<Cert> agent;

    private PledgeRequest(Identity pledge, Artifact artifact, List<Cert> agent) {
        this.agent = agent;
        this.pledge = pledge;
        this.artifact = artifact;
    }

    /**
     * Checks a request that the pledge sent over its own connection.
     *
     * @param own the registrar certificate presented on that connection
     */
    static PledgeRequest direct(Identity pledge, Artifact artifact, Cert own) {
        requireFrom(pledge, artifact);
        VoucherData data = artifact.data();
        // The example requests in the JWS voucher draft have no assertion field, so it is optional for JWS.
        boolean asserted =
                data.get(Leaf.ASSERTION).map(Assertion.PROXIMITY::equals).orElse(artifact.format() == Format.JWS);
        if (!asserted
                || data.proximityRegistrar().filter(named -> named.matches(own)).isEmpty()) {
            throw new PledgeRejectedException(
                    PledgeRejectedException.Kind.UNAUTHENTICATED,
                    "the request does not assert proximity to this registrar's certificate");
        }
        return new PledgeRequest(pledge, artifact, List.of());
    }

    /**
     * Checks a request that an agent carried (BRSKI-PRM section 7.3).
     *
     * @param own this registrar's certificate. The agent has to have given the pledge either this or the
     *     certificate of another registrar of this domain
     */
    static PledgeRequest carried(
            Identity pledge, Artifact artifact, Cert own, Agents agents, Issuer issuer, Trust trust) {
        requireFrom(pledge, artifact);
        Cert given = artifact.data()
                .get(Leaf.AGENT_PROVIDED_PROXIMITY_REGISTRAR_CERT)
                .orElseThrow(() -> new MalformedException("agent-provided-proximity-registrar-cert is missing"));
        if (!given.equals(own)
                && !(given.hasPurpose(KeyPurpose.CMC_RA)
                        && issuer.issuingCas().stream().anyMatch(given::isSignedBy))) {
            throw new VerificationException("the agent gave the pledge the certificate " + given
                    + ", which does not belong to a registrar of this domain");
        }
        AgentSignedData signed = AgentSignedData.read(artifact.data()
                .get(Leaf.AGENT_SIGNED_DATA)
                .orElseThrow(() -> new MalformedException("agent-signed-data is missing")));
        Cert agent = agents.requireByKeyId(signed.keyId()).certificate();
        signed.verify(agent, artifact.data().serialNumber());
        return new PledgeRequest(
                pledge,
                artifact,
                Stream.concat(Stream.of(agent), trust.above(agent).stream()).toList());
    }

    Identity pledge() {
        return pledge;
    }

    /** The serial number as written in the pledge's request. The voucher has to use the same form. */
    String serial() {
        return artifact.data().serialNumber();
    }

    /** An identifier shared by all copies of the request, for detecting replays. Empty unless an agent carried it. */
    Optional<Bytes> carriedName() {
        return agent.isEmpty() ? Optional.empty() : Optional.of(artifact.seal().name());
    }

    Format format() {
        return artifact.format();
    }

    /**
     * Wraps this request in the registrar's voucher request, with the serial number in the form that the pledge used.
     */
    Bytes wrap(Credential registrar, Instant now) {
        VoucherData data = VoucherData.request(artifact.data().serialNumber())
                .with(Leaf.CREATED_ON, DateTime.of(now))
                .with(Leaf.ASSERTION, agent.isEmpty() ? Assertion.PROXIMITY : Assertion.AGENT_PROXIMITY)
                .withOptional(Leaf.AGENT_SIGN_CERT, Optional.of(agent).filter(chain -> !chain.isEmpty()))
                .with(Leaf.IDEVID_ISSUER, IdevidIssuer.of(pledge.idevid()).value())
                .withOptional(Leaf.NONCE, artifact.data().get(Leaf.NONCE))
                .with(Leaf.PRIOR_SIGNED_VOUCHER_REQUEST, artifact.encoded());
        Bytes wrapped = Signer.registrar(registrar, pledge.chain()).sign(data, format());
        // It is stored until the audit log has been fetched with it.
        if (wrapped.length() > Artifact.MAX_BYTES) {
            throw new MalformedException(
                    "the request is too large: wrapped in the registrar's voucher request, it exceeds "
                            + Artifact.MAX_BYTES / 1024 + " KiB");
        }
        return wrapped;
    }

    private static void requireFrom(Identity pledge, Artifact artifact) {
        if (artifact.data().structure() != Structure.REQUEST) {
            throw new MalformedException("this is a voucher, not a voucher request");
        }
        Cert signer = artifact.seal().verify(List.of(pledge.idevid()), pledge.idevid()::equals);
        if (!signer.key().equals(pledge.idevid().key())) {
            throw new VerificationException("the request is signed by " + signer + ", not by this pledge's IDevID");
        }
        if (!pledge.names().contains(artifact.data().serialNumber())) {
            throw new VerificationException("the request is for "
                    + SafeText.quoted(artifact.data().serialNumber()) + ", but the IDevID is for " + pledge);
        }
    }
}
