package org.vouchsafe.masa.issuance;

import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.masa.audit.DeviceId;
import org.vouchsafe.masa.audit.VoucherEntry;
import org.vouchsafe.masa.inventory.Owner;
import org.vouchsafe.masa.inventory.PinChain;
import org.vouchsafe.voucher.DateTime;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.KeyReference;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.Nonce;
import org.vouchsafe.voucher.VoucherData;

/** A voucher that may be signed. Only {@link Policy} makes one. */
record Decision(Claim claim, Entitlement entitlement, Format format, Pin pin, IssuerLeaf issuer, VoucherData voucher) {
    /** The entry to record in the voucher log. */
    VoucherEntry entry() {
        Subject subject = claim.subject();

        return new VoucherEntry(
                voucher.get(Leaf.CREATED_ON).orElseThrow().instant(),
                new DeviceId(
                        subject.serial(), subject.id().product(), subject.id().issuer()),
                issuer.known(),
                subject.owner().map(Owner::name),
                subject.tenure(),
                entitlement.assertion(),
                format,
                claim.nonce().map(Nonce::toString),
                voucher.get(Leaf.EXPIRES_ON).map(DateTime::instant),
                new VoucherEntry.Domain(
                        pin.domainId(),
                        pin.reference().fingerprint(),
                        claim.recordedBy().isPresent() && !claim.domain().isAnchored()
                                ? Bytes.EMPTY
                                : claim.domain().top().key().fingerprint()),
                claim.requester());
    }

    /** What a renewal will need in order to check the pin, unless the pin is itself a trust anchor. */
    Optional<PinChain> pinChain() {
        List<Cert> path = claim.terms().pinPath().orElse(claim.domain()).certificates();
        List<Cert> chain =
                path.stream().dropWhile(each -> !pin.reference().matches(each)).toList();
        if (claim.nonce().isPresent()
                || chain.isEmpty()
                || (chain.size() == 1 && pin.reference() instanceof KeyReference.Certificate)) {
            return Optional.empty();
        }
        return Optional.of(new PinChain(
                claim.provenOwner().orElseThrow(), pin.reference(), chain.subList(0, Math.max(1, chain.size() - 1))));
    }
}
