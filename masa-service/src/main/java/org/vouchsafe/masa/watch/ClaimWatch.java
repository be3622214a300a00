package org.vouchsafe.masa.watch;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.Optional;
import org.vouchsafe.masa.audit.Recorded;
import org.vouchsafe.masa.audit.VoucherEntry;
import org.vouchsafe.masa.audit.VoucherLog;
import org.vouchsafe.masa.inventory.DeviceIdentity;
import org.vouchsafe.masa.inventory.Inventory;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.incident.Incident;
import org.vouchsafe.server.incident.IncidentKind;
import org.vouchsafe.server.incident.IncidentKind.Diagnosis;
import org.vouchsafe.server.incident.IncidentKind.Priority;
import org.vouchsafe.server.incident.Incidents;
import org.vouchsafe.server.store.Page;

/** Notices when a device without an owner goes to a second domain: a resale that nobody recorded, or a theft. */
public final class ClaimWatch {
    private static final int IN_ONE_LOOK = 20_000;
    private static final int IN_ONE_QUERY = 2000;

    private final Incidents incidents;
    private final VoucherLog log;
    private final Inventory inventory;
    private final IncidentKind kind;
    private long seen;

    public ClaimWatch(Incidents incidents, VoucherLog log, Inventory inventory) {
        this.incidents = incidents;
        this.log = log;
        this.inventory = inventory;
        seen = log.lastId();
        kind = incidents.define(new IncidentKind(
                "second-domain",
                "A device was claimed by a second domain",
                IncidentKind.Type.POTENTIAL_RISK,
                Priority.MEDIUM,
                false,
                "If it was resold, record that with `masa device transfer` or `release`. If it was stolen, run `masa device block`.",
                this::diagnose));
    }

    /** Goes through the vouchers that have been issued since the last look. */
    public synchronized void look() {
        long goal = Math.min(log.lastId(), seen + IN_ONE_LOOK);
        while (seen < goal) {
            long last = Math.min(goal, seen + IN_ONE_QUERY);
            log.repeatsAmong(seen + 1, last).forEach(this::sawRepeat);
            seen = last;
        }
    }

    private void sawRepeat(Recorded voucher) {
        VoucherEntry entry = voucher.entry();
        DeviceIdentity device = DeviceIdentity.named(entry.device(), inventory.catalog());
        List<VoucherEntry> earlier = latest(entry.device().serial()).stream()
                .filter(each -> each.id() < voucher.id()
                        && device.isExactly(each.entry().device()))
                .map(Recorded::entry)
                .toList();
        if (entry.owner().isEmpty()
                && !earlier.isEmpty()
                && earlier.stream().noneMatch(each -> isOneDomain(each, entry))) {
            incidents.report(
                    kind,
                    domainOf(entry),
                    "this domain got a voucher for a device that "
                            + earlier.get(0).requester().name() + " had on "
                            + earlier.get(0).issuedAt(),
                    Optional.of(entry.device().serial()));
        }
    }

    IncidentKind kind() {
        return kind;
    }

    private Diagnosis diagnose(Incident incident) {
        List<String> unsettled = incident.resources().stream()
                .filter(serial -> inventory.snapshot(serial).named(serial).stream()
                        .noneMatch(device -> device.owner().isPresent() || device.blocked()))
                .map(serial -> serial + " has had vouchers for "
                        + latest(serial).stream()
                                .map(each -> domainOf(each.entry()))
                                .distinct()
                                .limit(3)
                                .collect(joining(" and ")))
                .toList();
        return unsettled.isEmpty()
                ? incident.allClear("Each of these devices now has an owner, or is blocked.")
                : new Diagnosis(
                        true, unsettled.size() + " still have no owner. " + unsettled.get(0) + ".", kind.suggestion());
    }

    private List<Recorded> latest(String serial) {
        VoucherLog.Filter filter =
                new VoucherLog.Filter(Optional.of(serial), Optional.empty(), Optional.empty(), Optional.empty());
        return log.list(Caller.local(), filter, Page.Request.first(50)).items();
    }

    private static String domainOf(VoucherEntry entry) {
        VoucherEntry.Domain domain = entry.domain();
        return entry.requester().name() + " "
                + (domain.isOutsideAnchors() ? domain.pinnedKey() : domain.topKey())
                        .slice(0, 4)
                        .hex();
    }

    private static boolean isOneDomain(VoucherEntry one, VoucherEntry other) {
        return one.domain().topKey().equals(other.domain().topKey())
                || one.domain().pinnedKey().equals(other.domain().pinnedKey())
                || (one.requester().key().isPresent()
                        && one.requester().key().equals(other.requester().key()));
    }
}
