package org.vouchsafe.cli.demo;

import org.vouchsafe.pledge.Pledge;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.api.Reading;
import org.vouchsafe.server.settings.View;

/** Tells how to sign in to the consoles, in each role. */
final class ConsoleScene {
    private ConsoleScene() {}

    static void play(Stage stage) {
        View admin = new View().put("name", "demo-admin").put("role", "admin");
        Pledge device = stage.testbed().pledge().build();
        stage.testbed().sell(device.idevid().certificate());
        stage.scene("The servers keep running until Ctrl-C. To look around, open a console and paste a token.");
        stage.say("MASA", stage.testbed().masaUrl() + "/console");
        stage.say("", "as the manufacturer: " + token(stage.masa(), admin));
        stage.say(
                "",
                "as the owner acme:   "
                        + token(
                                stage.masa(),
                                new View()
                                        .put("name", "demo-acme")
                                        .put("role", "owner")
                                        .put("owner", "acme")));
        stage.say("registrar", stage.testbed().registrarUrl() + "/console");
        stage.say("", "as its operator:     " + token(stage.registrar(), admin));
        stage.out().println("Your browser will warn of the certificates, which were made for this run.");
    }

    private static String token(ApiClient api, View wish) {
        return Reading.text(api.at("tokens").send("POST", wish), "token");
    }
}
