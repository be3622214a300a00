package org.vouchsafe.masa.watch;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.joining;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.masa.audit.RefusalLog;
import org.vouchsafe.masa.inventory.Device;
import org.vouchsafe.masa.inventory.Inventory;
import org.vouchsafe.masa.inventory.InventorySnapshot;
import org.vouchsafe.masa.inventory.Owner;
import org.vouchsafe.masa.issuance.Check;
import org.vouchsafe.masa.issuance.VoucherRefusedException;
import org.vouchsafe.server.incident.Incident;
import org.vouchsafe.server.incident.IncidentKind;
import org.vouchsafe.server.incident.IncidentKind.Diagnosis;
import org.vouchsafe.server.incident.IncidentKind.Priority;
import org.vouchsafe.server.incident.Incidents;
import org.vouchsafe.server.store.Page;

/** Raises incidents for refusals that suggest a theft, and for bursts of refusals with one cause. */
public final class RefusalWatch {
    static final int BURST = 20;

    private static final String WITHOUT_DEVICE = " (without the device's signature)";
    private static final Duration WINDOW = Duration.ofMinutes(1);

    private final Incidents incidents;
    private final Inventory inventory;
    private final RefusalLog refusals;
    private final ClaimWatch claims;
    private final InstantSource clock;
    private final PossibleMatchWatch possibleMatches;
    private final IncidentKind stranger;
    private final IncidentKind blocked;
    private final IncidentKind burst;
    private final Map<Check, Deque<RefusalLog.Entry>> recent = new EnumMap<>(Check.class);
    private final Map<Check, Instant> burstingUntil = new EnumMap<>(Check.class);

    public RefusalWatch(
            Incidents incidents, Inventory inventory, RefusalLog refusals, ClaimWatch claims, InstantSource clock) {
        this.incidents = incidents;
        this.inventory = inventory;
        this.refusals = refusals;
        this.claims = claims;
        this.clock = clock;
        possibleMatches = new PossibleMatchWatch(incidents, inventory);
        stranger = incidents.define(new IncidentKind(
                "stranger",
                "A stranger asked for an owned device",
                IncidentKind.Type.POTENTIAL_RISK,
                Priority.HIGH,
                false,
                "Ask the owner. Record a resale with `masa device transfer`, a new CA with `masa owner update`, a theft with `masa device block`.",
                this::diagnoseStranger));
        blocked = incidents.define(new IncidentKind(
                "blocked-device",
                "Someone asked for a blocked device",
                IncidentKind.Type.POTENTIAL_RISK,
                Priority.HIGH,
                false,
                "If the request had the device's signature, the request's source address shows where the device has turned up.",
                this::diagnoseBlocked));
        burst = incidents.define(new IncidentKind(
                "refusal-burst",
                "Many refusals have one cause",
                IncidentKind.Type.FAULT,
                Priority.MEDIUM,
                false,
                "Diagnose this incident, or see `masa log refusals`.",
                this::diagnoseBurst));
    }

    /** Records a refusal, and raises an incident if it calls for one. */
    public void saw(VoucherRefusedException refusal, RefusalLog.Entry entry) {
        refusals.add(entry);
        // Anyone can send a serial number. Only the device's signature shows that the device was at that address.
        String source = entry.client() + (refusal.hasPledgesSignature() ? "" : WITHOUT_DEVICE);
        refusal.possibleMatch().ifPresent(possibleMatches::report);
        if (refusal.check() == Check.NOT_BLOCKED) {
            incidents.report(blocked, source, entry.reason(), entry.serial());
        } else if (refusal.concern() == VoucherRefusedException.Concern.STRANGER) {
            incidents.report(stranger, source, entry.reason(), entry.serial());
        } else if (refusal.concern() == VoucherRefusedException.Concern.SECOND_DOMAIN) {
            incidents.report(claims.kind(), source, entry.reason(), entry.serial());
        } else if (refusal.possibleMatch().isEmpty()) {
            partOfBurst(refusal.check(), entry)
                    .forEach(each -> incidents.report(burst, each.check(), each.reason(), each.serial()));
        }
    }

    /** Nothing, until enough have come within the window; then all of those, and from then on each as it comes. */
    private synchronized List<RefusalLog.Entry> partOfBurst(Check check, RefusalLog.Entry entry) {
        Deque<RefusalLog.Entry> waiting = recent.computeIfAbsent(check, absent -> new ArrayDeque<>());
        waiting.removeIf(older -> older.time().isBefore(entry.time().minus(WINDOW)));
        waiting.add(entry);
        if (waiting.size() < BURST && !entry.time().isBefore(burstingUntil.getOrDefault(check, Instant.MIN))) {
            return List.of();
        }
        burstingUntil.put(check, entry.time().plus(WINDOW));
        return List.copyOf(requireNonNull(recent.remove(check)));
    }

    private Diagnosis diagnoseStranger(Incident incident) {
        List<Owner> owners = incident.resources().stream()
                .flatMap(serial -> {
                    InventorySnapshot snapshot = inventory.snapshot(serial);
                    return snapshot.named(serial).stream()
                            .flatMap(device -> device.owner().stream())
                            .map(snapshot::owner);
                })
                .distinct()
                .toList();
        if (owners.isEmpty()) {
            return incident.allClear("None of these devices has an owner any more.");
        }
        String names = owners.stream().map(Owner::name).collect(joining(", "));
        return owners.stream()
                .filter(owner -> owner.anchors().stream().noneMatch(anchor -> anchor.isValidAt(clock.instant())))
                .findFirst()
                .map(lapsed -> new Diagnosis(
                        true,
                        "Every trust anchor of " + lapsed.name()
                                + " has expired, so even their own registrar gets no vouchers.",
                        "Add their current CA: masa owner update " + lapsed.name() + " --add-ca F"))
                .orElseGet(() -> new Diagnosis(
                        true,
                        "The devices belong to " + names + ", whose trust anchors are valid, and the registrar at "
                                + incident.subject() + " chains to none of them.",
                        stranger.suggestion()));
    }

    private Diagnosis diagnoseBlocked(Incident incident) {
        List<String> still = incident.resources().stream()
                .filter(serial ->
                        inventory.snapshot(serial).named(serial).stream().anyMatch(Device::blocked))
                .toList();
        return still.isEmpty()
                ? incident.allClear("None of these devices is blocked any more.")
                : new Diagnosis(
                        true,
                        "Still blocked, and requested from " + incident.subject() + ": " + String.join(", ", still)
                                + ".",
                        blocked.suggestion() + " If it was blocked by mistake, run `masa device unblock`.");
    }

    private Diagnosis diagnoseBurst(Incident incident) {
        List<RefusalLog.Entry> same =
                refusals.list(Optional.empty(), Page.Request.first(Page.MAX_SIZE)).items().stream()
                        .filter(entry -> entry.check().equals(incident.subject()))
                        .toList();
        if (same.isEmpty()) {
            return Diagnosis.over("None of the latest " + Page.MAX_SIZE + " refusals has this cause.");
        }
        Check check = Values.choice(incident.subject(), Check.class);
        String client = Collections.max(
                        same.stream()
                                .collect(groupingBy(RefusalLog.Entry::client, counting()))
                                .entrySet(),
                        Map.Entry.comparingByValue())
                .getKey();
        return new Diagnosis(
                same.get(0).time().isAfter(clock.instant().minus(WINDOW)),
                same.size() + " recent requests, most from " + client + ", failed the check that " + check.title()
                        + ". The latest: " + same.get(0).reason(),
                check.remedy());
    }
}
