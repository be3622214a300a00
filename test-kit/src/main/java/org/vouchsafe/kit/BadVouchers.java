package org.vouchsafe.kit;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.SigningKey;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Assertion;
import org.vouchsafe.voucher.DateTime;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.IdevidIssuer;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.Nonce;
import org.vouchsafe.voucher.Signer;
import org.vouchsafe.voucher.VoucherData;

/** Vouchers with one {@link Defect} each, for testing firmware. They are not recorded in the audit log. */
public final class BadVouchers {
    private final Credential masa;
    private final Cert registrar;
    private final InstantSource clock;

    BadVouchers(Credential masa, Cert registrar, InstantSource clock) {
        this.masa = masa;
        this.registrar = registrar;
        this.clock = clock;
    }

    /**
     * Creates a voucher for a pledge's signed request, in the request's format, as if the testbed's registrar had
     * obtained it.
     */
    public Bytes answering(Bytes pledgeRequest, Defect defect) {
        Artifact request = Artifact.read(pledgeRequest);
        Nonce nonce =
                request.data().get(Leaf.NONCE).orElseThrow(() -> new MalformedException("the request has no nonce"));
        return make(request.data().serialNumber(), nonce, request.format(), defect);
    }

    /** A voucher that pins the testbed's registrar. */
    public Bytes make(String serialNumber, Nonce nonce, Format format, Defect defect) {
        Instant now = clock.instant();
        VoucherData good = VoucherData.voucher(serialNumber)
                .with(Leaf.CREATED_ON, DateTime.of(now))
                .with(Leaf.ASSERTION, Assertion.PROXIMITY)
                .with(Leaf.NONCE, nonce)
                .with(Leaf.PINNED_DOMAIN_CERT, registrar);
        VoucherData data = switch (defect) {
            case NONE, WRONG_SIGNER, FORGED_SIGNATURE -> good;
            case WRONG_NONCE -> good.with(Leaf.NONCE, Nonce.random());
            case WRONG_SERIAL -> good.with(Leaf.SERIAL_NUMBER, serialNumber + "0");
            case WRONG_IDEVID_ISSUER ->
                good.with(Leaf.IDEVID_ISSUER, IdevidIssuer.issuedBy(registrar).value());
            case WRONG_PIN ->
                good.with(Leaf.PINNED_DOMAIN_CERT, lookAlike(registrar).certificate());
            case EXPIRED ->
                good.without(Leaf.NONCE)
                        .with(Leaf.CREATED_ON, DateTime.of(now.minus(Duration.ofDays(15))))
                        .with(Leaf.EXPIRES_ON, DateTime.of(now.minus(Duration.ofDays(1))));
        };
        return sign(data, format, defect);
    }

    /** Signs with the MASA's key, unless the defect is in the signature. */
    Bytes sign(VoucherData data, Format format, Defect defect) {
        Credential signer = switch (defect) {
            case WRONG_SIGNER -> lookAlike(masa.certificate());
            case FORGED_SIGNATURE ->
                new Credential(
                        SigningKey.generate(masa.certificate().key().type().orElseThrow()), masa.chain());
            default -> masa;
        };
        return Signer.masa(signer, false).sign(data, format);
    }

    private Credential lookAlike(Cert original) {
        KeyType type = original.key().type().filter(KeyType::isPostQuantum).orElse(KeyType.P256);
        Credential ca = new CertBuilder(original.issuer(), clock.instant()).ca().selfSigned(type);
        return new CertBuilder(original.subject(), clock.instant()).issuedBy(ca, type);
    }
}
