package org.vouchsafe.pledge;

import static org.vouchsafe.pledge.VoucherChecks.demand;

import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Crl;
import org.vouchsafe.crypto.KeyPurpose;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.envelope.Seal;
import org.vouchsafe.sztp.BootstrappingData;
import org.vouchsafe.sztp.CertificateBag;
import org.vouchsafe.sztp.Encryption;
import org.vouchsafe.voucher.DateTime;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.Nonce;

/** What a device checks before it trusts signed data (RFC 8572 section 5.4). */
record SignedDataChecks(Firmware firmware) {
    private static final Duration CLOCK_SKEW = Duration.ofMinutes(5);

    /** Throws a {@link MalformedException} or {@link VerificationException} if a check fails. */
    void require(Seal seal, BootstrappingData data, Optional<Bytes> nonce) {
        Credential idevid = firmware.profile().idevid();
        Bytes voucher = data.ownershipVoucher()
                .orElseThrow(() -> new VerificationException("the signed data has no ownership voucher"));
        CertificateBag bag = CertificateBag.read(Encryption.decrypt(
                data.ownerCertificate()
                        .orElseThrow(() -> new VerificationException("the signed data has no owner certificate")),
                idevid));
        Profile profile = firmware.profile()
                .forSignedData(
                        nonce.isEmpty(), bag.crls().stream().map(Crl::read).toList());
        VoucherChecks checks = new VoucherChecks(profile);
        Imprint imprint = about("the voucher", () -> accept(checks, Encryption.decrypt(voucher, idevid), nonce));
        Cert owner = about("the data's signature", () -> seal.verify(bag.certificates(), bag.certificates()::contains));
        about("the owner certificate", () -> requireOwner(checks, imprint, owner, bag));
        firmware.logStep("the voucher is valid, and pins " + imprint.pin() + "; the data is signed by " + owner);
    }

    private Imprint accept(VoucherChecks checks, Bytes voucher, Optional<Bytes> nonce) {
        Imprint imprint = checks.accept(voucher, Format.CMS, nonce.map(Nonce::of));
        Optional<Instant> created =
                imprint.voucher().data().get(Leaf.CREATED_ON).map(DateTime::instant);
        firmware.profile()
                .now()
                .ifPresent(now -> created.ifPresent(time -> demand(
                        !time.isAfter(now.plus(CLOCK_SKEW)), "it is dated " + time + ", which is in the future")));
        return imprint;
    }

    private static Cert requireOwner(VoucherChecks checks, Imprint imprint, Cert owner, CertificateBag bag) {
        demand(bag.certificates().contains(owner), "it is not the certificate that signed the data");
        boolean[] usage = owner.toJca().getKeyUsage();
        demand(usage == null || usage[0], "its key usage lacks digitalSignature");
        Cert anchor = owner;
        if (!imprint.pin().matches(owner)) {
            anchor = imprint.voucher()
                    .data()
                    .get(Leaf.PINNED_DOMAIN_CERT)
                    .orElseThrow(() -> new VerificationException("the voucher pins another key"));
            // RFC 8572 has no such check, and so would let any device in the domain sign data for any other.
            demand(
                    !owner.hasPurpose(KeyPurpose.CLIENT_AUTH) || owner.hasPurpose(KeyPurpose.SERVER_AUTH),
                    "it is a TLS client certificate, like a device's LDevID");
        }
        checks.requirePath(
                imprint,
                anchor,
                Stream.concat(Stream.of(owner), bag.certificates().stream())
                        .distinct()
                        .toList());
        return owner;
    }

    private static <T> T about(String part, Supplier<T> check) {
        try {
            return check.get();
        } catch (MalformedException | VerificationException e) {
            throw new VerificationException(part + " is not accepted: " + e.getMessage());
        }
    }
}
