package org.vouchsafe.voucher;

import java.util.List;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.envelope.Cms;
import org.vouchsafe.crypto.envelope.Cose;
import org.vouchsafe.crypto.envelope.Jws;

/** Signs voucher data, and includes the certificates that the standards require for the signer's role. */
public final class Signer {
    private final Credential credential;
    private final Cose.Headers coseHeaders;

    private Signer(Credential credential, Cose.Headers coseHeaders) {
        this.credential = credential;
        this.coseHeaders = coseHeaders;
    }

    /**
     * A signer for a pledge. In COSE it includes no certificates, because the registrar has them from the handshake
     * (cBRSKI section 9.2.2).
     */
    public static Signer pledge(Credential idevid) {
        return new Signer(idevid.withoutRoot(), Cose.Headers.NONE);
    }

    /**
     * A signer for a registrar. It signs a hash of its certificate, because the included certificates are not covered
     * by the signature.
     *
     * @param pledgeChain the certificates from the pledge's handshake, which a COSE request forwards (cBRSKI
     *     section 9.2.1)
     */
    public static Signer registrar(Credential registrar, List<Cert> pledgeChain) {
        List<Cert> bag = Stream.concat(registrar.chain().stream(), pledgeChain.stream())
                .distinct()
                .toList();
        return new Signer(registrar, new Cose.Headers(bag, List.of(), true));
    }

    /**
     * A signer for a MASA. A registrar removes the unprotected certificates from a COSE voucher, so the certificates
     * that the pledge needs to reach its trust anchor also go in the protected header (cBRSKI section 9.2.3).
     *
     * @param pledgeKnowsSigner whether pledges already have the signing certificate, and so need no certificates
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

    /** Signs arbitrary bytes without validation, for testing a peer with invalid input. */
    public Bytes signPayload(Bytes payload, Format format) {
        return switch (format) {
            case CMS -> Cms.sign(payload, Format.JSON_VOUCHER_OID, credential, coseHeaders.thumbprint());
            case JWS -> Jws.sign(payload, Format.JWS_TYPE, credential);
            case COSE -> Cose.sign(payload, credential, coseHeaders);
        };
    }
}
