package org.vouchsafe.crypto.envelope;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.PathBuilder;
import org.vouchsafe.crypto.SignatureAlgorithm;
import org.vouchsafe.crypto.Tlv;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;

/**
 * One signature of an {@link Envelope}, with the certificates that were sent with it. Those certificates are untrusted,
 * and often not covered by the signature.
 */
public final class Seal {
    private final SignatureAlgorithm algorithm;
    private final Bytes signed;
    private final Bytes signature;
    private final List<Cert> carried;
    private final Predicate<Cert> namesSigner;
    private final Predicate<Cert> covered;
    private final Optional<String> defect;

    /**
     * Holds what the parser of a signature format found.
     *
     * @param signature for ECDSA, in DER
     * @param namesSigner whether a certificate matches the message's signer identifier
     * @param covered whether a certificate, or its hash, is among the signed bytes
     * @param defect the reason why the signature is invalid whatever the key, if there is one
     */
    Seal(
            SignatureAlgorithm algorithm,
            Bytes signed,
            Bytes signature,
            List<Cert> carried,
            Predicate<Cert> namesSigner,
            Predicate<Cert> covered,
            Optional<String> defect) {
        this.covered = covered;
        this.algorithm = algorithm;
        this.signed = signed;
        this.signature = signature;
        this.carried = carried;
        this.namesSigner = namesSigner;
        this.defect = defect;
    }

    public SignatureAlgorithm algorithm() {
        return algorithm;
    }

    public List<Cert> carried() {
        return carried;
    }

    /**
     * Whether the signature covers the certificate or its hash, so that a relay cannot have substituted another
     * certificate.
     */
    public boolean covers(Cert certificate) {
        return covered.test(certificate);
    }

    /**
     * A unique identifier for this signature, valid once it has been verified. The s value of an ECDSA signature is
     * left out, because anyone can negate it.
     */
    public Bytes name() {
        boolean ecdsa = algorithm.keyType().family().equals("EC");
        Bytes fixed =
                ecdsa ? Tlv.of(signature).children(Tlv.SEQUENCE, 2, 2).get(0).encoded() : signature;
        return signed.sha256().concat(fixed).sha256();
    }

    /** Whether the other is the identical signature over the same bytes. */
    public boolean isSameAs(Seal other) {
        return signed.equals(other.signed) && signature.equals(other.signature) && defect.equals(other.defect);
    }

    /** The certificates, from the message or from {@code known}, that match what the message says about its signer. */
    public List<Cert> candidates(Collection<Cert> known) {
        return Stream.concat(carried.stream(), known.stream())
                .distinct()
                .filter(namesSigner)
                .toList();
    }

    /** As {@link #verify(Collection, Predicate)}, with no preference. */
    public Cert verify(Collection<Cert> known) {
        return verify(known, any -> true);
    }

    /**
     * Verifies the signature, and returns the signer's certificate. This does not make the certificate trusted: build a
     * path from it.
     *
     * @param known certificates to try in addition to those in the message
     * @param preferred selects the certificates to try first, because there may be several for one key
     * @throws VerificationException if no certificate verifies the signature
     */
    public Cert verify(Collection<Cert> known, Predicate<Cert> preferred) {
        if (defect.isPresent()) {
            throw new VerificationException(defect.get());
        }
        List<Cert> candidates = new ArrayList<>(candidates(known));
        candidates.sort(Comparator.comparing(each -> !preferred.test(each)));
        for (Cert candidate : candidates) {
            if (candidate.key().verifies(algorithm, signed, signature)) {
                return candidate;
            }
        }
        if (candidates.isEmpty()) {
            throw new VerificationException(
                    "no available certificate matches the signer and its " + algorithm + " signature");
        }
        Cert likeliest = candidates.get(0);
        throw new VerificationException(
                likeliest.key().type().isEmpty()
                        ? "the certificate " + likeliest + " has " + likeliest.key()
                        : "the signature does not verify with the key of " + likeliest
                                + (candidates.size() > 1 ? ", nor with that of any other available certificate" : ""));
    }

    /** Parses the certificates in a message, after checking that there are not too many. */
    static <T> List<Cert> parseCarried(List<T> encoded, Function<T, Bytes> der) {
        if (encoded.size() > PathBuilder.MAX_CARRIED) {
            throw new MalformedException("the message contains more than " + PathBuilder.MAX_CARRIED + " certificates");
        }
        try {
            return encoded.stream().map(der).distinct().map(Cert::parse).toList();
        } catch (MalformedException e) {
            throw e.within("a certificate in the message");
        }
    }
}
