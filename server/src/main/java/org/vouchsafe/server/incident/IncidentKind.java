package org.vouchsafe.server.incident;

import java.util.function.Function;

/**
 * Something that can go wrong.
 *
 * @param name as the API has it
 * @param isCondition whether it lasts, and clears by itself once it is over; otherwise it has happened, and a person clears it
 * @param suggestion what to do, before any diagnosis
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
            return new Diagnosis(false, finding, "Nothing more is needed. Resolve the incident.");
        }
    }
}
