package org.vouchsafe.voucher;

import java.util.List;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.envelope.Cms;
import org.vouchsafe.crypto.envelope.Cose;
import org.vouchsafe.crypto.envelope.Jws;

/** Signs voucher data, carrying the certificates that the standards ask of the signer's role. */
public final class Signer {
    private final Credential credential;
    private final Cose.Headers coseHeaders;

    private Signer(Credential credential, Cose.Headers coseHeaders) {
        this.credential = credential;
        this.coseHeaders = coseHeaders;
    }

    /** A pledge. In COSE it carries no certificate: the registrar has them from the handshake (cBRSKI section 9.2.2). */
    public static Signer pledge(Credential idevid) {
        return new Signer(idevid.withoutRoot(), Cose.Headers.NONE);
    }

    /**
     * A registrar. It signs a hash of its certificate, since the carried ones are not under the signature.
     *
     * @param pledgeChain what the pledge sent in its handshake, which a COSE request passes on (cBRSKI section 9.2.1)
     */
    public static Signer registrar(Credential registrar, List<Cert> pledgeChain) {
        List<Cert> bag = Stream.concat(registrar.chain().stream(), pledgeChain.stream())
                .distinct()
                .toList();
        return new Signer(registrar, new Cose.Headers(bag, List.of(), true));
    }

    /**
     * A MASA. A registrar drops a COSE voucher's unprotected certificates, so those that the pledge needs to reach its
     * anchor are also put under the signature (cBRSKI section 9.2.3).
     *
     * @param pledgeKnowsSigner whether pledges hold the signing certificate itself, and so need none
     */
    public static Signer masa(Credential masa, boolean pledgeKnowsSigner) {
        boolean needsNone = pledgeKnowsSigner || masa.certificate().isSelfIssued();
        return new Signer(
                masa,
                new Cose.Headers(
                        masa.chain(), needsNone ? List.of() : masa.withoutRoot().chain(), false));
    }

    /** Validates the data and signs it. */
    public Bytes sign(VoucherData data, Format format) {
        return signPayload(data.encode(format.encoding()), format);
    }

    /** Signs any bytes, for putting faulty input to a peer under test. */
    public Bytes signPayload(Bytes payload, Format format) {
        return switch (format) {
            case CMS -> Cms.sign(payload, Format.JSON_VOUCHER_OID, credential, coseHeaders.thumbprint());
            case JWS -> Jws.sign(payload, Format.JWS_TYPE, credential);
            case COSE -> Cose.sign(payload, credential, coseHeaders);
        };
    }
}
