package org.vouchsafe.server.node;

import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.vouchsafe.server.incident.Incident;
import org.vouchsafe.server.incident.IncidentKind;
import org.vouchsafe.server.incident.IncidentKind.Diagnosis;
import org.vouchsafe.server.incident.IncidentKind.Priority;
import org.vouchsafe.server.incident.Incidents;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.server.store.StoreException;

/** The incidents that either server can have: with its keys, its database and its backups. */
final class NodeWatch {
    private static final String STORE = "store";
    private static final String ABSENT = " (not loaded)";

    private final Incidents incidents;
    private final KeyRing keys;
    private final Database database;
    private final InstantSource clock;
    private final IncidentKind expiry;
    private final IncidentKind keyFailure;
    private final IncidentKind storeFailure;
    private final IncidentKind backupFailure;
    private final Optional<BackupSchedule> backups;
    private final Set<String> notLoaded = ConcurrentHashMap.newKeySet();

    NodeWatch(
            Incidents incidents,
            KeyRing keys,
            Database database,
            Optional<BackupSchedule> backups,
            InstantSource clock) {
        this.backups = backups;
        this.incidents = incidents;
        this.keys = keys;
        this.database = database;
        this.clock = clock;
        expiry = condition(
                "key-expiry",
                "A certificate is about to expire",
                IncidentKind.Type.POTENTIAL_RISK,
                Priority.HIGH,
                "Replace the key and certificate files. If the server"
                        + " generated the key, run `masa key rotate` instead.",
                incident -> key(incident).flatMap(this::expiryWarning));
        keyFailure = condition(
                "key-failure",
                "A key cannot be loaded, or cannot sign",
                IncidentKind.Type.FAULT,
                Priority.CRITICAL,
                "Fix the key and certificate files, or the HSM and its"
                        + " PIN. The server then reloads the key automatically.",
                incident -> key(incident)
                        .flatMap(key -> key.get().key().works()
                                ? key.fault()
                                : key.fault().or(() -> Optional.of("a test signature failed")))
                        .or(() -> absence(incident.subject())));
        storeFailure = condition(
                "store-failure",
                "The database is failing",
                IncidentKind.Type.FAULT,
                Priority.CRITICAL,
                "Free disk space, or bring the database back online."
                        + " Until then nothing is issued, and no data is lost.",
                incident -> storeFault());
        backupFailure = condition(
                "backup-failure",
                "The scheduled backup is failing",
                IncidentKind.Type.POTENTIAL_RISK,
                Priority.HIGH,
                "Free space in the backup directory, or give the server permission"
                        + " to write there. The server retries within five minutes.",
                incident -> backups.flatMap(BackupSchedule::fault));
    }

    void look() {
        for (CredentialFiles key : keys.all()) {
            incidents.observe(expiry, key.setting(), expiryWarning(key));
            incidents.observe(keyFailure, key.setting(), key.fault());
        }
        // Keys that are not loaded use a separate subject. Otherwise a node that has the key would clear the incident.
        keys.absent().forEach(key -> notLoaded.add(key.name() + ABSENT));
        for (String subject : List.copyOf(notLoaded)) {
            Optional<String> fault = absence(subject);
            incidents.observe(keyFailure, subject, fault);
            if (fault.isEmpty()) {
                notLoaded.remove(subject);
            }
        }
        incidents.observe(storeFailure, STORE, storeFault());
        incidents.observe(backupFailure, "backup", backups.flatMap(BackupSchedule::fault));
        incidents.flush();
    }

    private IncidentKind condition(
            String name,
            String title,
            IncidentKind.Type type,
            Priority priority,
            String remedy,
            Function<Incident, Optional<String>> check) {
        return incidents.define(new IncidentKind(
                name,
                title,
                type,
                priority,
                true,
                remedy,
                incident -> check.apply(incident)
                        .map(fault -> new Diagnosis(true, "Checked just now: " + fault + ".", remedy))
                        .orElseGet(() -> Diagnosis.over("Checked just now: no problem was found."))));
    }

    private Optional<CredentialFiles> key(Incident incident) {
        return keys.named(incident.subject());
    }

    private Optional<String> absence(String subject) {
        return keys.absent().stream()
                .filter(key -> subject.equals(key.name() + ABSENT))
                .map(KeyRing.Absent::fault)
                .findFirst();
    }

    private Optional<String> expiryWarning(CredentialFiles key) {
        return Optional.of(key)
                .filter(keys.expiring(clock.instant())::contains)
                .map(soon -> "the certificate chain of " + key.get().certificate() + " expires on " + key.notAfter());
    }

    private Optional<String> storeFault() {
        try {
            database.check();
            return Optional.empty();
        } catch (StoreException e) {
            return Optional.of("the database is unreachable or cannot be written to; see the server log for the cause");
        }
    }
}
