package org.vouchsafe.masa.watch;

import java.util.List;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.masa.transparency.PublicLog;
import org.vouchsafe.server.incident.IncidentKind;
import org.vouchsafe.server.incident.Incidents;

/** Signs checkpoints, and raises an incident if the database no longer matches the last one. */
public final class LogWatch {
    private final Incidents incidents;
    private final PublicLog log;
    private final IncidentKind kind;

    public LogWatch(Incidents incidents, PublicLog log) {
        this.incidents = incidents;
        this.log = log;
        String remedy =
                "No voucher is issued until this is resolved. Find out whether the database was changed, damaged or replaced. If you accept it as it is, for example after a restore, repeat the transfers and blocks that it lacks, remove the file \"checkpoint\" and tell those who audit the log.";
        kind = incidents.define(new IncidentKind(
                "log-mismatch",
                "The database no longer matches its signed log",
                IncidentKind.Type.FAULT,
                IncidentKind.Priority.CRITICAL,
                true,
                remedy,
                incident -> {
                    try {
                        return IncidentKind.Diagnosis.over(
                                "All " + log.verify(List.of()).size() + " records match the log.");
                    } catch (VerificationException e) {
                        return new IncidentKind.Diagnosis(
                                true, "A check of the whole database found that " + e.getMessage() + ".", remedy);
                    }
                }));
    }

    public void advance() {
        try {
            log.advance();
        } finally {
            incidents.observe(kind, "log", log.fault());
        }
    }
}
