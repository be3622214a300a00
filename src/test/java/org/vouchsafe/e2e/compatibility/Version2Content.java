package org.vouchsafe.e2e.compatibility;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.pledge.Factory;
import org.vouchsafe.pledge.OnboardingException;
import org.vouchsafe.pledge.Pledge;
import org.vouchsafe.registrar.pledges.StoreFacts;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.http.HttpError;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.server.node.Service;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.testing.TestClock;

/** What the data that is new in format version 2 has to go on meaning. */
final class Version2Content implements ReleasedContent {
    @Override
    public Set<String> emptyAtRest() {
        return Set.of(
                // A MASA takes each step, and removes its row, before it serves.
                "pending_upgrade",
                // Only format version 1 writes it. A registrar moves its rows to the table certificate at the first
                // start.
                "ldevid");
    }

    @Override
    public void assertMasa(ApiClient api) {
        assertThat(api.at("changes").all().map(change -> JsonMembers.text(change, "action")))
                .as("the log's leaves of type 03")
                .contains("owner-removed", "product-changed", "token-rotated", "webhook-set", "role-added");
        assertThat(api.at("groups", "acme")
                        .all()
                        .flatMap(group -> JsonMembers.objects(group, "roles").stream()
                                .map(role -> String.join(
                                        " ",
                                        JsonMembers.text(group, "description"),
                                        JsonMembers.text(role, "token"),
                                        JsonMembers.text(role, "role")))))
                .as("OVGS's roles, of which one is a guest's")
                .contains("Lab robot requestor", "Bench guest assigner");
        assertThat(JsonMembers.optional(api.at("products", "sensors").get(), "signing-fault"))
                .as("a product with a root of its own does not fall back on the MASA's key")
                .isPresent();
        assertAliasNamesItsOwner(api);
        assertImportCanBeUndone(api);
    }

    @Override
    public void assertRegistrar(Service registrar, Database store, Factory factory, TestClock clock) {
        ApiClient api = registrar.api();
        assertThat(StoreFacts.open(store, clock).namesDevices())
                .as("its default subject stays")
                .isTrue();
        ByteArrayOutputStream configuration = new ByteArrayOutputStream();
        api.at("staged", "SN-0005", "configuration").download(configuration);
        assertThat(configuration.toString(UTF_8)).contains("hostname r5");

        URI url = registrar.listen();
        List<String> serials = List.of("stolen-1", "STOLEN-2", "STOLEN-3");
        for (String serial : serials) {
            Pledge pledge = Pledge.builder(
                            factory.mint(serial, KeyType.P256, Optional.empty()),
                            List.of(factory.ca().certificate()))
                    .clock(clock)
                    .patience(Duration.ZERO)
                    .build();
            assertThatThrownBy(() -> pledge.imprint(url)).isInstanceOf(OnboardingException.class);
        }
        assertThat(serials)
                .map(serial -> JsonMembers.text(api.at("pledges", serial).get(), "state"))
                .as("the first two were denied before they had ever called")
                .containsExactly("denied", "denied", "awaiting-approval");
    }

    private static void assertAliasNamesItsOwner(ApiClient api) {
        String sheet = "serial-number,owner,product\nHW-0005,acme größe gmbh,default\n";
        api.at("imports").send("POST", new ByteArrayInputStream(sheet.getBytes(UTF_8)));
        assertThat(JsonMembers.text(api.at("devices", "HW-0005").get(), "owner"))
                .isEqualTo("acme");
    }

    /** Import 3 sold HW-0004, import 4 gave it a model, and import 5, which transferred it, is already undone. */
    private static void assertImportCanBeUndone(ApiClient api) {
        assertThatThrownBy(() -> undo(api, 3))
                .isInstanceOfSatisfying(
                        HttpError.class, refusal -> assertThat(refusal.status()).isEqualTo(409));
        undo(api, 4);
        assertThat(JsonMembers.text(api.at("devices", "HW-0004").get(), "owner"))
                .isEqualTo("acme");
        undo(api, 3);
        assertThat(api.at("devices").all().map(device -> JsonMembers.text(device, "serial-number")))
                .doesNotContain("HW-0004");
    }

    private static void undo(ApiClient api, int id) {
        api.at("past-imports", String.valueOf(id), "undo").send("POST", new JsonBuilder());
    }
}
