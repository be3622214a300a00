package org.vouchsafe.registrar.onboarding;

import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.vouchsafe.crypto.internal.Threads;
import org.vouchsafe.registrar.manufacturer.Identity;
import org.vouchsafe.registrar.manufacturer.Manufacturers;
import org.vouchsafe.registrar.manufacturer.PledgeRejectedException;
import org.vouchsafe.registrar.pledges.PledgeRecord;
import org.vouchsafe.registrar.pledges.Pledges;
import org.vouchsafe.registrar.pledges.State;
import org.vouchsafe.server.incident.Incident;
import org.vouchsafe.server.incident.IncidentKind;
import org.vouchsafe.server.incident.IncidentKind.Diagnosis;
import org.vouchsafe.server.incident.IncidentKind.Priority;
import org.vouchsafe.server.incident.Incidents;
import org.vouchsafe.voucher.MasaUri;

/**
 * Raises the registrar's onboarding incidents: an unreachable MASA, and devices on hold because of their audit logs.
 */
public final class Watch {
    private final Incidents incidents;
    private final Manufacturers manufacturers;
    private final Pledges pledges;
    private final IncidentKind unreachable;
    private final IncidentKind auditLog;

    public Watch(Incidents incidents, Manufacturers manufacturers, Pledges pledges) {
        this.incidents = incidents;
        this.manufacturers = manufacturers;
        this.pledges = pledges;
        unreachable = incidents.define(new IncidentKind(
                "masa-unreachable",
                "A MASA cannot be reached",
                IncidentKind.Type.FAULT,
                Priority.HIGH,
                true,
                "Check the route to it, and the manufacturer's masa-url and masa-cas. Meanwhile, vouchers ordered in advance can be loaded.",
                this::diagnoseMasa));
        auditLog = incidents.define(new IncidentKind(
                "audit-log",
                "Devices are on hold because of their audit logs",
                IncidentKind.Type.POTENTIAL_RISK,
                Priority.HIGH,
                false,
                "Find out which other domains the devices have been in. Then run `masa registrar approve` or `masa registrar deny` for each device.",
                this::diagnoseLog));
    }

    /** Returns the result of a call to the MASA, and records whether the MASA was reachable. */
    <T> T calling(Identity pledge, CompletableFuture<T> call) {
        String subject = pledge.manufacturer().name() + " " + pledge.masaUrl();
        try {
            T answer = Threads.await(call);
            incidents.observe(unreachable, subject, Optional.empty());
            return answer;
        } catch (PledgeRejectedException rejection) {
            if (rejection.kind().status() >= 500) {
                incidents.report(unreachable, subject, rejection.reason(), Optional.of(pledge.serial()));
            } else {
                incidents.observe(unreachable, subject, Optional.empty());
            }
            throw rejection;
        }
    }

    /**
     * Dates are removed from the incident's subject, so that all devices that were in the same other domain share one
     * incident.
     */
    void judged(PledgeRecord record) {
        if (record.state() == State.HELD) {
            incidents.report(
                    auditLog,
                    record.manufacturer() + ": " + record.reason().replaceFirst(" on \\d{4}-.*|;.*", ""),
                    record.reason(),
                    Optional.of(record.key().serial()));
        }
    }

    private Diagnosis diagnoseMasa(Incident incident) {
        String[] subject = incident.subject().split(" ", 2);
        return manufacturers.all().stream()
                .filter(each -> each.name().equals(subject[0]) && subject.length == 2)
                .findFirst()
                .map(manufacturer -> manufacturer
                        .masa()
                        .fault(manufacturer.masaUrl().orElseGet(() -> MasaUri.parse(subject[1])))
                        .map(fault -> new Diagnosis(
                                true, "A test request just failed: " + fault + ".", unreachable.suggestion()))
                        .orElseGet(() -> Diagnosis.over("The MASA just responded to a test request.")))
                .orElseGet(() ->
                        Diagnosis.over("This incident does not match a single manufacturer in the current settings."));
    }

    private Diagnosis diagnoseLog(Incident incident) {
        List<PledgeRecord> held = incident.resources().stream()
                .flatMap(serial -> pledges.withSerial(serial).stream())
                .filter(each -> each.state() == State.HELD)
                .toList();
        return held.isEmpty()
                ? incident.allClear("None of these devices is on hold any more.")
                : new Diagnosis(
                        true,
                        held.size() + " of these devices are still on hold. The audit log of "
                                + held.get(0).key().serial() + " shows: "
                                + held.get(0).reason() + ".",
                        auditLog.suggestion() + " If that domain is yours, add its certificate to known-domains.");
    }
}
