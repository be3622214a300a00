package org.vouchsafe.masa.audit;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Tls;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.masa.BackOffice;
import org.vouchsafe.masa.Masa;
import org.vouchsafe.masa.TestMasa;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.server.store.Database;

@DisplayName("A change of an owner, a product or a token")
class AdminEventTest extends BackOffice {
    @Test
    @DisplayName("is a leaf of the log, with who made it, and a repeat is none")
    void recorded() {
        Credential ca = scene().domainCa;
        String owner = owner(scene().domainCa);
        ApiClient sales = ApiClient.remote(
                masa.url, Tls.trusting(masa.masa.anchors(), Optional.empty()), token("erp", json("role", "sales")));
        long before = size();
        for (int repeat = 0; repeat < 2; repeat++) {
            sales.at("owners", owner)
                    .send("PATCH", json("add-anchors", pem(ca), "registrar-url", "https://127.0.0.1:1/elsewhere"));
            admin.at("products", "lamps").send("PATCH", json("claim", "owner-only"));
        }
        assertThat(size()).isEqualTo(before + 2);
        assertThat(changes(owner).get(0)).satisfies(change -> {
            assertThat(JsonMembers.text(change, "by")).isEqualTo("erp");
            assertThat(JsonMembers.text(change, "detail"))
                    .contains(ca.certificate().key().fingerprint().hex(), "elsewhere");
        });

        token("portal", json("role", "owner", "owner", owner));
        admin.at("owners", owner).send("DELETE", json());
        admin.at("products", "lamps").send("DELETE", json());
        admin.at("tokens", "erp").send("DELETE", json());
        admin.at("tokens", "erp").send("DELETE", json());
        assertThat(column(changes(owner), "action")).containsExactly("owner-removed", "owner-changed", "owner-added");
        assertThat(column(changes("lamps"), "action")).containsExactly("product-removed", "product-added");
        assertThat(List.of("erp", "portal"))
                .allSatisfy(name ->
                        assertThat(column(changes(name), "action")).containsExactly("token-revoked", "token-created"));
    }

    @Test
    @DisplayName("in the settings file is recorded at the next start, once")
    void settingsFile(@TempDir Path folder) throws IOException {
        for (String claim : List.of("open", "owner-only", "owner-only")) {
            Files.writeString(folder.resolve(Masa.SETTINGS), "products: {lamps: {claim: " + claim + "}}");
            new TestMasa(folder, clock).close();
        }
        try (TestMasa restarted = new TestMasa(folder, clock)) {
            assertThat(column(
                            restarted
                                    .masa
                                    .api()
                                    .at("changes")
                                    .with("subject", Optional.of("lamps"))
                                    .all()
                                    .toList(),
                            "detail"))
                    .satisfiesExactly(
                            latest -> assertThat(latest).contains("owner-only"),
                            first -> assertThat(first).contains("open"));
        }
    }

    @Test
    @DisplayName("cannot be rewritten unnoticed")
    void rewritten(@TempDir Path folder) {
        try (TestMasa other = new TestMasa(folder, clock);
                Database store = new Database(Database.embedded(folder.resolve("store")), Masa.SCHEMA)) {
            other.masa.api().at("log", "checkpoint").get();
            store.change(sql -> sql.update("UPDATE admin_event SET actor = 'nobody'"));
            assertThat(JsonMembers.text(
                            other.masa.api().at("log", "verification").send("POST", json()), "fault"))
                    .contains("admin-event 1 has been altered");
        }
    }

    private long size() {
        return admin.at("log", "checkpoint").get().require("size").asLong("size");
    }

    private List<Item.Members> changes(String subject) {
        return admin.at("changes").with("subject", Optional.of(subject)).all().toList();
    }
}
