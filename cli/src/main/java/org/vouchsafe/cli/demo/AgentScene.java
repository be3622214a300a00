package org.vouchsafe.cli.demo;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.List;
import java.util.Optional;
import org.vouchsafe.agent.Agent;
import org.vouchsafe.cli.shell.CommandFailedException;
import org.vouchsafe.pledge.Listening;
import org.vouchsafe.pledge.Pledge;

/** A technician carries signed objects between a device that has no network and the registrar. */
final class AgentScene {
    private AgentScene() {}

    static void play(Stage stage) {
        stage.scene("Onboarding through an agent (BRSKI-PRM)");
        Pledge device = stage.device().withoutClock().build();
        URI registrar = stage.testbed().registrarUrl();
        Agent agent = stage.testbed().agent();
        try (Listening pledge = device.listen(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))) {
            tell(
                    stage,
                    "collect",
                    agent.collect(List.of(new Agent.Contact(Optional.of(device.serialNumber()), pledge.url())), false));
            tell(stage, "submit", agent.submit(registrar));
            tell(stage, "deliver", agent.deliver(List.of()));
            tell(stage, "report", agent.report(registrar));
        }
        stage.conclude(device);
    }

    private static void tell(Stage stage, String run, List<Agent.Result> results) {
        if (!results.get(0).done()) {
            throw new CommandFailedException(run + ": " + results.get(0).detail());
        }
        stage.say("agent", run + ": " + results.get(0).detail());
    }
}
