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
 * A signed voucher or voucher request that has been read but not verified. To trust one, verify its {@link #seal} and
 * build a path from the signer, as {@link #verify} does.
 */
public final class Artifact {
    /** No artifact is larger than this. */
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
            throw new MalformedException("it is larger than " + MAX_BYTES / 1024 + " KiB");
        }
        Optional<Format> actual = Format.detect(encoded);
        if (!actual.equals(Optional.of(format))) {
            throw new MalformedException(
                    encoded.length() == 0
                            ? "it is empty"
                            : "it is not " + format.name()
                                    + actual.map(other -> "; it starts like " + other.name())
                                            .orElse(" in its raw form (base64 is not taken)"));
        }
        this.format = format;
        this.encoded = encoded;
        envelope = format.open(encoded);
        content = Codec.decode(envelope.payload(), format.encoding());
    }

    /**
     * Reads an artifact whose data is valid.
     *
     * @throws MalformedException naming the cause
     */
    public static Artifact read(Bytes encoded, Format format) {
        Artifact artifact = new Artifact(format, encoded);
        artifact.content.valid();
        return artifact;
    }

    /** As {@link #read(Bytes, Format)}, finding the format itself. */
    public static Artifact read(Bytes encoded) {
        return read(encoded, detect(encoded));
    }

    /** Reads an artifact even if its data has {@link #faults}, for tools that explain one. */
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

    /** What a registrar passes on: for COSE without the unprotected certificates (cBRSKI section 6.8), else the same. */
    public Bytes forPledge() {
        return format == Format.COSE ? Cose.withoutUnprotectedCertificates(encoded) : encoded;
    }

    public Envelope envelope() {
        return envelope;
    }

    /** The signature of whoever made the artifact. */
    public Seal seal() {
        return envelope.seal();
    }

    public VoucherData data() {
        return content.data();
    }

    /** How the data breaks the schema; nothing, unless it was read with {@link #readDespiteFaults}. */
    public List<String> faults() {
        return List.copyOf(content.faults());
    }

    /** Whether the other has the same payload under the same signature, whatever a relay has dropped or added. */
    public boolean isCopyOf(Artifact other) {
        return envelope.payload().equals(other.envelope.payload()) && seal().isSameAs(other.seal());
    }

    /** A guess, for display: both kinds of request have one schema. */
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
     * Verifies the signature, and the signer's path to one of the anchors. An ML-DSA voucher needs ML-DSA all the way.
     *
     * @param time the present, or empty for a device without a clock
     * @throws VerificationException naming the cause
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
                .orElseThrow(() ->
                        new MalformedException(encoded.length() == 0 ? "it is empty" : "it is not CMS, JWS or COSE"));
    }
}
