package org.vouchsafe.masa.inventory;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.masa.BackOffice;
import org.vouchsafe.masa.Masa;
import org.vouchsafe.masa.Scene;
import org.vouchsafe.masa.TestMasa;
import org.vouchsafe.masa.audit.UpgradeStep;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.server.store.Sql;

@DisplayName("An owner's anchors")
class AnchorRulesTest extends BackOffice {
    private static final String EST = "https://127.0.0.1:1";

    @Test
    @DisplayName("cannot be given an IDevID CA or the MASA's own by the owner; staff are warned")
    void foreign() {
        String owner = owner(scene().domainCa);
        ApiClient own = as(owner);
        List<Cert> foreign = new ArrayList<>(masa.masa.anchors());
        foreign.addAll(List.of(maker.certificate(), caUnder(maker).certificate()));
        for (Cert anchor : foreign) {
            declined(
                    () -> own.at("owners", owner).send("PATCH", json("add-anchors", anchor.pem())),
                    403,
                    "not a domain's CA");
            declined(
                    () -> own.at("owners", owner).send("PATCH", json("est-url", EST, "est-anchor", anchor.pem())),
                    403,
                    "not a domain's CA");
            assertThat(JsonMembers.warnings(changeOwner(owner, "add-anchors", anchor.pem())))
                    .singleElement()
                    .asString()
                    .contains("not a domain's CA");
        }
        assertThat(JsonMembers.warnings(
                        own.at("owners", owner).send("PATCH", json("add-anchors", pem(scene().domainCa)))))
                .isEmpty();
    }

    @Test
    @DisplayName("are not changed at all by a removal that matches none")
    void noMatch() {
        Credential ca = scene().domainCa;
        String owner = owner(ca);
        declined(
                () -> changeOwner(
                        owner,
                        "add-anchors",
                        pem(scene().domainCa),
                        "remove-anchors",
                        ca.certificate().der().sha256().hex()),
                400,
                "no trust anchor",
                "hash of the key");
        assertThat(JsonMembers.objects(admin.at("owners", owner).get(), "anchors"))
                .hasSize(1);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2})
    @DisplayName("take an est-anchor with them when they go, however far below it is")
    void estAnchor(int depth) {
        Credential old = scene().domainCa;
        Credential pinned =
                Stream.iterate(old, this::caUnder).skip(depth).findFirst().orElseThrow();
        String owner = owner(old);
        changeOwner(owner, "est-url", EST, "est-anchor", pem(pinned));
        declined(
                () -> changeOwner(owner, "anchors", pem(scene().domainCa), "est-url", EST, "est-anchor", pem(old)),
                400,
                "this change removes");
        Item.Members after = depth < 2
                ? changeOwner(owner, "anchors", pem(scene().domainCa))
                : changeOwner(owner, "anchors", pem(scene().domainCa), "est-url", EST, "est-anchor", pem(pinned));
        assertThat(JsonMembers.optional(after, "est-url")).isEmpty();
        assertThat(JsonMembers.warnings(after)).singleElement().asString().contains("est-anchor");
    }

    @Test
    @DisplayName("are counted before the change waits for its turn")
    void tooMany() {
        Credential ca = scene().domainCa;
        declined(
                () -> changeOwner(
                        owner(ca),
                        "remove-anchors",
                        Collections.nCopies(
                                17, ca.certificate().key().fingerprint().hex())),
                400,
                "a change cannot list more");
    }

    @Test
    @DisplayName("take an est-anchor with them when a store is upgraded in which it outlasted its anchor")
    void upgraded(@TempDir Path folder) {
        Credential stolen = scene().domainCa;
        try (TestMasa old = new TestMasa(folder, clock, maker.certificate());
                Database store = new Database(Database.embedded(folder.resolve("store")), Masa.SCHEMA)) {
            ApiClient api = old.masa.api();
            api.at("owners")
                    .send(
                            "POST",
                            json("name", "acme", "anchors", pem(stolen), "est-url", EST, "est-anchor", pem(stolen)));
            api.at("imports")
                    .with("owner", Optional.of("acme"))
                    .send("POST", new ByteArrayInputStream("SN-1".getBytes(UTF_8)));
            place(api.at("orders"), "acme", "SN-1");
            store.change(sql -> {
                sql.update(
                        "UPDATE owner SET anchors = ?",
                        Sql.certificates(scene().domainCa.chain()));
                sql.update("INSERT INTO pending_upgrade VALUES (?)", UpgradeStep.RECORD_OWNERS);
            });
        }
        try (TestMasa upgraded = new TestMasa(folder, clock)) {
            assertThat(JsonMembers.optional(
                            upgraded.masa.api().at("owners", "acme").get(), "est-anchor"))
                    .isEmpty();
        }
    }

    @Test
    @DisplayName("leave an est-anchor that is below one which stays")
    void estAnchorStays() {
        Scene kept = scene();
        String owner = owner(scene().domainCa);
        changeOwner(owner, "add-anchors", pem(kept.domainCa), "est-url", EST, "est-anchor", pem(kept.registrar));
        assertThat(JsonMembers.text(changeOwner(owner, "anchors", pem(kept.domainCa)), "est-url"))
                .isEqualTo(EST);
    }
}
