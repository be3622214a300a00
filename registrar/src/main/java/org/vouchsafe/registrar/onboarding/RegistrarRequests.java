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

/** Registrar voucher requests that enclose no pledge request, for flows in which the device does not send one. */
final class RegistrarRequests {
    private RegistrarRequests() {}

    /** Signs the request as CMS. It includes the IDevID's chain, from which the MASA identifies the device. */
    static Bytes sign(Identity device, Optional<Nonce> nonce, Credential registrar, Instant now) {
        VoucherData data = VoucherData.request(device.serial())
                .with(Leaf.CREATED_ON, DateTime.of(now))
                .withOptional(Leaf.NONCE, nonce)
                .with(Leaf.IDEVID_ISSUER, IdevidIssuer.of(device.idevid()).value());
        return Signer.registrar(registrar, device.chain()).sign(data, Format.CMS);
    }
}
