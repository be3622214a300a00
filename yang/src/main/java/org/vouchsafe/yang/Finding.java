package org.vouchsafe.yang;

/**
 * A problem in a module's revision history.
 *
 * @param place the file and line
 */
public record Finding(Severity severity, String place, String message, String citation) {
    /** An error violates a MUST, and a warning violates a SHOULD. */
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
