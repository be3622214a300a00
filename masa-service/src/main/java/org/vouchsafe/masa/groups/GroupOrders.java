package org.vouchsafe.masa.groups;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.UnavailableException;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.masa.audit.Recorded;
import org.vouchsafe.masa.inventory.Catalog;
import org.vouchsafe.masa.inventory.Device;
import org.vouchsafe.masa.inventory.GroupMembers;
import org.vouchsafe.masa.inventory.Hardware;
import org.vouchsafe.masa.inventory.Product;
import org.vouchsafe.masa.issuance.GroupOrder;
import org.vouchsafe.masa.issuance.Orders;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.access.Caller;

/** Checks that a caller's roles allow an order, and hands it to {@link Orders}, which decides as for any other. */
public final class GroupOrders {
    private static final int ATTEMPTS = 4;

    /** A voucher's names, dates, signed attributes and the largest signature, with room to spare. */
    private static final int VOUCHER_OVERHEAD_BYTES = 2048;

    private final GroupStore store;
    private final Components components;
    private final Orders orders;

    GroupOrders(GroupStore store, Components components, Orders orders) {
        this.store = store;
        this.components = components;
        this.orders = orders;
    }

    /** A voucher in CMS whose record is on disk, with what is known of its device. */
    public record Issued(Recorded voucher, Hardware hardware) {}

    /** An order that the caller may place, according to the database at some revision. */
    private record Allowed(GroupOrder order, List<Hardware> hardware, long revision) {}

    /** A new voucher for each component, in their order; or none at all. */
    public List<Issued> place(Caller caller, List<Component> devices, String certId, Instant expiresOn) {
        Function<Visit, Allowed> check = visit -> allow(visit, devices, certId, expiresOn);
        for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
            Allowed allowed = store.read(caller, check);
            Optional<List<Recorded>> vouchers = orders.placeWhole(
                    caller,
                    allowed.order,
                    // Revoking a token does not raise the revision, so the token is checked too.
                    (sql, revision) -> (revision == allowed.revision
                                    && !caller.hasEnded(sql, store.clock().instant()))
                            || isStillAllowed(
                                    allowed.order,
                                    () -> check.apply(
                                            new Visit(sql, caller, store.clock().instant()))));
            if (vouchers.isPresent()) {
                return IntStream.range(0, devices.size())
                        .mapToObj(index -> new Issued(vouchers.get().get(index), allowed.hardware.get(index)))
                        .toList();
            }
        }
        throw new UnavailableException(
                "the devices' records changed repeatedly while the vouchers were being issued; try again");
    }

    /** This runs in a transaction that other vouchers share, so a refusal must not fail it. The next attempt gives the reason. */
    private static boolean isStillAllowed(GroupOrder order, Supplier<Allowed> again) {
        try {
            return again.get().order.equals(order);
        } catch (MalformedException | OperationDeclinedException refused) {
            return false;
        }
    }

    private Allowed allow(Visit visit, List<Component> devices, String certId, Instant expiresOn) {
        // The revision is read first, so that everything read afterwards is at least as new.
        long revision = visit.sql().number("SELECT revision FROM ledger");
        Catalog catalog = components.catalogFor(visit, devices);
        if (!expiresOn.isAfter(visit.now())) {
            throw new MalformedException(
                    "lifetime, " + expiresOn + ", is not in the future. It is the time at which the voucher expires");
        }
        DomainCert pin = DomainCert.find(visit, certId)
                .orElseThrow(() -> OperationDeclinedException.conflict(
                        "there is no domain certificate " + SafeText.quoted(certId)));
        Group group = visit.rights().group(pin.group());
        visit.rights().requireToAct(GroupRole.REQUESTOR, group, "the certificate's group");
        requireWithin(pin, expiresOn);
        List<GroupOrder.Item> items = new ArrayList<>();
        List<Hardware> hardware = new ArrayList<>();
        long replyBytes = 0;
        for (Component component : devices) {
            Device device = deviceOf(visit, catalog, component, group.owner());
            Product product = catalog.named(device.id().product()).orElseThrow(() -> unknown(component));
            try {
                product.nonceless().requireWithinLongest(expiresOn, visit.now());
            } catch (MalformedException e) {
                throw e.within("lifetime is too late for the " + component);
            }
            items.add(new GroupOrder.Item(component.serial(), device.id()));
            hardware.add(device.hardware());
            replyBytes += mostBytesOf(device, product, pin.certificate());
            if (replyBytes > Ovgs.MAX_REPLY_BYTES) {
                throw OperationDeclinedException.overLimit("the vouchers might not fit in one response. Order at most "
                        + (items.size() - 1) + " of these at a time");
            }
        }
        return new Allowed(
                new GroupOrder(
                        group.owner(),
                        items,
                        pin.certificate(),
                        pin.expiry(),
                        pin.anchored(),
                        expiresOn,
                        pin.revocationChecks()),
                hardware,
                revision);
    }

    private Device deviceOf(Visit visit, Catalog catalog, Component component, String owner) {
        Optional<GroupMembers.Member> member = components.find(visit, catalog, component, owner::equals);
        if (member.isEmpty()) {
            throw components
                            .find(visit, catalog, component, visit.rights()::knows)
                            .isPresent()
                    ? new MalformedException(
                            "the " + component + " and the domain certificate belong to different orgs")
                    : unknown(component);
        }
        visit.rights()
                .requireToAct(
                        GroupRole.REQUESTOR, Components.groupOf(visit, member.get()), "the group of the " + component);
        return member.get().device();
    }

    private static void requireWithin(DomainCert pin, Instant expiresOn) {
        if (expiresOn.isAfter(pin.expiry())) {
            throw new MalformedException("lifetime is after the domain certificate's expiry_time, " + pin.expiry());
        }
        if (expiresOn.isAfter(pin.certificate().notAfter())) {
            throw new MalformedException("lifetime is after the domain certificate's notAfter, "
                    + pin.certificate().notAfter());
        }
    }

    /** Known before anything is signed, so that no voucher is logged that the client could not receive. */
    private static long mostBytesOf(Device device, Product product, Cert pin) {
        List<Cert> signers = product.signingChain();
        long inBase64 = pin.der().length()
                + (long) product.manufacturerProprietary().map(Bytes::length).orElse(0);
        long inJson = device.id().serial().length()
                + (long) product.additionalConfigurationUrl()
                        .map(url -> url.toASCIIString().length())
                        .orElse(0);
        // The endorsement key is sent twice, and the signer's issuer is named once more.
        return VOUCHER_OVERHEAD_BYTES
                + signers.get(0)
                        .key()
                        .type()
                        .flatMap(type -> type.algorithm().mlDsaSignatureBytes())
                        .orElse(0)
                + inBase64 * 4 / 3
                + 3 * inJson
                + 2L * device.hardware().packed().length()
                + signers.stream().mapToLong(each -> each.der().length()).sum()
                + signers.get(0).issuer().toString().length();
    }

    private static OperationDeclinedException unknown(Component component) {
        return OperationDeclinedException.conflict("there is no " + component);
    }
}
