package org.vouchsafe.masa.issuance;

import org.vouchsafe.masa.audit.DeviceId;
import org.vouchsafe.masa.audit.VoucherEntry;
import org.vouchsafe.masa.inventory.Owner;
import org.vouchsafe.voucher.DateTime;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.Nonce;
import org.vouchsafe.voucher.VoucherData;

/** A voucher that may be signed. Only {@link Policy} makes one. */
record Decision(Claim claim, Entitlement entitlement, Format format, Pin pin, VoucherData voucher) {
    /** What the log is to keep. */
    VoucherEntry entry() {
        Subject subject = claim.subject();

        return new VoucherEntry(
                voucher.get(Leaf.CREATED_ON).orElseThrow().instant(),
                loggedDevice(),
                subject.idevidIssuer(),
                subject.owner().map(Owner::name),
                subject.tenure(),
                entitlement.assertion(),
                format,
                claim.nonce().map(Nonce::toString),
                voucher.get(Leaf.EXPIRES_ON).map(DateTime::instant),
                new VoucherEntry.Domain(
                        pin.domainId(),
                        pin.reference().fingerprint(),
                        claim.domain().top().key().fingerprint()),
                claim.requester());
    }

    /**
     * Where neither an IDevID nor the inventory says who issued the device, its CA may be any below the configured one.
     * Each such device accepts a voucher that names no issuer, so the log of each has to show it.
     */
    private DeviceId loggedDevice() {
        DeviceId id = claim.subject().id();
        boolean guessed = claim.presence().isEmpty() && claim.subject().entry().isEmpty();
        return guessed && !voucher.has(Leaf.IDEVID_ISSUER)
                ? new DeviceId(id.serial(), id.product(), DeviceId.ANY_ISSUER)
                : id;
    }
}
