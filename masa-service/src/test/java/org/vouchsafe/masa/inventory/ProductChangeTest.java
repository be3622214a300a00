package org.vouchsafe.masa.inventory;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.masa.BackOffice;
import org.vouchsafe.masa.Scene;
import org.vouchsafe.masa.TestMasa;
import org.vouchsafe.server.StartupException;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.voucher.Format;

@DisplayName("A change of products")
class ProductChangeTest extends BackOffice {
    private static final String STRANDED = "would lose their owners";

    @Test
    @DisplayName("is refused if it takes an issuing CA from under serial numbers that were listed alone")
    void issuingCaMoves() {
        Line all = product();
        Credential plant = caUnder(all.ca());
        importing(unique("SN"), "product", all.name(), "owner", owner(scene().domainCa));
        declined(() -> trust(unique("product"), plant), 409, STRANDED);
        admin.at("products", all.name()).send("PATCH", json("idevid-cas", List.of()));
        declined(() -> trust(unique("product"), plant), 409, STRANDED);
    }

    @Test
    @DisplayName("is refused if it drops an issuing CA, whose devices would fall to its root's product")
    void issuingCaFallsBack() {
        Credential plant = caUnder(product().ca());
        String routers = unique("product");
        trust(routers, plant);
        importing(unique("SN"), "product", routers, "owner", owner(scene().domainCa));
        declined(() -> admin.at("products", routers).send("PATCH", json("idevid-cas", List.of())), 409, STRANDED);
    }

    @Test
    @DisplayName("carries a record that names its issuer to the new product, with its owner")
    void carried() {
        Credential plant = caUnder(product().ca());
        Scene scene = scene(unique("SN"), plant);
        String owner = sell(scene);
        String routers = unique("product");
        trust(routers, plant);
        admin.at("products", routers).send("PATCH", json("formats", "jws"));
        assertThat(JsonMembers.text(device(scene.serial), "product")).isEqualTo(routers);
        assertThat(voucher(order(owner, scene.serial)).format()).isEqualTo(Format.JWS);
    }

    @Test
    @DisplayName(
            "whose link to the old product cannot be seen still leaves the device withheld, even with its IDevID listed")
    void unknownIntermediate() {
        Line all = product();
        Credential plant = caUnder(caUnder(all.ca()));
        Scene scene = scene(unique("SN"), plant);
        importing(scene.serial, "product", all.name(), "owner", owner(scene().domainCa));
        trust(unique("product"), plant);
        importing(pem(scene.device));
        scene.refused(scene.data(), 403, "could refer to");
    }

    @Test
    @DisplayName("that gives the default product its first CA is refused while its serial numbers stand for others")
    void firstCaOfDefault(@TempDir Path folder) {
        try (TestMasa early = new TestMasa(folder, clock)) {
            ApiClient api = early.masa.api();
            api.at("imports").send("POST", new ByteArrayInputStream("SN-1".getBytes(UTF_8)));
            api.at("products", "routers").send("PATCH", json("idevid-cas", pem(TestMasa.ca("Routers", clock))));
            declined(
                    () -> api.at("products", "default").send("PATCH", json("idevid-cas", pem(maker))),
                    409,
                    "another name");
        }
        assertThatThrownBy(() -> new TestMasa(folder, clock, maker.certificate()))
                .isInstanceOf(StartupException.class)
                .hasMessageContaining("another name");
        new TestMasa(folder, clock).close();
    }

    @Test
    @DisplayName("to first-claim keeps a deployed device for the domain that last had it, until it is released")
    void toFirstClaim() {
        Line line = product("claim", "first-claim");
        Scene first = scene(unique("SN"), line.ca());
        first.issued(first.data());
        setClaim(line, "open");
        Scene second = elsewhere(first);
        second.issued(second.data());
        setClaim(line, "first-claim");

        first.refused(first.data(), 403, "claimed the device first");
        second.registrar = second.registrarUnder(second.domainCa);
        second.issued(second.data());
        alter(first.serial, "release");
        first.issued(first.data());
        second.refused(second.data(), 403, "claimed the device first");
    }

    @Test
    @DisplayName("to first-claim frees a device that was released beforehand")
    void releasedBefore() {
        Line line = product();
        Scene first = scene(unique("SN"), line.ca());
        first.issued(first.data());
        alter(first.serial, "release");
        setClaim(line, "first-claim");
        Scene second = elsewhere(first);
        second.issued(second.data());
    }

    @Test
    @DisplayName("does not revive a first claim from the product that a CA has left")
    void claimOfFormerProduct() {
        Line former = product("claim", "first-claim");
        Scene first = scene(unique("SN"), former.ca());
        first.issued(first.data());
        admin.at("products", former.name()).send("DELETE", json());
        Line next = new Line(unique("product"), former.ca());
        trust(next.name(), next.ca());
        Scene second = elsewhere(first);
        second.issued(second.data());
        setClaim(next, "first-claim");
        first.refused(first.data(), 403, "claimed the device first");
        second.issued(second.data());
    }

    private void setClaim(Line line, String claim) {
        admin.at("products", line.name()).send("PATCH", json("claim", claim));
    }

    private void trust(String product, Credential ca) {
        admin.at("products", product, "idevid-cas").send("POST", json("idevid-cas", pem(ca)));
    }
}
