package org.vouchsafe.cli.shell;

/** A command failed, completely or in part. Any details have already been printed. */
public final class CommandFailedException extends RuntimeException {
    public CommandFailedException(String summary) {
        super(summary, null, false, false);
    }
}
