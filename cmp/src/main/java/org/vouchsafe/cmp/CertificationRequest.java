package org.vouchsafe.cmp;

import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.bouncycastle.asn1.DERBitString;
import org.bouncycastle.asn1.crmf.AttributeTypeAndValue;
import org.bouncycastle.asn1.crmf.CRMFObjectIdentifiers;
import org.bouncycastle.asn1.crmf.CertId;
import org.bouncycastle.asn1.crmf.CertReqMessages;
import org.bouncycastle.asn1.crmf.CertReqMsg;
import org.bouncycastle.asn1.crmf.CertRequest;
import org.bouncycastle.asn1.crmf.Controls;
import org.bouncycastle.asn1.crmf.POPOSigningKey;
import org.bouncycastle.asn1.crmf.ProofOfPossession;
import org.bouncycastle.asn1.pkcs.CertificationRequestInfo;
import org.jspecify.annotations.Nullable;
import org.vouchsafe.crypto.Der;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.SigningKey;
import org.vouchsafe.crypto.Tlv;
import org.vouchsafe.crypto.VerifyingKey;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;

/** The body of an ir, cr, kur or p10cr. Its contents are unverified until {@link #provenKey} succeeds. */
public final class CertificationRequest implements Body {
    private final Operation operation;
    private final Bytes content;
    private final Template template;
    private final Optional<CertificateId> replaces;
    private final boolean raVerified;
    private final BooleanSupplier possession;

    private CertificationRequest(
            Operation operation,
            Bytes content,
            Template template,
            Optional<CertificateId> replaces,
            boolean raVerified,
            BooleanSupplier possession) {
        this.operation = operation;
        this.content = content;
        this.template = template;
        this.replaces = replaces;
        this.raVerified = raVerified;
        this.possession = possession;
    }

    /** An ir, cr or kur from the holder of the key. */
    public static CertificationRequest signed(
            Operation operation, Name subject, SigningKey key, Optional<CertificateId> replaces) {
        CertRequest request = crmf(Template.of(subject, key.publicKey()), replaces);
        POPOSigningKey proof = new POPOSigningKey(
                null,
                key.algorithmIdentifier(),
                new DERBitString(key.sign(Der.write(request)).toArray()));
        return of(operation, request, new ProofOfPossession(proof));
    }

    /** An ir, cr or kur from an RA, which has seen the proof of possession and says so. */
    public static CertificationRequest raVerified(Operation operation, Template template) {
        return of(operation, crmf(template, Optional.empty()), new ProofOfPossession());
    }

    /** A p10cr around a PKCS#10 request in DER. */
    public static CertificationRequest ofPkcs10(Bytes der) {
        return Der.read(der, "a PKCS#10 request", value -> {
            var request = org.bouncycastle.asn1.pkcs.CertificationRequest.getInstance(value);
            CertificationRequestInfo info = request.getCertificationRequestInfo();
            VerifyingKey key = VerifyingKey.parse(Der.write(info.getSubjectPublicKeyInfo()));
            Bytes signature = Bytes.of(request.getSignature().getOctets());
            return new CertificationRequest(
                    Operation.P10CR,
                    der,
                    Template.of(Name.parse(Der.write(info.getSubject())), key),
                    Optional.empty(),
                    false,
                    () -> key.verifies(request.getSignatureAlgorithm(), Der.write(info), signature));
        });
    }

    static CertificationRequest read(Operation operation, Tlv content) {
        if (operation == Operation.P10CR) {
            return ofPkcs10(content.encoded());
        }
        Tlv only = Structures.only(content, "request");
        Bytes signed = only.children(Tlv.SEQUENCE, 1, 3).get(0).encoded();
        CertReqMsg message = Der.read(only.encoded(), "a CRMF request", CertReqMsg::getInstance);
        if (!message.getCertReq().getCertReqId().hasValue(0)) {
            throw new CmpException(Failure.BAD_REQUEST, "certReqId has to be 0");
        }
        return Der.read(only.encoded(), "a CRMF request", value -> {
            Template template = Template.of(message.getCertReq().getCertTemplate());
            ProofOfPossession proof = message.getPop();
            return new CertificationRequest(
                    operation,
                    content.encoded(),
                    template,
                    oldCertId(message.getCertReq().getControls()),
                    proof != null && proof.getType() == ProofOfPossession.TYPE_RA_VERIFIED,
                    () -> proof != null && isSignature(proof, template.key().orElseThrow(), signed));
        });
    }

