package org.vouchsafe.cli.pledge;

import picocli.CommandLine.Command;

@Command(
        description = "Simulate devices (pledges) against any registrar or SZTP bootstrap server.",
        subcommands = {
            OnboardCommand.class,
            ReenrollCommand.class,
            FleetCommand.class,
            ProbeCommand.class,
            ListenCommand.class,
            SztpCommand.class
        })
public final class PledgeCommand {}
