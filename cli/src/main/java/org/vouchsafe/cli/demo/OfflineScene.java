package org.vouchsafe.cli.demo;

import java.time.Instant;
import java.util.List;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.pledge.Pledge;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;

/**
 * A voucher is ordered in advance and used while the MASA is unreachable; then it is renewed, until the device is
 * resold.
 */
final class OfflineScene {
    private OfflineScene() {}

    static void play(Stage stage) {
        stage.scene("Onboarding while the MASA is unreachable");
        Pledge device = stage.device().acceptNonceless().build();
        stage.testbed().sell(device.idevid().certificate());
        stage.say("sales", "sold " + device.serialNumber() + " to acme");
        Item.Members ordered = order(stage, "orders", device);
        stage.say("acme", "ordered a voucher without a nonce, valid until " + JsonMembers.text(ordered, "expires-on"));
        stage.registrar()
                .at("vouchers")
                .send("POST", new JsonBuilder().put("vouchers", List.of(JsonMembers.text(ordered, "voucher"))));
        stage.say("acme", "loaded it into the registrar");
        stage.testbed().withoutMasa(() -> {
            stage.say("MASA", "is stopped");
            device.onboard(stage.testbed().registrarUrl());
        });
        stage.conclude(device);
        stage.say("MASA", "is running again");
        stage.say(
                "acme",
                "renewed the voucher, now valid until "
                        + JsonMembers.optional(order(stage, "renewals", device), "expires-on")
                                .orElseThrow());

        Cert buyer = new CertBuilder(Name.of("Globex CA"), Instant.now())
                .ca()
                .selfSigned(KeyType.P256)
                .certificate();
        stage.masa()
                .at("owners")
                .send("POST", new JsonBuilder().put("name", "globex").put("anchors", buyer.pem()));
        stage.masa()
                .at("devices", device.serialNumber(), "transfer")
                .send("POST", new JsonBuilder().put("to", "globex").put("note", "resold"));
        stage.say("sales", "recorded the resale to globex");
        stage.say(
                "acme",
                "asked to renew once more, and was refused: "
                        + JsonMembers.optional(order(stage, "renewals", device), "error")
                                .orElseThrow(() -> new IllegalStateException("the former owner got a voucher")));
    }

    private static Item.Members order(Stage stage, String route, Pledge device) {
        JsonBuilder order = new JsonBuilder().put("owner", "acme").put("devices", List.of(device.serialNumber()));
        return JsonMembers.objects(stage.masa().at(route).send("POST", order), "results")
                .get(0);
    }
}
