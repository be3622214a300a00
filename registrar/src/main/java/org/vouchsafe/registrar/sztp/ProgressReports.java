package org.vouchsafe.registrar.sztp;

import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.registrar.manufacturer.Identity;
import org.vouchsafe.registrar.onboarding.SztpAdmission;
import org.vouchsafe.registrar.pledges.PledgeRecord;
import org.vouchsafe.registrar.pledges.Pledges;
import org.vouchsafe.registrar.pledges.State;
import org.vouchsafe.server.incident.Incident;
import org.vouchsafe.server.incident.IncidentKind;
import org.vouchsafe.server.incident.Incidents;
import org.vouchsafe.sztp.ProgressReport;

/** Takes {@code report-progress} (RFC 8572 section 7), and raises an incident for devices that fail. */
public final class ProgressReports {
    private final SztpAdmission admission;
    private final StagedDevices store;
    private final ProgressLog log;
    private final Pledges pledges;
    private final Incidents incidents;
    private final IncidentKind failed;

    public ProgressReports(
            SztpAdmission admission, StagedDevices store, ProgressLog log, Pledges pledges, Incidents incidents) {
        this.admission = admission;
        this.store = store;
        this.log = log;
        this.pledges = pledges;
        this.incidents = incidents;
        failed = incidents.define(new IncidentKind(
                "bootstrap-failed",
                "Devices fail to bootstrap",
                IncidentKind.Type.FAULT,
                IncidentKind.Priority.MEDIUM,
                false,
                "Read each device's reports with `masa registrar staged SERIAL`, fix the cause, and stage the device again. The device retries by itself.",
                this::diagnose));
    }

    /** Throws a {@link PledgeRejectedException} for a device that would get no data. */
    public void take(Identity device, ProgressReport report) {
        admission.requireWanted(device);
        Staged.Key key =
                store.find(device).orElseThrow(BootstrapServer::nothingStaged).key();
        admission.recordReport(device, report, sql -> log.add(sql, key, report));
        if (report.type().isError()) {
            incidents.report(
                    failed,
                    key.manufacturer() + ": " + report.type(),
                    SafeText.quoted(report.message().orElse("")),
                    Optional.of(device.serial()));
        }
    }

    private IncidentKind.Diagnosis diagnose(Incident incident) {
        List<PledgeRecord> failing = incident.resources().stream()
                .flatMap(serial -> pledges.withSerial(serial).stream())
                .filter(each -> each.state() != State.ONBOARDED && each.state() != State.DENIED)
                .toList();
        return failing.isEmpty()
                ? incident.allClear("Each of these devices has since completed bootstrapping or been denied.")
                : new IncidentKind.Diagnosis(
                        true,
                        failing.size() + " of these devices have not completed bootstrapping. For example, "
                                + failing.get(0).key().serial() + ": "
                                + failing.get(0).reason() + ".",
                        failed.suggestion());
    }
}
