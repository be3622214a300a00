package org.vouchsafe.cli.demo;

import org.vouchsafe.pledge.OnboardingException;
import org.vouchsafe.pledge.Pledge;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;

/** Prints how to sign in to the consoles, in each role. */
final class ConsoleScene {
    private ConsoleScene() {}

    static void play(Stage stage) {
        JsonBuilder admin = new JsonBuilder().put("name", "demo-admin").put("role", "admin");
        Pledge device = stage.testbed().pledge().build();
        stage.testbed().sell(device.idevid().certificate());
        raiseAnIncident(stage);
        stage.scene("The servers keep running until Ctrl-C. To look around, open a console and paste a token.");
        stage.say("MASA", stage.testbed().masaUrl() + "/console");
        stage.say("", "as the manufacturer: " + token(stage.masa(), admin));
        stage.say(
                "",
                "as the owner acme:   "
                        + token(
                                stage.masa(),
                                new JsonBuilder()
                                        .put("name", "demo-acme")
                                        .put("role", "owner")
                                        .put("owner", "acme")));
        stage.say("registrar", stage.testbed().registrarUrl() + "/console");
        stage.say("", "as its operator:     " + token(stage.registrar(), admin));
        stage.out()
                .println("To run commands against them, use --dir "
                        + stage.testbed().masaFolder() + " and --dir "
                        + stage.testbed().registrarFolder() + ".");
        stage.out().println("Your browser will warn about the TLS certificates, which were generated for this run.");
    }

    private static void raiseAnIncident(Stage stage) {
        Pledge stolen = stage.testbed().pledge().build();
        stage.testbed().sell(stolen.idevid().certificate());
        stage.masa()
                .at("devices", stolen.serialNumber(), "block")
                .send("POST", new JsonBuilder().put("note", "reported stolen"));
        try {
            stolen.onboard(stage.testbed().registrarUrl());
        } catch (OnboardingException refused) {
            stage.scene("A device that was reported stolen tries to onboard");
            stage.say("MASA", "refused " + stolen.serialNumber() + ", and raised an incident");
            return;
        }
        throw new IllegalStateException("a blocked device was onboarded");
    }

    private static String token(ApiClient api, JsonBuilder wish) {
        return JsonMembers.text(api.at("tokens").send("POST", wish), "token");
    }
}
