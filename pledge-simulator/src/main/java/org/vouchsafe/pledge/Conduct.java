package org.vouchsafe.pledge;

import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.SigningKey;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.MasaUri;
import org.vouchsafe.voucher.VoucherData;

/**
 * How a pledge presents itself, honestly or not.
 *
 * @param caller the credential that it presents in the TLS handshake
 * @param signer the credential that signs its voucher request
 */
record Conduct(Credential caller, Credential signer, UnaryOperator<VoucherData> tampering, boolean skipsVoucher) {
    static Conduct honest(Credential idevid) {
        return new Conduct(idevid, idevid, UnaryOperator.identity(), false);
    }

    /** Everything but the one misbehaviour is honest, so that a refusal can have no other cause. */
    static Conduct of(Misbehaviour misbehaviour, Credential idevid, Optional<Factory> factory, Instant now) {
        Cert own = idevid.certificate();
        String serial = own.subject().serialNumber().orElseThrow();
        KeyType type = own.key().type().orElseThrow();
        Optional<MasaUri> masa = own.masaUri().map(MasaUri::parse);
        Factory lookAlike = new Factory(new CertBuilder(own.issuer(), now).ca().selfSigned(KeyType.P256), () -> now);
        return switch (misbehaviour) {
            case ENROLL_WITHOUT_VOUCHER -> new Conduct(idevid, idevid, UnaryOperator.identity(), true);
            case FORGED_SIGNATURE ->
                new Conduct(
                        idevid,
                        new Credential(SigningKey.generate(type), idevid.chain()),
                        UnaryOperator.identity(),
                        false);
            case WRONG_SERIAL ->
                new Conduct(idevid, idevid, data -> data.with(Leaf.SERIAL_NUMBER, serial + "-OTHER"), false);
            case WRONG_REGISTRAR ->
                new Conduct(
                        idevid,
                        idevid,
                        data -> data.without(Leaf.PROXIMITY_REGISTRAR_PUBK)
                                .without(Leaf.PROXIMITY_REGISTRAR_PUBK_SHA256)
                                .with(
                                        Leaf.PROXIMITY_REGISTRAR_CERT,
                                        new CertBuilder(Name.of("Impostor"), now)
                                                .registrar()
                                                .selfSigned(KeyType.P256)
                                                .certificate()),
                        false);
            case REPLAY ->
                new Conduct(
                        factory.orElse(lookAlike).mint(serial + "-REPLAYER", type, masa),
                        idevid,
                        UnaryOperator.identity(),
                        false);
            case EXPIRED_IDEVID -> {
                Factory maker = factory.orElseThrow(() ->
                        new MalformedException("an expired IDevID can be issued only with the manufacturer's CA key"));
                yield honest(maker.idevid(serial, masa)
                        .from(now.minus(Duration.ofDays(2)))
                        .until(now.minus(Duration.ofDays(1)))
                        .issuedBy(maker.ca(), type));
            }
            // It has no MASA URI, so that a registrar that wrongly accepts it does not contact any MASA.
            case FOREIGN_IDEVID -> honest(lookAlike.mint(serial, type, Optional.empty()));
        };
    }
}
