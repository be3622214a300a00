package org.vouchsafe.masa.inspection;

import static java.util.Objects.requireNonNull;

import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.KeyPurpose;
import org.vouchsafe.crypto.PathBuilder;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.VerifiedPath;
import org.vouchsafe.crypto.VerifyingKey;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Cbor;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.envelope.Seal;
import org.vouchsafe.masa.keys.TlsCertificates;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.Structure;
import org.vouchsafe.voucher.VoucherData;

/**
 * What can be said of a signed artifact without a MASA.
 *
 * @param trust empty if no trust anchors were given
 * @param enclosed the artifact inside a registrar's request, or why it cannot be read
 */
public record Inspection(
        Artifact artifact,
        List<Signed> signatures,
        Optional<Trust> trust,
        Optional<Inspection> enclosed,
        List<String> faults) {
    private static final int SHOWN_BYTES = 40;

    public enum Outcome {
        VALID,
        INVALID,
        NO_KEY
    }

    /** One signature, with the chain above its signer as far as it is at hand. */
    public record Signed(Seal seal, Outcome outcome, String detail, List<Cert> chain) {}

    /** Whether the first signer chains to a trust anchor. */
    public record Trust(boolean valid, String detail) {
        public JsonBuilder view() {
            return new JsonBuilder().put("valid", valid).put("detail", detail);
        }
    }

    /**
     * Inspects an artifact.
     *
     * @param signers if any, the first signature has to be by one of these
     */
    public static Inspection of(Artifact artifact, List<Cert> signers, List<Cert> anchors, Instant time) {
        List<Signed> signatures = new ArrayList<>(List.of(first(artifact.seal(), signers, anchors)));
        artifact.envelope().seals().stream().skip(1).forEach(seal -> signatures.add(verify(seal, List.of())));
        Optional<Trust> trust = anchors.isEmpty()
                ? Optional.empty()
                : Optional.of(trust(
                        signatures.get(0),
                        signers,
                        anchors,
                        time,
                        artifact.data().structure() == Structure.VOUCHER));
        List<String> faults = new ArrayList<>(artifact.faults());
        Optional<Inspection> enclosed = Optional.empty();
        try {
            enclosed = artifact.data().get(Leaf.PRIOR_SIGNED_VOUCHER_REQUEST).map(prior -> enclosed(prior, artifact));
        } catch (MalformedException e) {
            faults.add(Leaf.PRIOR_SIGNED_VOUCHER_REQUEST + ": " + e.getMessage());
        }
        return new Inspection(artifact, signatures, trust, enclosed, faults)
                .distrustingTls(TlsCertificates::isOne, anchors);
    }

    /**
     * The same, but not trusted if it is a voucher from a key that is meant for TLS, which a chain alone does not show.
     *
     * @param anchors a signer whose own key is among them is trusted, whatever else it does
     */
    Inspection distrustingTls(Predicate<Cert> isForTls, List<Cert> anchors) {
        if (artifact.data().structure() != Structure.VOUCHER
                || !trust.map(Trust::valid).orElse(false)) {
            return this;
        }
        Cert signer = signatures.get(0).chain.get(0);
        if (!isForTls.test(signer)
                || anchors.stream().anyMatch(each -> each.key().equals(signer.key()))) {
            return this;
        }
        Trust refused = new Trust(false, "its signer, " + signer + ", is a key for TLS and not for vouchers");
        return new Inspection(artifact, signatures, Optional.of(refused), enclosed, faults);
    }

    /** Invalid if any signature is; otherwise that of the first. */
    public Outcome outcome() {
        return signatures.stream().anyMatch(each -> each.outcome == Outcome.INVALID)
                ? Outcome.INVALID
                : signatures.get(0).outcome;
    }

    public boolean isSound() {
        return outcome() != Outcome.INVALID
                && trust.map(Trust::valid).orElse(true)
                && enclosed.map(Inspection::isSound).orElse(true);
    }

    public JsonBuilder view() {
        Signed first = signatures.get(0);
        return new JsonBuilder()
                .put("envelope", artifact.format())
                .put("kind", artifact.kind())
                .put("signature", outcome())
                .put("signatures", signatures.size())
                .put("algorithm", first.seal.algorithm().toString())
                .put("fields", artifact.data().fields())
                .put(
                        "diagnostic",
                        Optional.of(artifact)
                                .filter(it -> it.format() == Format.COSE)
                                .map(it -> String.join("\n", Diagnostic.of(it))))
                .put("faults", faults)
                .put(
                        "signer-chain",
                        first.chain.stream().map(CertificateView::fields).toList())
                .put("trust", trust.map(Trust::view))
                .put("enclosed", enclosed.map(Inspection::view));
    }

    /** Each field's name, and its value as a person wants to read it. */
    public Map<String, String> leaves() {
        Map<String, String> leaves = new LinkedHashMap<>();
        artifact.data()
                .fields()
                .map()
                .forEach((key, value) -> leaves.put(
                        key instanceof Item.Text name ? name.value() : "key " + Cbor.diagnostic(key),
                        leaf(artifact.data(), key, value)));
        return leaves;
    }

    private static String leaf(VoucherData data, Item key, Item value) {
        Optional<?> typed = Leaf.of(data.structure()).stream()
                .filter(leaf -> Item.of(leaf.name()).equals(key))
                .findFirst()
                .flatMap(data::get);
        if (typed.isEmpty()) {
            return Cbor.diagnostic(value) + "  (unknown or invalid field)";
        } else if (typed.get() instanceof Cert certificate) {
            return certificate + ", " + certificate.key() + ", until " + certificate.notAfter();
        } else if (typed.get() instanceof VerifyingKey publicKey) {
            return publicKey + " with SHA-256 " + publicKey.fingerprint();
        } else if (typed.get() instanceof Bytes bytes) {
            return bytes.length() > SHOWN_BYTES ? bytes.length() + " bytes" : bytes.hex();
        }
        return typed.get().toString();
    }

    /** In COSE the pledge's certificate travels in the registrar's x5bag. Nesting is followed one level, no further. */
    private static Inspection enclosed(Bytes prior, Artifact outer) {
        Artifact inner = Artifact.readDespiteFaults(prior);
        List<Cert> devices = outer.seal().carried().stream()
                .filter(each -> !each.hasPurpose(KeyPurpose.CMC_RA) && !each.isCa())
                .toList();
        return new Inspection(
                inner, List.of(verify(inner.seal(), devices)), Optional.empty(), Optional.empty(), inner.faults());
    }

    private static Signed first(Seal seal, List<Cert> signers, List<Cert> anchors) {
        Signed signed = verify(seal, signers);
        if (signers.isEmpty()) {
            // A trust anchor may itself be the signer. If it is not, that does not make the signature invalid.
            Signed byAnchor = signed.outcome == Outcome.VALID ? signed : verify(seal, anchors);
            return byAnchor.outcome == Outcome.VALID ? byAnchor : signed;
        }
        boolean theirs = signed.outcome == Outcome.VALID
                && signers.stream()
                        .anyMatch(each -> each.key().equals(signed.chain.get(0).key()));
        return theirs
                ? signed
                : new Signed(
                        seal,
                        Outcome.INVALID,
                        "the signature was not made with the key of " + signers.get(0),
                        signed.chain);
    }

    private static Signed verify(Seal seal, List<Cert> known) {
        try {
            return new Signed(
                    seal, Outcome.VALID, "", chainFrom(seal.verify(known, each -> !each.isCa()), seal.carried()));
        } catch (VerificationException e) {
            return seal.carried().isEmpty() && seal.candidates(known).isEmpty()
                    ? new Signed(seal, Outcome.NO_KEY, "it includes no certificate; give one with --signer", List.of())
                    : new Signed(seal, Outcome.INVALID, requireNonNull(e.getMessage()), List.of());
        }
    }

    private static List<Cert> chainFrom(Cert signer, List<Cert> carried) {
        try {
            return PathBuilder.ignoringTime(List.of())
                    .asFarAsCarried(signer, carried)
                    .certificates();
        } catch (VerificationException broken) {
            return List.of(signer);
        }
    }

    private static Trust trust(
            Signed signed, List<Cert> signers, List<Cert> anchors, Instant time, boolean signsVoucher) {
        return signed.outcome == Outcome.VALID
                ? trust(
                        signed.chain.get(0),
                        Stream.concat(signed.seal.carried().stream(), signers.stream())
                                .toList(),
                        anchors,
                        time,
                        signsVoucher)
                : new Trust(false, "there is no verified signer to build a chain from");
    }

    public static Trust trust(Cert leaf, List<Cert> carried, List<Cert> anchors, Instant time) {
        return trust(leaf, carried, anchors, time, false);
    }

    private static Trust trust(Cert leaf, List<Cert> carried, List<Cert> anchors, Instant time, boolean signsVoucher) {
        try {
            VerifiedPath path = PathBuilder.at(time, anchors).toAnchor(leaf, carried);
            return new Trust(true, (signsVoucher ? path.requireNoClassicalIssuer() : path).toString());
        } catch (VerificationException e) {
            return new Trust(false, requireNonNull(e.getMessage()));
        }
    }
}
