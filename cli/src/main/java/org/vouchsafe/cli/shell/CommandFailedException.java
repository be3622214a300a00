package org.vouchsafe.cli.shell;

/** A command did not do all that it was asked, and has said which parts failed. */
public final class CommandFailedException extends RuntimeException {
    public CommandFailedException(String summary) {
        super(summary, null, false, false);
    }
}
