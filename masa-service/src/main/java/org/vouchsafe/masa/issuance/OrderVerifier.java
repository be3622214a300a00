package org.vouchsafe.masa.issuance;

import static org.vouchsafe.masa.issuance.Findings.demand;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.KeyPurpose;
import org.vouchsafe.crypto.PathBuilder;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.VerifiedPath;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.masa.audit.Recorded;
import org.vouchsafe.masa.audit.VoucherEntry;
import org.vouchsafe.masa.inventory.Catalog;
import org.vouchsafe.masa.inventory.Device;
import org.vouchsafe.masa.inventory.DeviceIdentity;
import org.vouchsafe.masa.inventory.DeviceName;
import org.vouchsafe.masa.inventory.InventorySnapshot;
import org.vouchsafe.masa.inventory.Product;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.voucher.Format;

/**
 * Turns an order into a {@link Claim}. The token identifies the caller, but the pinned certificate must still chain to
 * the owner's trust anchor, so that no order pins another domain. A token that may change the trust anchors can still
 * add such a domain first.
 */
final class OrderVerifier {
    private final Caller caller;
    private final Orders.Order order;
    private final Optional<Bytes> orderKey;

    OrderVerifier(Caller caller, Orders.Order order, Optional<Bytes> orderKey) {
        this.caller = caller;
        this.order = order;
        this.orderKey = orderKey;
    }

    /** Another owner's device gets the same error as a device that does not exist. */
    Subject subject(DeviceName name, InventorySnapshot snapshot) {
        Predicate<Device> owned = device -> device.owner().equals(Optional.of(order.owner()));
        if (name.product().isPresent()) {
            refuseOtherProduct(name, snapshot.devices().stream().filter(owned).toList(), snapshot.catalog());
        }
        return Subject.listed(name, snapshot, owned);
    }

    /**
     * A spreadsheet's "Product" column often holds a model name. The device is then known, so the error says what does
     * not match.
     */
    private static void refuseOtherProduct(DeviceName name, List<Device> owned, Catalog catalog) {
        String product = name.product().orElseThrow();
        if (catalog.named(product).isPresent()
                && !DeviceIdentity.recordsNamed(name, owned, catalog).isEmpty()) {
            return;
        }
        List<Device> others = DeviceIdentity.recordsNamed(
                new DeviceName(name.serial(), Optional.empty(), name.idevidIssuer()), owned, catalog);
        if (!others.isEmpty()) {
            throw new VoucherRefusedException(
                    VoucherRefusedException.Kind.UNKNOWN_DEVICE,
                    Check.DEVICE,
                    "the order specifies the product " + SafeText.quoted(product) + ", but the device is listed under "
                            + others.get(0).id().product()
                            + ". Correct the product, or ignore that column of the file with --ignore-column Product");
        }
    }

    /** For a new voucher. */
    Optional<Claim> issue(Subject subject, Instant now, Findings findings) {
        Optional<VerifiedPath> path =
                findings.establish(Check.OWNERSHIP, () -> pinPath(subject.claimantsAnchors(), order.pin(), now));
        if (path.isEmpty()) {
            return Optional.empty();
        }
        return findings.establish(
                Check.TERMS, () -> claim(subject, path.get(), terms(subject.product(), path.get(), now)));
    }

    /** For a renewal of the newest voucher that this owner has for the device. */
    Optional<Claim> renew(Subject subject, Renewals renewals, Instant now, Findings findings) {
        return findings.establish(Check.RENEWAL, () -> {
            Recorded earlier = renewals.earlier()
                    .filter(each -> each.entry().owner().equals(Optional.of(order.owner())))
                    .findFirst()
                    .orElseThrow(
                            () -> new VerificationException(
                                    "there is nothing to renew: this owner has had no nonceless voucher for the device under one of their trust anchors"));

            List<Cert> anchors = subject.claimantsAnchors().stream()
                    .filter(each -> each.key()
                            .fingerprint()
                            .equals(earlier.entry().domain().topKey()))
                    .toList();
            demand(
                    !anchors.isEmpty(),
                    () -> "the trust anchor under which the voucher was issued is no longer the owner's");
            List<Format> formats = List.of(order.format().orElse(earlier.entry().format()));
            return claim(
                    subject,
                    pinPath(anchors, List.of(), now),
                    renewals.terms(earlier, formats, anchors, List.of(), caller.role() != Role.ADMIN));
        });
    }

    /** If no certificate is given, the owner's trust anchor is pinned, provided that there is only one. */
    static VerifiedPath pinPath(List<Cert> anchors, List<Cert> pin, Instant now) {
        List<Cert> valid =
                anchors.stream().filter(anchor -> anchor.isValidAt(now)).toList();
        demand(
                !pin.isEmpty() || valid.stream().map(Cert::key).distinct().count() == 1,
                () -> "the owner has " + valid.size() + " valid trust anchors, so specify which certificate to pin");
        try {
            return PathBuilder.at(now, anchors).toAnchor(pin.isEmpty() ? valid.get(0) : KeyFiles.lowest(pin), pin);
        } catch (VerificationException e) {
            throw new VerificationException(
                    "the certificate to pin does not chain to one of the owner's trust anchors: " + e.getMessage());
        }
    }

    private Claim.Terms terms(Product product, VerifiedPath path, Instant now) {
        Product.PinPolicy policy = product.nonceless().pin();
        boolean bareKey = policy.isBareKey();
        demand(
                !bareKey || path.leaf().hasPurpose(KeyPurpose.CMC_RA),
                () -> "this product pins a registrar's own key, so give the registrar's certificate");

        order.expiresOn()
                .filter(asked -> caller.role() != Role.ADMIN)
                .ifPresent(asked -> product.nonceless().requireWithinLongest(asked, now));
        return Claim.Terms.ordered(
                order.format().map(List::of).orElse(List.of(Format.values())),
                bareKey ? Pin.choose(policy, path.certificates()) : Pin.of(path.leaf()),
                order.expiresOn(),
                order.revocationChecks());
    }

    private Claim claim(Subject subject, VerifiedPath path, Claim.Terms terms) {
        return new Claim(
                subject,
                path,
                List.of(),
                Optional.empty(),
                Optional.empty(),
                terms,
                new VoucherEntry.Requester(caller.name(), Optional.empty(), orderKey),
                Optional.empty());
    }
}
