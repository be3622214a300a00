package org.vouchsafe.masa.issuance;

import static org.vouchsafe.masa.issuance.Findings.demand;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.PathBuilder;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.VerifiedPath;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.voucher.Assertion;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.VoucherData;
import org.vouchsafe.voucher.prm.AgentSignedData;

/**
 * The checks that replace the proximity check when a registrar-agent carried the pledge's request (BRSKI-PRM section
 * 7.3.1). Two certificates are in the same domain if their signatures lead to a CA in the registrar's verified path.
 * Equal names never count.
 */
final class AgentEvidence {
    private final VoucherData pledge;
    private final RegistrarRequest outer;
    private final VerifiedPath domain;
    private final Instant now;

    AgentEvidence(VoucherData pledge, RegistrarRequest outer, VerifiedPath domain, Instant now) {
        this.pledge = pledge;
        this.outer = outer;
        this.domain = domain;
        this.now = now;
    }

    /** Empty if any of the checks failed. */
    Optional<Claim.Presence> presence(Findings findings) {
        Optional<List<Cert>> agent = findings.establish(Check.AGENT_DATA, this::agentWhoSigned);
        Optional<VerifiedPath> agentPath =
                agent.flatMap(chain -> findings.establish(Check.AGENT_DOMAIN, () -> pathOf(chain)));
        Optional<Cert> common = findings.establish(Check.PROXIMITY, this::commonCa);
        return agentPath
                .flatMap(sound -> common)
                .map(ca -> new Claim.Presence(Assertion.AGENT_PROXIMITY, Optional.empty(), Optional.of(ca)));
    }

    private List<Cert> agentWhoSigned() {
        List<Cert> chain = outer.data()
                .get(Leaf.AGENT_SIGN_CERT)
                .filter(given -> !given.isEmpty())
                .orElseThrow(() -> new VerificationException("the registrar's request has no agent-sign-cert"));
        Bytes data = pledge.get(Leaf.AGENT_SIGNED_DATA)
                .orElseThrow(() -> new VerificationException("the pledge's request has no agent-signed-data"));
        AgentSignedData.read(data).verify(chain.get(0), outer.serial());
        return chain;
    }

    /** The agent has to be valid now, and not merely when it says that it signed. */
    private VerifiedPath pathOf(List<Cert> agent) {
        return PathBuilder.at(now, domain.certificates())
                .toAnchor(
                        agent.get(0),
                        Stream.concat(agent.stream(), outer.certificates().stream())
                                .toList());
    }

    /**
     * Returns the lowest CA in the signer's path with which the pledge can validate the registrar certificate that the
     * agent gave it. Anyone can cross-certify another domain's CA, so certificates from the request are used as
     * intermediates only when the path ends at an owner's trust anchor.
     */
    private Cert commonCa() {
        Cert given = pledge.get(Leaf.AGENT_PROVIDED_PROXIMITY_REGISTRAR_CERT)
                .orElseThrow(() -> new VerificationException(
                        "the pledge's request has no agent-provided-proximity-registrar-cert"));
        List<Cert> cas = domain.certificates().stream().filter(Cert::isCa).toList();
        demand(
                !cas.isEmpty(),
                () -> "the request carries no CA that links its signer " + domain.leaf() + " with " + given);
        try {
            return PathBuilder.at(now, cas)
                    .toAnchor(given, domain.isAnchored() ? outer.certificates() : List.of())
                    .top();
        } catch (VerificationException e) {
            throw new VerificationException(
                    "the registrar certificate that the agent gave the pledge is not in the signer's domain: "
                            + e.getMessage());
        }
    }
}
