package org.vouchsafe.cli.admin;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.Tls;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.masa.Masa;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.voucher.Artifact;

/** A running MASA at which acme owns the device A1. */
abstract class WithSale extends Terminal {
    Masa masa;
    URI url;

    @BeforeEach
    void sell() {
        masa = open();
        url = masa.listen();
        KeyFiles.write(idevid("A1").chain(), file("a1.pem"));
        masa.api()
                .at("owners")
                .send(
                        "POST",
                        new JsonBuilder()
                                .put("name", "acme")
                                .put("anchors", domain.certificate().pem()));
        done("device import @a1.pem --owner acme");
    }

    @AfterEach
    void stop() {
        masa.close();
    }

    /** A voucher for A1, verified under the MASA's anchor. */
    Artifact order(ApiClient api) {
        Item.Members reply = api.at("orders")
                .send("POST", new JsonBuilder().put("owner", "acme").put("devices", List.of("A1")));
        Artifact voucher = Artifact.read(Bytes.fromBase64(
                JsonMembers.text(JsonMembers.objects(reply, "results").get(0), "voucher")));
        voucher.verify(masa.anchors(), Optional.of(Instant.now()));
        return voucher;
    }

    /** A client with a connection of its own. */
    ApiClient remote() throws IOException {
        return ApiClient.remote(
                url,
                Tls.trusting(masa.anchors(), Optional.empty()),
                Files.readString(file("masa/admin-token")).strip());
    }
}
