package org.vouchsafe.cli.demo;

import java.io.PrintWriter;
import java.util.List;
import java.util.Optional;
import org.vouchsafe.cli.shell.Uploads;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.kit.Testbed;
import org.vouchsafe.pledge.Pledge;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.api.Reading;
import org.vouchsafe.server.node.RunFile;
import org.vouchsafe.server.settings.View;

/** The demonstration's world, and its narrator. */
record Stage(Testbed testbed, PrintWriter out) {
    void scene(String title) {
        out.println();
        out.println(title);
    }

    void say(String who, String what) {
        out.printf("  %-10s %s%n", who, what);
    }

    /** A new device that tells what it does. */
    Pledge.Builder device() {
        return testbed.pledge().observer(sentence -> say("pledge", sentence));
    }

    /** The MASA's API, as {@code masa ... --dir} reaches it. */
    ApiClient masa() {
        return RunFile.client(testbed.masaFolder()).orElseThrow();
    }

    ApiClient registrar() {
        return RunFile.client(testbed.registrarFolder()).orElseThrow();
    }

    /** Records the registrar's domain as the owner "acme", and the device as theirs. */
    void sell(Pledge device) {
        ApiClient masa = masa();
        masa.at("owners")
                .send(
                        "POST",
                        new View()
                                .put("name", "acme")
                                .put("anchors", testbed.domainCa().pem()));
        masa.at("imports")
                .with("owner", Optional.of("acme"))
                .send("POST", Uploads.of(List.of(device.idevid().certificate())));
        say("sales", "sold " + device.serialNumber() + " to acme");
    }

    /** What the two servers have on record about a device. */
    void conclude(Pledge device) {
        Item.Members pledge = registrar().at("pledges", device.serialNumber()).get();
        say(
                "registrar",
                device.serialNumber() + " is " + Reading.text(pledge, "state") + ": " + Reading.text(pledge, "reason"));
    }
}
