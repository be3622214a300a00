package org.vouchsafe.yang;

/**
 * A fault in what a module says of its revisions.
 *
 * @param place the file and line
 */
public record Finding(Severity severity, String place, String message, String citation) {
    /** An error goes against a MUST, and a warning against a SHOULD. */
    public enum Severity {
        WARNING,
        ERROR
    }

    static Finding error(Statement at, String message, String citation) {
        return new Finding(Severity.ERROR, at.place(), message, citation);
    }

    static Finding warning(Statement at, String message, String citation) {
        return new Finding(Severity.WARNING, at.place(), message, citation);
    }
}