    public Operation operation() {
        return operation;
    }

    /** The requested contents. For a PKCS#10 request, this has only the subject and the key. */
    public Template template() {
        return template;
    }

    /** The certificate that the request's oldCertID control identifies. */
    public Optional<CertificateId> replaces() {
        return replaces;
    }

    public boolean isRaVerified() {
        return raVerified;
    }

    /** What a p10cr carries, in DER. */
    public Optional<Bytes> pkcs10() {
        return operation == Operation.P10CR ? Optional.of(content) : Optional.empty();
    }

    /**
     * Verifies the proof of possession and returns the requested key.
     *
     * @throws CmpException if the subject or key is missing or unsupported, or the key has not signed the request
     */
    public VerifyingKey provenKey() {
        if (template.subject().isEmpty() || template.key().isEmpty()) {
            throw new CmpException(Failure.BAD_CERT_TEMPLATE, "the request needs a subject and a public key");
        }
        VerifyingKey key = template.key().get();
        if (key.type().isEmpty()) {
            throw new CmpException(Failure.BAD_CERT_TEMPLATE, "the request has " + key);
        }
        if (key.isPostQuantum()) {
            throw new CmpException(
                    Failure.BAD_CERT_TEMPLATE,
                    "the request has an " + key
                            + ". An LDevID needs a classical key, because this registrar's TLS does not support ML-DSA");
        }
        if (raVerified) {
            throw new CmpException(
                    Failure.NOT_AUTHORIZED,
                    "only an RA may use raVerified. Sign the request with the key that is to be certified");
        }
        try {
            if (possession.getAsBoolean()) {
                return key;
            }
        } catch (MalformedException e) {
            throw new CmpException(Failure.BAD_POP, "the proof of possession is " + e.getMessage());
        }
        throw new CmpException(Failure.BAD_POP, "the request is not signed by its own key, with SHA-256 or better");
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof CertificationRequest that
                && operation == that.operation
                && content.equals(that.content);
    }

    @Override
    public int hashCode() {
        return content.hashCode();
    }

    Bytes content() {
        return content;
    }

    private static CertificationRequest of(Operation operation, CertRequest request, ProofOfPossession proof) {
        return read(operation, Tlv.of(Der.write(new CertReqMessages(new CertReqMsg(request, proof, null)))));
    }

    private static CertRequest crmf(Template template, Optional<CertificateId> replaces) {
        return new CertRequest(
                0,
                template.structure(),
                replaces.map(old -> new Controls(new AttributeTypeAndValue(
                                CRMFObjectIdentifiers.id_regCtrl_oldCertID,
                                new CertId(Structures.general(old.issuer()), old.number()))))
                        .orElse(null));
    }

    private static Optional<CertificateId> oldCertId(@Nullable Controls controls) {
        return Stream.ofNullable(controls)
                .flatMap(all -> Stream.of(all.toAttributeTypeAndValueArray()))
                .filter(control -> control.getType().equals(CRMFObjectIdentifiers.id_regCtrl_oldCertID))
                .map(control -> CertId.getInstance(control.getValue()))
                .map(id -> new CertificateId(
                        Structures.name(id.getIssuer()), id.getSerialNumber().getValue()))
                .findFirst();
    }

    /** With a subject and a key in the template, the signature is over the CertRequest (RFC 4211 section 4.1). */
    private static boolean isSignature(ProofOfPossession proof, VerifyingKey key, Bytes request) {
        return proof.getObject() instanceof POPOSigningKey signature
                && signature.getPoposkInput() == null
                && signature.getSignature().getPadBits() == 0
                && key.verifies(
                        signature.getAlgorithmIdentifier(),
                        request,
                        Bytes.of(signature.getSignature().getOctets()));
    }
}
