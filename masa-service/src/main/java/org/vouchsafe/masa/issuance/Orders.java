package org.vouchsafe.masa.issuance;

import static java.util.Objects.requireNonNull;

import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.UnavailableException;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.masa.audit.Recorded;
import org.vouchsafe.masa.audit.VoucherLog;
import org.vouchsafe.masa.inventory.DeviceName;
import org.vouchsafe.masa.inventory.Inventory;
import org.vouchsafe.masa.inventory.InventorySnapshot;
import org.vouchsafe.masa.inventory.Owner;
import org.vouchsafe.masa.inventory.Owners;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.store.StoreException;
import org.vouchsafe.voucher.Format;

/** Vouchers without a nonce, ordered or renewed in advance. Each goes through the same decision and log as any other. */
public final class Orders {
    public static final int MAX_DEVICES = 100_000;

    /** So many are signed, on every core, before the first is waited for, so that they share their fsyncs. */
    private static final int IN_FLIGHT = 256;

    private final Authority authority;
    private final Inventory inventory;
    private final VoucherLog log;
    private final InstantSource clock;

    public Orders(Authority authority, Inventory inventory, VoucherLog log, InstantSource clock) {
        this.authority = authority;
        this.inventory = inventory;
        this.log = log;
        this.clock = clock;
    }

    /**
     * One order.
     *
     * @param renewal whether each device's newest voucher is to be renewed, in place of new terms
     * @param pin the certificate to pin, with any CAs between it and the owner's anchor; or none, for that anchor
     * @param key the same for a repeat of this order, which then gives the same vouchers
     */
    public record Order(
            String owner,
            List<DeviceName> devices,
            boolean renewal,
            List<Cert> pin,
            Optional<Instant> expiresOn,
            Optional<Format> format,
            boolean revocationChecks,
            Optional<Bytes> key) {}

    /** A voucher, or why there is none. */
    public record Outcome(String serial, Optional<Recorded> voucher, Optional<String> fault) {}

    /** Checks the order as a whole at once; the vouchers are issued as the outcomes are consumed. */
    public Stream<Outcome> place(Caller caller, Order order) {
        if (order.devices.isEmpty() || order.devices.size() > MAX_DEVICES) {
            throw new MalformedException(
                    "an order is for 1 to " + MAX_DEVICES + " devices, not " + order.devices.size());
        }
        Owner owner = new Owners(inventory).get(caller, order.owner);
        if (!order.renewal) {
            OrderVerifier.pinPath(owner.anchors(), order.pin, clock.instant());
        }
        List<DeviceName> devices = order.devices.stream().distinct().toList();
        Optional<Bytes> key = order.key.map(
                given -> Bytes.utf8(caller.name() + "\n").concat(given).sha256());
        OrderVerifier verifier = new OrderVerifier(caller, order, key);
        return IntStream.iterate(0, from -> from < devices.size(), from -> from + IN_FLIGHT)
                .mapToObj(from -> devices.subList(from, Math.min(from + IN_FLIGHT, devices.size())).parallelStream()
                        .map(name -> begin(name, order, verifier, key))
                        .toList())
                .flatMap(begun -> begun.stream().map(Supplier::get));
    }

    private Supplier<Outcome> begin(DeviceName name, Order order, OrderVerifier verifier, Optional<Bytes> key) {
        try {
            Supplier<Recorded> pending = earlier(name, verifier, key)
                    .<Supplier<Recorded>>map(same -> () -> same)
                    .orElseGet(() ->
                            authority.beginOrdered((now, findings) -> decide(name, order, verifier, now, findings)));
            return () -> {
                try {
                    return new Outcome(name.serial(), Optional.of(pending.get()), Optional.empty());
                } catch (VoucherRefusedException | StoreException | UnavailableException e) {
                    return failed(name, e);
                }
            };
        } catch (VoucherRefusedException | StoreException | UnavailableException e) {
            return () -> failed(name, e);
        }
    }

    private Optional<Decision> decide(
            DeviceName name, Order order, OrderVerifier verifier, Instant now, Findings findings) {
        InventorySnapshot snapshot = inventory.snapshot(name.serial());
        return findings.establish(Check.DEVICE, () -> verifier.subject(name, snapshot))
                .flatMap(subject -> order.renewal
                        ? verifier.renew(
                                subject,
                                log.noncelessOf(name.serial()),
                                new Renewals(log::noncelessOf, now),
                                now,
                                findings)
                        : verifier.issue(subject, now, findings))
                .flatMap(claim -> authority.examiner().decide(claim, now, findings));
    }

    /** What an earlier try of this order issued, unless the device has changed hands or been blocked since. */
    private Optional<Recorded> earlier(DeviceName name, OrderVerifier verifier, Optional<Bytes> key) {
        return key.stream()
                .flatMap(present -> log.noncelessOf(name.serial()).stream())
                .filter(each -> each.entry().requester().orderKey().equals(key))
                .filter(each -> new Findings()
                        .establish(Check.DEVICE, () -> verifier.subject(name, inventory.snapshot(name.serial())))
                        .filter(subject -> subject.id().overlaps(each.entry().device())
                                && subject.tenure() == each.entry().tenure())
                        .isPresent())
                .findFirst();
    }

    private static Outcome failed(DeviceName name, RuntimeException cause) {
        String why = cause instanceof StoreException
                ? "the store is unavailable; try again later"
                : requireNonNull(cause.getMessage());
        return new Outcome(name.serial(), Optional.empty(), Optional.of(why));
    }
}
