package org.vouchsafe.cli.admin;

import org.vouchsafe.cli.shell.Action;
import org.vouchsafe.cli.shell.Target;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(description = "Show a server's settings, and where each value comes from.")
public final class SettingsCommand extends Action {
    @Mixin
    Target target;

    @Override
    public Integer call() {
        return target.either((api, printer) -> printer.list(api.at("settings").all(), "", "key", "value", "origin"));
    }
}
