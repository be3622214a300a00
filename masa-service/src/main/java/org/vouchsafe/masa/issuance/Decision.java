package org.vouchsafe.masa.issuance;

import java.util.Optional;
import org.vouchsafe.crypto.VerifiedPath;
import org.vouchsafe.crypto.data.Bytes;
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
        Optional<Bytes> anchorKey = Optional.of(claim.domain())
                .filter(VerifiedPath::isAnchored)
                .map(path -> path.top().key().fingerprint());
        return new VoucherEntry(
                voucher.get(Leaf.CREATED_ON).orElseThrow().instant(),
                subject.id(),
                subject.idevidIssuer(),
                subject.owner().map(Owner::name),
                subject.tenure(),
                entitlement.assertion(),
                format,
                claim.nonce().map(Nonce::toString),
                voucher.get(Leaf.EXPIRES_ON).map(DateTime::instant),
                new VoucherEntry.Domain(pin.domainId(), pin.reference().fingerprint(), anchorKey),
                claim.requester());
    }
}
