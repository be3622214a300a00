package org.vouchsafe.cmp;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.bouncycastle.asn1.ASN1BitString;
import org.bouncycastle.asn1.DERBitString;
import org.bouncycastle.asn1.cmp.PKIHeader;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.jspecify.annotations.Nullable;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Der;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.Tlv;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;

/** A parsed but unverified PKIMessage (RFC 9810 section 5.1). Messages are equal if their encodings are. */
public final class Message {
    public static final String MEDIA_TYPE = "application/pkixcmp";
    public static final int MAX_BYTES = 128 * 1024;

    /** PasswordBasedMac, DHBasedMac, KemBasedMac and PBMAC1. */
    private static final Set<String> MACS = Set.of(
            "1.2.840.113533.7.66.13", "1.2.840.113533.7.66.30", "1.2.840.113533.7.66.16", "1.2.840.113549.1.5.14");

    private final Bytes encoded;
    private final Header header;
    private final Name sender;
    private final Bytes senderKeyId;
    private final Optional<AlgorithmIdentifier> algorithm;
    private final Tlv body;
    private final Bytes protectedPart;
    private final Optional<Bytes> protection;
    private final List<Cert> extraCerts;

    private Message(Bytes encoded, List<Tlv> parts, PKIHeader fields) {
        this.encoded = encoded;
        header = Header.of(fields);
        sender = Structures.name(fields.getSender());
        senderKeyId = Structures.octets(fields.getSenderKID());
        algorithm = Optional.ofNullable(fields.getProtectionAlg());
        body = parts.get(1);
        protectedPart = BodyWriter.sequence(parts.get(0).encoded(), body.encoded());
        Deque<Tlv> rest = new ArrayDeque<>(parts.subList(2, parts.size()));
        protection = rest.isEmpty() || rest.getFirst().tag() != Tlv.CONTEXT
                ? Optional.empty()
                : Optional.of(bits(Structures.inside(rest.removeFirst(), 0)));
        extraCerts = rest.isEmpty() ? List.of() : Structures.certificates(Structures.inside(rest.removeFirst(), 1));
        if (!rest.isEmpty()) {
            throw new MalformedException("there is unexpected data after extraCerts");
        }
    }

    /**
     * Reads all but the body, which can wait until the sender is known.
     *
     * @throws MalformedException if it is not one message in DER, of at most {@link #MAX_BYTES}
     */
    public static Message parse(Bytes der) {
        if (der.length() > MAX_BYTES) {
            throw new MalformedException("the CMP message is larger than " + MAX_BYTES / 1024 + " KiB");
        }
        try {
            List<Tlv> parts = Tlv.of(der).children(Tlv.SEQUENCE, 2, 4);
            return Der.read(
                    parts.get(0).encoded(),
                    "a PKIHeader",
                    value -> new Message(der, parts, PKIHeader.getInstance(value)));
        } catch (MalformedException e) {
            throw e.within("not a CMP message");
        }
    }

    /**
     * Signs a message. Its extraCerts are the signer's chain followed by {@code others}. Root certificates are left
     * out, unless the root is the signer.
     */
    public static Message sign(Header header, Body body, Credential signer, List<Cert> others) {
        Bytes head = Der.write(header.structure(signer));
        Bytes content = BodyWriter.write(body);
        Bytes signature = signer.key().sign(BodyWriter.sequence(head, content));
        List<Cert> carried = Stream.concat(signer.chain().stream(), others.stream())
                .filter(each -> each.equals(signer.certificate()) || !each.isSelfIssued() || !each.isSignedBy(each))
                .distinct()
                .toList();
        return parse(BodyWriter.sequence(
                head,
                content,
                BodyWriter.tagged(0, Der.write(new DERBitString(signature.toArray()))),
                BodyWriter.tagged(1, Structures.sequenceOf(carried))));
    }

    public Bytes encoded() {
        return encoded;
    }

    public Header header() {
        return header;
    }

    /** The claimed sender, which is not verified. */
    public Name sender() {
        return sender;
    }

    /** The extraCerts, which the signature does not cover. */
    public List<Cert> extraCerts() {
        return extraCerts;
    }

    /** Throws a {@link CmpException} if it cannot be read, or is not of the profile. */
    public Body body() {
        try {
            return BodyReader.read(body);
        } catch (MalformedException e) {
            throw new CmpException(Failure.BAD_DATA_FORMAT, "the body cannot be read: " + e.getMessage());
        }
    }

    /**
     * Returns the first certificate in extraCerts, after verifying that it signed the message. This does not check that
     * it is trusted.
     *
     * @throws CmpException if there is no such certificate, or it did not sign the message
     */
    public Cert signer() {
        requireSignature();
        if (extraCerts.isEmpty()) {
            throw new CmpException(
                    Failure.BAD_MESSAGE_CHECK, "the signer's certificate has to come first in extraCerts");
        }
        verify(extraCerts.get(0));
        return extraCerts.get(0);
    }

    /** Throws a {@link CmpException} unless the sender fields match this certificate and its key signed the message. */
    public void verify(Cert signer) {
        requireSignature();
        if (!namesAsSender(signer)) {
            throw new CmpException(
                    Failure.BAD_MESSAGE_CHECK,
                    "sender and senderKID have to be the subject and the key identifier of " + signer);
        }
        if (!isSignedBy(signer)) {
            throw new CmpException(
                    Failure.BAD_MESSAGE_CHECK,
                    "the protection is not a signature of " + signer + ", with SHA-256 or better");
        }
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Message that && encoded.equals(that.encoded);
    }

    @Override
    public int hashCode() {
        return encoded.hashCode();
    }

    boolean namesAsSender(Cert certificate) {
        return sender.equals(certificate.subject())
                && (senderKeyId.length() == 0
                        || certificate.subjectKeyId().map(senderKeyId::equals).orElse(true));
    }

    boolean isSignedBy(Cert signer) {
        try {
            return algorithm.isPresent()
                    && protection.isPresent()
                    && signer.key().verifies(algorithm.get(), protectedPart, protection.get());
        } catch (MalformedException brokenParameters) {
            return false;
        }
    }

    private void requireSignature() {
        if (algorithm.isEmpty() || protection.isEmpty()) {
            throw new CmpException(Failure.BAD_MESSAGE_CHECK, "the message is not protected");
        }
        if (MACS.contains(algorithm.get().getAlgorithm().getId())) {
            throw new CmpException(
                    Failure.WRONG_INTEGRITY, "the message has to be protected by a signature, not a MAC");
        }
    }

    private static Bytes bits(Tlv string) {
        return Der.read(
                string.encoded(),
                "a signature",
                value -> Bytes.of(ASN1BitString.getInstance(value).getOctets()));
    }
}
