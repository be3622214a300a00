package org.vouchsafe.registrar.onboarding;

import java.time.Instant;
import java.util.Optional;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.registrar.manufacturer.Identity;
import org.vouchsafe.voucher.DateTime;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.IdevidIssuer;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.Nonce;
import org.vouchsafe.voucher.Signer;
import org.vouchsafe.voucher.VoucherData;

/** Voucher requests that enclose none of the device's, for flows in which it has made none. */
final class RegistrarRequests {
    private RegistrarRequests() {}

    /** In CMS. It carries the IDevID's chain, by which the MASA knows the device. */
    static Bytes sign(Identity device, Optional<Nonce> nonce, Credential registrar, Instant now) {
        VoucherData data = VoucherData.request(device.serial())
                .with(Leaf.CREATED_ON, DateTime.of(now))
                .withOptional(Leaf.NONCE, nonce)
                .with(Leaf.IDEVID_ISSUER, IdevidIssuer.of(device.idevid()).value());
        return Signer.registrar(registrar, device.chain()).sign(data, Format.CMS);
    }
}
