package org.vouchsafe.masa.issuance;

import static org.vouchsafe.masa.issuance.Findings.demand;

import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.PathBuilder;
import org.vouchsafe.crypto.VerifiedPath;
import org.vouchsafe.masa.audit.VoucherEntry;
import org.vouchsafe.masa.inventory.DeviceName;
import org.vouchsafe.masa.inventory.InventorySnapshot;
import org.vouchsafe.masa.inventory.Product;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.voucher.Format;

/**
 * Turns a {@link GroupOrder} into a {@link Claim}. The owner's registration of the domain certificate is the proof, so
 * the certificate need not chain to a trust anchor. If it does not, the domain gets this voucher only: it cannot renew
 * it, and gains no rights in BRSKI.
 */
final class GroupOrderVerifier {
    private final Caller caller;
    private final GroupOrder order;
    private final Instant now;

    GroupOrderVerifier(Caller caller, GroupOrder order, Instant now) {
        this.caller = caller;
        this.order = order;
        this.now = now;
    }

    Optional<Claim> verify(GroupOrder.Item item, InventorySnapshot snapshot, Findings findings) {
        Optional<Subject> subject = findings.establish(
                Check.DEVICE,
                () -> Subject.listed(
                        new DeviceName(item.serial(), Optional.empty(), Optional.empty()),
                        snapshot,
                        device ->
                                device.id().equals(item.id()) && device.owner().equals(Optional.of(order.owner()))));
        if (subject.isEmpty()) {
            return Optional.empty();
        }
        Optional<VerifiedPath> path = findings.establish(Check.OWNERSHIP, () -> path(subject.get()));
        if (path.isEmpty()) {
            return Optional.empty();
        }
        return findings.establish(
                Check.TERMS,
                () -> new Claim(
                        subject.get(),
                        path.get(),
                        List.of(),
                        Optional.empty(),
                        Optional.empty(),
                        terms(subject.get().product(), path.get()),
                        new VoucherEntry.Requester(caller.name(), Optional.empty(), Optional.empty()),
                        Optional.of(order.owner())));
    }

    private VerifiedPath path(Subject subject) {
        Optional<VerifiedPath> anchored = GroupOrder.anchoredPath(order.pin(), subject.claimantsAnchors(), now);
        if (anchored.isPresent()) {
            return anchored.get();
        }
        VerifiedPath alone = PathBuilder.at(now, List.of()).asFarAsCarried(order.pin(), List.of());
        demand(
                !order.needsAnchor(),
                () ->
                        "the trust anchor that the domain certificate chained to has been removed or has expired. To keep using the domain certificate, delete it and create it again");
        demand(
                !subject.product().ovgs().needsAnchor(),
                () ->
                        "this product pins only one of the owner's trust anchors, or a certificate issued directly by one");
        return alone;
    }

    private Claim.Terms terms(Product product, VerifiedPath path) {
        Product.Nonceless limits = product.nonceless();
        demand(!limits.pin().isBareKey(), () -> "this product pins public keys, but OVGS can pin only certificates");
        limits.requireWithinLongest(order.expiresOn(), now);
        Pin pin = Pin.of(order.pin());
        Instant renewable =
                Collections.min(List.of(now.plus(limits.renewableFor()), order.pinExpiry(), pin.notAfter()));
        return new Claim.Terms(
                List.of(Format.CMS),
                Optional.of(pin),
                Optional.empty(),
                Optional.of(order.expiresOn()),
                Optional.of(Collections.max(List.of(order.expiresOn(), renewable)))
                        .filter(date -> path.isAnchored()),
                order.revocationChecks(),
                Optional.empty());
    }
}
