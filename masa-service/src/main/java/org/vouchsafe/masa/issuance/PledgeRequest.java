package org.vouchsafe.masa.issuance;

import static org.vouchsafe.masa.issuance.Findings.demand;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.VerifiedPath;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.masa.inventory.Catalog;
import org.vouchsafe.masa.inventory.InventorySnapshot;
import org.vouchsafe.server.settings.SerialNumberRule;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Assertion;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.IdevidIssuer;
import org.vouchsafe.voucher.KeyReference;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.Nonce;
import org.vouchsafe.voucher.VoucherData;

/** The pledge's request inside the registrar's, and the checks that tie the two (RFC 8995 sections 5.5.5 and 5.5.6). */
final class PledgeRequest {
    private final Artifact artifact;
    private final RegistrarRequest outer;

    PledgeRequest(Artifact artifact, RegistrarRequest outer) {
        this.artifact = artifact;
        this.outer = outer;
    }

    /**
     * Verifies the pledge's signature, and that both requests are for that device. Returns the IDevID's path to a
     * manufacturer's CA.
     */
    Optional<VerifiedPath> idevid(InventorySnapshot snapshot, Instant now, Findings findings) {
        Catalog catalog = snapshot.catalog();
        List<Cert> known = Stream.of(
                        artifact.seal().carried(), snapshot.certificatesOf(outer.serial()), outer.certificates())
                .flatMap(List::stream)
                .toList();
        findings.confirm(Check.PLEDGE_REQUEST, () -> RegistrarRequest.requireValid(artifact));
        Optional<Cert> signer = findings.establish(
                Check.PLEDGE_SIGNATURE,
                () -> artifact.seal()
                        .verify(known, each -> catalog.serialsIn(each).contains(outer.serial())));
        if (signer.isEmpty()) {
            return Optional.empty();
        }
        Cert idevid = signer.get();
        Optional<VerifiedPath> path = findings.establish(Check.IDEVID_CHAIN, () -> catalog.verify(idevid, known, now));
        findings.confirm(Check.IDEVID_ISSUER, () -> requireIssuerOf(idevid));
        SerialNumberRule rule =
                path.isPresent() ? catalog.productOf(path.get()).serialRule() : SerialNumberRule.DEFAULT;
        findings.confirm(Check.SERIAL_NUMBER, () -> requireSerialOf(idevid, rule));
        return path;
    }

    /** Checks that the pledge is at this domain's registrar, or its agent. Empty if it is not. */
    Optional<Claim.Presence> presence(VerifiedPath domain, Instant now, Findings findings) {
        if (artifact.data().get(Leaf.ASSERTION).equals(Optional.of(Assertion.AGENT_PROXIMITY))) {
            return new AgentEvidence(artifact.data(), outer, domain, now).presence(findings);
        }
        return findings.establish(Check.PROXIMITY, () -> {
            requireProximity(artifact, domain);

            return new Claim.Presence(Assertion.PROXIMITY, artifact.data().proximityRegistrar(), Optional.empty());
        });
    }

    /** Throws unless a pledge's request identifies a key in the registrar's verified path. */
    static void requireProximity(Artifact artifact, VerifiedPath registrar) {
        Optional<Assertion> asserted = artifact.data().get(Leaf.ASSERTION);
        // The examples of the JWS voucher draft assert nothing.
        demand(
                asserted.map(Assertion.PROXIMITY::equals).orElse(artifact.format() == Format.JWS),
                () -> "the pledge asserts " + asserted.map(Assertion::toString).orElse("nothing") + ", not proximity");
        KeyReference named = artifact.data()
                .proximityRegistrar()
                .orElseThrow(() -> new VerificationException(
                        "the pledge's request has no proximity-registrar-cert, -pubk or -pubk-sha256"));
        demand(
                registrar.certificates().stream().anyMatch(named::matches),
                () -> "the pledge's request identifies the registrar as " + named
                        + ", which is not in the signer's verified path, " + registrar);
    }

    /** Returns the nonce exactly as the pledge encoded it. */
    Nonce sameNonce(Nonce claimed) {
        Optional<Nonce> own = artifact.data().get(Leaf.NONCE);
        return own.filter(claimed::equals)
                .orElseThrow(() -> new VerificationException(
                        own.isEmpty()
                                ? "the pledge's request has no nonce"
                                : "the nonce differs from that of the pledge's request"));
    }

    private void requireIssuerOf(Cert idevid) {
        for (VoucherData request : List.of(outer.data(), artifact.data())) {
            request.get(Leaf.IDEVID_ISSUER)
                    .ifPresent(claimed -> demand(
                            IdevidIssuer.of(idevid).isNamedBy(claimed),
                            () -> "idevid-issuer does not match the issuer of " + idevid + ", which is "
                                    + IdevidIssuer.of(idevid).value().base64()));
        }
    }

    private void requireSerialOf(Cert idevid, SerialNumberRule rule) {
        String certified = rule.requireIn(idevid);
        String inner = artifact.data().get(Leaf.SERIAL_NUMBER).orElse("");
        demand(
                rule.namesOf(certified).contains(inner) && inner.equals(outer.serial()),
                () -> "the serial numbers do not match: the IDevID has " + SafeText.quoted(certified)
                        + ", the pledge's request " + SafeText.quoted(inner) + " and the registrar's "
                        + SafeText.quoted(outer.serial()));
    }
}
