package org.vouchsafe.cli.shell;

import java.io.PrintWriter;
import java.util.concurrent.Callable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** A command. Results go to {@link #out}, and everything else to {@link #err}. */
public abstract class Action implements Callable<Integer> {
    @Spec
    CommandSpec spec;

    /** Runs the command and returns its exit status. */
    @Override
    public abstract Integer call();

    protected final PrintWriter out() {
        return spec.commandLine().getOut();
    }

    protected final PrintWriter err() {
        return spec.commandLine().getErr();
    }

    protected final ParameterException badUsage(String message) {
        return new ParameterException(spec.commandLine(), message);
    }
}
