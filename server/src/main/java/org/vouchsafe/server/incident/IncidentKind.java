package org.vouchsafe.server.incident;

import java.util.function.Function;

/**
 * A kind of incident.
 *
 * @param name the name used in the API
 * @param isCondition true for an ongoing condition, which clears automatically when it ends; false for a past event,
 *     which a person clears
 * @param suggestion what to do, shown before any diagnosis
 * @param diagnosis runs real checks, none of which disturbs the service
 */
public record IncidentKind(
        String name,
        String title,
        Type type,
        Priority priority,
        boolean isCondition,
        String suggestion,
        Function<Incident, Diagnosis> diagnosis) {
    public enum Type {
        FAULT,
        POTENTIAL_RISK
    }

    public enum Priority {
        CRITICAL,
        HIGH,
        MEDIUM,
        LOW
    }

    /** What the checks found, and whether the trouble is still there. */
    public record Diagnosis(boolean persists, String cause, String remedy) {
        public static Diagnosis over(String finding) {
            return new Diagnosis(false, finding, "No further action is needed. Resolve the incident.");
        }
    }
}
