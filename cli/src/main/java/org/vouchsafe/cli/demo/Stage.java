package org.vouchsafe.cli.demo;

import java.io.PrintWriter;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.kit.Testbed;
import org.vouchsafe.pledge.Pledge;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.server.node.RunFile;

/** The servers that the demo uses, and its output. */
record Stage(Testbed testbed, PrintWriter out) {
    void scene(String title) {
        out.println();
        out.println(title);
    }

    void say(String who, String what) {
        out.printf("  %-10s %s%n", who, what);
    }

    /** A new device that prints each of its steps. */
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

    /** Prints the state that the registrar has recorded for a device. */
    void conclude(Pledge device) {
        Item.Members pledge = registrar().at("pledges", device.serialNumber()).get();
        say(
                "registrar",
                device.serialNumber() + " is " + JsonMembers.text(pledge, "state") + ": "
                        + JsonMembers.text(pledge, "reason"));
    }
}
