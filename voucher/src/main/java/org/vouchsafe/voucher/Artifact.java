package org.vouchsafe.voucher;

import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.KeyPurpose;
import org.vouchsafe.crypto.PathBuilder;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.VerifiedPath;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.envelope.Cose;
import org.vouchsafe.crypto.envelope.Envelope;
import org.vouchsafe.crypto.envelope.Seal;

/**
 * A signed voucher or voucher request that has been parsed but not verified. Before trusting it, call {@link #verify},
 * or verify its {@link #seal} and build a path from the signer yourself.
 */
public final class Artifact {
    /** The maximum size of an artifact in bytes. */
    public static final int MAX_BYTES = 256 * 1024;

    /** What an artifact is for. */
    public enum Kind {
        VOUCHER,
        PLEDGE_REQUEST,
        REGISTRAR_REQUEST;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT).replace('_', '-');
        }
    }

    private final Format format;
    private final Bytes encoded;
    private final Envelope envelope;
    private final Codec.Decoded content;

    private Artifact(Format format, Bytes encoded) {
        if (encoded.length() > MAX_BYTES) {
            throw new MalformedException("the artifact is larger than " + MAX_BYTES / 1024 + " KiB");
        }
        Optional<Format> actual = Format.detect(encoded);
        if (!actual.equals(Optional.of(format))) {
            throw new MalformedException(
                    encoded.length() == 0
                            ? "the artifact is empty"
                            : "the artifact is not " + format.name()
                                    + actual.map(other -> "; it looks like " + other.name())
                                            .orElse(" in its raw form (base64 is not accepted)"));
        }
        this.format = format;
        this.encoded = encoded;
        envelope = format.open(encoded);
        content = Codec.decode(envelope.payload(), format.encoding());
    }

    /**
     * Parses an artifact, and validates its data against the schema.
     *
     * @throws MalformedException if the artifact is malformed or its data is invalid
     */
    public static Artifact read(Bytes encoded, Format format) {
        Artifact artifact = new Artifact(format, encoded);
        artifact.content.valid();
        return artifact;
    }

    /** Like {@link #read(Bytes, Format)}, but detects the format. */
    public static Artifact read(Bytes encoded) {
        return read(encoded, detect(encoded));
    }

    /** Parses an artifact even if its data has {@link #faults}, for diagnostic tools. */
    public static Artifact readDespiteFaults(Bytes encoded, Format format) {
        return new Artifact(format, encoded);
    }

    public static Artifact readDespiteFaults(Bytes encoded) {
        return new Artifact(detect(encoded), encoded);
    }

    public Format format() {
        return format;
    }

    public Bytes encoded() {
        return encoded;
    }

    /**
     * The bytes that a registrar forwards to the pledge. For COSE, the unprotected certificates are removed (cBRSKI
     * section 6.8). Other formats are unchanged.
     */
    public Bytes forPledge() {
        return format == Format.COSE ? Cose.withoutUnprotectedCertificates(encoded) : encoded;
    }

    public Envelope envelope() {
        return envelope;
    }

    /** The signature of the artifact's creator. */
    public Seal seal() {
        return envelope.seal();
    }

    public VoucherData data() {
        return content.data();
    }

    /** The schema violations in the data. Always empty unless the artifact was read with {@link #readDespiteFaults}. */
    public List<String> faults() {
        return List.copyOf(content.faults());
    }

    /**
     * Whether the other artifact has the same payload and signature, ignoring any unsigned parts that a relay added or
     * removed.
     */
    public boolean isCopyOf(Artifact other) {
        return envelope.payload().equals(other.envelope.payload()) && seal().isSameAs(other.seal());
    }

    /**
     * The likely kind of artifact, for display only. Pledge and registrar requests share one schema, so they cannot be
     * told apart for certain.
     */
    public Kind kind() {
        VoucherData data = data();
        if (data.structure() == Structure.VOUCHER) {
            return Kind.VOUCHER;
        }
        boolean namesRegistrar =
                data.proximityRegistrar().isPresent() || data.has(Leaf.AGENT_PROVIDED_PROXIMITY_REGISTRAR_CERT);
        boolean byRegistrar = data.has(Leaf.IDEVID_ISSUER)
                || seal().candidates(List.of()).stream().anyMatch(each -> each.hasPurpose(KeyPurpose.CMC_RA));
        return data.has(Leaf.PRIOR_SIGNED_VOUCHER_REQUEST) || (byRegistrar && !namesRegistrar)
                ? Kind.REGISTRAR_REQUEST
                : Kind.PLEDGE_REQUEST;
    }

    /**
     * Verifies the signature, and the path from the signer to one of the trust anchors. A voucher signed with ML-DSA
     * needs ML-DSA keys in the whole path.
     *
     * @param time the current time, or empty for a device without a clock
     * @throws VerificationException if the signature or the path is invalid
     */
    public VerifiedPath verify(Collection<Cert> anchors, Optional<Instant> time) {
        PathBuilder paths =
                time.map(now -> PathBuilder.at(now, anchors)).orElseGet(() -> PathBuilder.ignoringTime(anchors));
        Cert signer = seal().verify(anchors, each -> !each.isCa());
        VerifiedPath path = paths.toAnchor(signer, seal().carried());
        return data().structure() == Structure.VOUCHER ? path.requireNoClassicalIssuer() : path;
    }

    private static Format detect(Bytes encoded) {
        return Format.detect(encoded)
                .orElseThrow(() -> new MalformedException(
                        encoded.length() == 0 ? "the artifact is empty" : "the artifact is not CMS, JWS or COSE"));
    }
}
