package org.vouchsafe.kit;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.CertExtension;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Crl;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.RevocationReason;
import org.vouchsafe.crypto.SigningKey;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.sztp.BootstrappingData;
import org.vouchsafe.sztp.CertificateBag;
import org.vouchsafe.sztp.ConveyedArtifact;
import org.vouchsafe.sztp.ConveyedInformation;
import org.vouchsafe.voucher.Assertion;
import org.vouchsafe.voucher.DateTime;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.IdevidIssuer;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.Nonce;
import org.vouchsafe.voucher.VoucherData;

/**
 * Signed data with one {@link SztpDefect}, for a generated owner. Its vouchers are signed with the MASA's real key, and
 * are not recorded in the audit log.
 */
final class BadBootstrappingData {
    private static final Duration DAY = Duration.ofDays(1);

    private final BadVouchers vouchers;
    private final InstantSource clock;
    private final Credential ca;

    BadBootstrappingData(BadVouchers vouchers, InstantSource clock) {
        this.vouchers = vouchers;
        this.clock = clock;
        ca = newCa();
    }

    BootstrappingData make(ConveyedInformation information, String serial, Optional<Bytes> nonce, SztpDefect defect) {
        Credential owner = owner(defect);
        Credential signer = defect == SztpDefect.FORGED_DATA
                ? new Credential(SigningKey.generate(KeyType.P256), owner.chain())
                : owner;
        Instant now = clock.instant();
        List<Crl.Entry> revoked = defect == SztpDefect.REVOKED_OWNER
                ? List.of(new Crl.Entry(owner.certificate().number(), now.minus(DAY), RevocationReason.KEY_COMPROMISE))
                : List.of();
        List<Bytes> crls = defect == SztpDefect.NO_CRL
                ? List.of()
                : List.of(Crl.create(ca, revoked, now.minus(DAY), now.plus(DAY)));
        return new BootstrappingData(
                ConveyedArtifact.signed(information, ConveyedArtifact.ContentType.JSON, signer),
                Optional.of(new CertificateBag(owner.chain(), crls).encoded()),
                Optional.of(voucher(serial, nonce, defect)).filter(any -> defect != SztpDefect.NO_VOUCHER),
                false);
    }

    private Credential owner(SztpDefect defect) {
        Instant now = clock.instant();
        CertBuilder owner = new CertBuilder(Name.of("Test Owner"), now);
        if (defect == SztpDefect.EXPIRED_OWNER) {
            owner.from(now.minus(DAY.multipliedBy(2))).until(now.minus(DAY));
        } else if (defect == SztpDefect.OWNER_MAY_NOT_SIGN) {
            owner.with(CertExtension.keyUsage(List.of(CertExtension.Usage.KEY_AGREEMENT)));
        }
        return owner.issuedBy(ca, KeyType.P256);
    }

    private Bytes voucher(String serial, Optional<Bytes> nonce, SztpDefect defect) {
        Instant now = clock.instant();
        VoucherData good = VoucherData.voucher(serial)
                .with(Leaf.CREATED_ON, DateTime.of(now.minusSeconds(60)))
                .with(Leaf.ASSERTION, Assertion.VERIFIED)
                .withOptional(Leaf.NONCE, nonce.map(Nonce::of))
                .with(Leaf.PINNED_DOMAIN_CERT, ca.certificate());
        VoucherData data = switch (defect) {
            case WRONG_SERIAL -> good.with(Leaf.SERIAL_NUMBER, serial + "0");
            case WRONG_IDEVID_ISSUER ->
                good.with(
                        Leaf.IDEVID_ISSUER,
                        IdevidIssuer.issuedBy(ca.certificate()).value());
            case WRONG_NONCE -> good.with(Leaf.NONCE, Nonce.random());
            case EXPIRED_VOUCHER ->
                good.without(Leaf.NONCE)
                        .with(Leaf.CREATED_ON, DateTime.of(now.minus(DAY.multipliedBy(15))))
                        .with(Leaf.EXPIRES_ON, DateTime.of(now.minus(DAY)));
            case FUTURE_VOUCHER -> good.with(Leaf.CREATED_ON, DateTime.of(now.plus(DAY)));
            case WRONG_PIN -> good.with(Leaf.PINNED_DOMAIN_CERT, newCa().certificate());
            case REVOKED_OWNER, NO_CRL -> good.with(Leaf.DOMAIN_CERT_REVOCATION_CHECKS, true);
            default -> good;
        };
        Defect ofSigner = switch (defect) {
            case WRONG_VOUCHER_SIGNER -> Defect.WRONG_SIGNER;
            case FORGED_VOUCHER -> Defect.FORGED_SIGNATURE;
            default -> Defect.NONE;
        };
        return vouchers.sign(data, Format.CMS, ofSigner);
    }

    private Credential newCa() {
        return new CertBuilder(Name.of("Test Owner CA"), clock.instant()).ca().selfSigned(KeyType.P256);
    }
}
