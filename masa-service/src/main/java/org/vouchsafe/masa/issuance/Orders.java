package org.vouchsafe.masa.issuance;

import static java.util.Objects.requireNonNull;

import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.Supplier;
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
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.store.StoreException;
import org.vouchsafe.voucher.Format;

/** Vouchers without a nonce, ordered or renewed in advance. Each goes through the same decision and log as any other. */
public final class Orders {
    public static final int MAX_DEVICES = 100_000;

    private final OrderBatches batches = new OrderBatches();
    private final Authority authority;
    private final Inventory inventory;
    private final VoucherLog log;
    private final Records records;
    private final InstantSource clock;

    public Orders(Authority authority, Inventory inventory, VoucherLog log, InstantSource clock) {
        this.authority = authority;
        this.inventory = inventory;
        this.log = log;
        records = new Records.Stored(inventory, log);
        this.clock = clock;
    }

    /**
     * One order.
     *
     * @param renewal whether each device's newest voucher is to be renewed, in place of new terms
     * @param pin the certificate to pin, with any CAs between it and the owner's anchor; or none, to pin that trust
     *     anchor
     * @param key the idempotency key: a repeat of the order with the same key returns the same vouchers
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
    public record Outcome(
            String serial, Optional<Recorded> voucher, Optional<String> fault, Optional<String> warning) {}

    /** Checks the order as a whole at once; the vouchers are issued as the stream is read, which has to be closed. */
    public Stream<Outcome> place(Caller caller, Order order) {
        if (order.devices.isEmpty() || order.devices.size() > MAX_DEVICES) {
            throw new MalformedException(
                    "an order must have 1 to " + MAX_DEVICES + " devices, not " + order.devices.size());
        }
        Owner owner = new Owners(inventory, List::of).get(caller, order.owner);
        if (!order.renewal) {
            OrderVerifier.pinPath(owner.anchors(), order.pin, clock.instant());
        }
        List<DeviceName> devices = order.devices.stream().distinct().toList();
        Optional<Bytes> key = order.key.map(
                given -> Bytes.utf8(caller.name() + "\n").concat(given).sha256());
        OrderVerifier verifier = new OrderVerifier(caller, order, key);
        return batches.of(devices)
                .map(batch -> beginAll(caller, batch, name -> begin(caller, name, order, verifier, key)))
                .flatMap(begun -> begun.stream().map(Supplier::get));
    }

    /**
     * Decides on every device before any voucher is signed, and records all of them or none.
     *
     * @param stillAllowed whether the caller's role, and the record of the pin, are as they were when the order was made
     * @return in the order of the devices; or empty if a change came first, and the order has to be made anew
     * @throws VoucherRefusedException naming the first device that is refused
     */
    public Optional<List<Recorded>> placeWhole(Caller caller, GroupOrder order, VoucherLog.Precondition stillAllowed) {
        Instant now = clock.instant();
        GroupOrderVerifier verifier = new GroupOrderVerifier(caller, order, now);
        Map<Owner, Owner> owners = new HashMap<>();
        List<Decision> decisions = new ArrayList<>();
        for (GroupOrder.Item item : order.devices()) {
            Findings findings = new Findings();
            InventorySnapshot snapshot =
                    inventory.snapshot(item.serial()).sharing(owner -> owners.computeIfAbsent(owner, first -> first));
            decisions.add(verifier.verify(item, snapshot, findings)
                    .flatMap(claim -> authority.examiner().decide(claim, now, findings))
                    .orElseThrow(() -> authority
                            .refuseOrdered(findings, item.serial(), caller.name())
                            .naming(item.serial())));
        }
        return authority.issueAll(decisions, stillAllowed);
    }

    /**
     * An order runs for as long as its client takes to read it, so each batch checks that the caller's token is still
     * valid.
     */
    private List<Supplier<Outcome>> beginAll(
            Caller caller, List<DeviceName> batch, Function<DeviceName, Supplier<Outcome>> begin) {
        try {
            inventory.read(sql -> {
                caller.requireInForce(sql, clock.instant());
                return true;
            });
        } catch (OperationDeclinedException | StoreException | UnavailableException e) {
            return batch.stream()
                    .<Supplier<Outcome>>map(name -> () -> failed(name, e))
                    .toList();
        }
        return batch.parallelStream().map(begin).toList();
    }

    private Supplier<Outcome> begin(
            Caller caller, DeviceName name, Order order, OrderVerifier verifier, Optional<Bytes> key) {
        AtomicReference<Optional<String>> warning = new AtomicReference<>(Optional.empty());
        try {
            Supplier<Recorded> pending = earlier(name, verifier, key)
                    .<Supplier<Recorded>>map(same -> () -> same)
                    .orElseGet(() -> authority.beginOrdered(name.serial(), caller.name(), (now, findings) -> {
                        Optional<Decision> decision = decide(name, order, verifier, now, findings);
                        warning.set(decision.flatMap(made -> made.issuer().warning()));
                        return decision;
                    }));
            return () -> {
                try {
                    Recorded issued = pending.get();
                    // A stored voucher that is damaged has to fail here, and not halfway through the reply.
                    issued.voucher();
                    return new Outcome(
                            name.serial(), Optional.of(issued), Optional.empty(), requireNonNull(warning.get()));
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
        Optional<Subject> subject =
                findings.establish(Check.DEVICE, () -> verifier.subject(name, inventory.snapshot(name.serial())));
        if (subject.isEmpty()) {
            return Optional.empty();
        }
        Optional<Claim> claim = order.renewal
                ? verifier.renew(subject.get(), new Renewals(records, subject.get(), now), now, findings)
                : verifier.issue(subject.get(), now, findings);
        return claim.isEmpty() ? Optional.empty() : authority.examiner().decide(claim.get(), now, findings);
    }

    /** What an earlier try of this order issued, unless the device has changed hands or been blocked since. */
    private Optional<Recorded> earlier(DeviceName name, OrderVerifier verifier, Optional<Bytes> key) {
        if (key.isEmpty()) {
            return Optional.empty();
        }
        List<Recorded> same = log.noncelessOf(name.serial()).stream()
                .filter(each -> each.entry().requester().orderKey().equals(key))
                .toList();
        if (same.isEmpty()) {
            return Optional.empty();
        }
        Optional<Subject> subject =
                new Findings().establish(Check.DEVICE, () -> verifier.subject(name, inventory.snapshot(name.serial())));
        if (subject.isEmpty()
                || subject.get()
                        .match()
                        .withholdingFrom(subject.get().match().owner())
                        .isPresent()) {
            return Optional.empty();
        }
        return same.stream()
                .filter(each -> subject.get().identity().isExactly(each.entry().device())
                        && subject.get().tenure() == each.entry().tenure())
                .findFirst();
    }

    private static Outcome failed(DeviceName name, RuntimeException cause) {
        String why = cause instanceof StoreException
                ? "the database is unavailable; try again later"
                : requireNonNull(cause.getMessage());
        return new Outcome(name.serial(), Optional.empty(), Optional.of(why), Optional.empty());
    }
}
