package org.vouchsafe.cli;

import java.util.Iterator;
import java.util.List;
import java.util.function.Supplier;
import org.vouchsafe.cli.shell.Action;
import org.vouchsafe.cli.shell.Shell;
import org.vouchsafe.crypto.data.SafeText;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        description = "Print a script for tab completion in bash or zsh.",
        footer = {
            "%nTo use it, add a line to ~/.bashrc or ~/.zshrc:",
            "  source <(masa completion bash)",
            "  source <(masa completion zsh)",
            "Or save the script and source that file, so that a new shell does not have to start Java."
        })
final class CompletionCommand extends Action {
    private static final List<String> SHELLS = List.of("bash", "zsh");

    private final Supplier<CommandLine> allCommands;

    @Parameters(paramLabel = "SHELL", completionCandidates = Shells.class, description = "bash or zsh.")
    String shell = "";

    /** The model of all commands is slow to build, so it is built only when the script is printed. */
    CompletionCommand(Supplier<CommandLine> allCommands) {
        this.allCommands = allCommands;
    }

    static final class Shells implements Iterable<String> {
        @Override
        public Iterator<String> iterator() {
            return SHELLS.iterator();
        }
    }

    /** One script serves both shells: under zsh it loads zsh's emulation of bash completion. */
    @Override
    public Integer call() {
        if (!SHELLS.contains(shell)) {
            throw badUsage("there is no completion for the shell " + SafeText.quoted(shell) + ". Give bash or zsh");
        }
        // Picocli completes file names only for a plain Path, and turns off the shell's own completion of them. Most of
        // our
        // paths are in an Optional or a List, so that fallback is left on.
        out().print(AutoComplete.bash("masa", allCommands.get()).replaceAll("(?m)^.*compopt \\+o default\\R", ""));
        return Shell.DONE;
    }
}
