package org.vouchsafe.masa.admin;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.masa.BackOffice;
import org.vouchsafe.masa.Scene;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.access.Tokens;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.server.store.Page;
import org.vouchsafe.sheets.Csv;

class ApiTest extends BackOffice {
    @Override
    protected String settings() {
        return "products: {fixed: {claim: owner-only}}";
    }

    @Test
    void aTokenIsShownOnceAndStoredAsItsHash() {
        String secret = token("role", "auditor");
        assertThat(call(secret, "GET", "/tokens", "").body().text())
                .contains("auditor")
                .doesNotContain(secret);
        ByteArrayOutputStream dump = new ByteArrayOutputStream();
        admin.at("backup").download(dump);
        String store = dump.toString(ISO_8859_1);
        assertThat(store.contains(new String(Tokens.hash(secret).toArray(), ISO_8859_1)))
                .isTrue();
        assertThat(store.contains(secret.substring(3))).isFalse();
    }

    @Test
    void aTokenHasANewNameAndAnOwnerOnlyInThatRole() {
        token("once", json("role", "sales"));
        declined(() -> token("once", json("role", "admin")), 409, "exists");
        declined(() -> token("local:root", json("role", "admin")), 400, "not a valid name");
        declined(() -> token("role", "owner"), 400, "require an owner");
        declined(() -> token("role", "sales", "owner", owner(maker)), 400, "other roles cannot have one");
        declined(() -> token("role", "owner", "owner", "nobody"), 404, "no owner");
    }

    @Test
    void aNamesakeOfARemovedOwnerInheritsNoToken() {
        String owner = owner(maker);
        ApiClient former = as(owner);
        admin.at("owners", owner).send("DELETE", json());
        admin.at("owners").send("POST", json("name", owner, "anchors", pem(maker)));
        declined(() -> former.at("whoami").get(), 401, "revoked");
    }

    @Test
    void theNameOfAnOwnerInTheLogIsNotGivenAgain() {
        Scene scene = scene();
        String owner = sell(scene);
        order(owner, scene.serial);
        declined(() -> admin.at("owners", owner).send("DELETE", json()), 409, "still has devices");
        alter(scene.serial, "release");
        admin.at("owners", owner).send("DELETE", json());
        declined(
                () -> admin.at("owners").send("POST", json("name", owner, "anchors", pem(maker))), 409, "former owner");
    }

    @Test
    void addingAnOwnerAgainChangesNothing() {
        Credential ca = scene().domainCa;
        String owner = owner(ca);
        Item.Members before = admin.at("owners", owner).get();
        assertThat(admin.at("owners").send("POST", json("name", owner, "anchors", pem(ca))))
                .isEqualTo(before.with("warnings", Item.array()));
        declined(
                () -> admin.at("owners").send("POST", json("name", owner, "anchors", pem(scene().domainCa))),
                409,
                "exists");
        declined(
                () -> changeOwner(
                        owner,
                        "remove-anchors",
                        ca.certificate().key().fingerprint().hex()),
                400,
                "1 to 16");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "GET|/devices/none||404|there is no device",
                "GET|/nothing||404|nothing is served",
                "PUT|/devices||405|accepts only",
                "GET|/devices?limit=1001||400|limit",
                "GET|/devices?cursor=*||400|cursor",
                "GET|/devices?onwer=x||400|Did you mean owner",
                "GET|/vouchers/x||400|whole number",
                "POST|/owners|{|400|JSON",
                "POST|/owners|{\"name\":\"a\",\"anchors\":\"masa-ca.pem\"}|400|not PEM",
                "POST|/orders|{\"owner\":\"a\",\"devices\":[]}|400|1 to 100000",
                "POST|/devices/x/block|{\"nite\":1}|400|not known",
                "DELETE|/products/fixed||409|masa.yaml"
            })
    void anErrorIsAProblem_Rfc9457Section3(String method, String path, String body, int status, String detail) {
        WebClient.Reply reply = call(token("role", "admin"), method, path, requireNonNullElse(body, ""));
        assertThat(reply.status()).isEqualTo(status);
        assertThat(reply.headers().firstValue("Content-Type")).hasValue("application/problem+json");
        Item.Members problem = Json.read(reply.body()).asMembers("the problem");
        assertThat(JsonMembers.text(problem, "type")).isEqualTo("about:blank");
        assertThat(JsonMembers.text(problem, "title")).isNotEmpty();
        assertThat(JsonMembers.text(problem, "status")).isEqualTo(String.valueOf(status));
        assertThat(JsonMembers.text(problem, "detail")).contains(detail);
    }

    @Test
    void aCursorGivesEachDeviceOnceWhileOthersAreAdded() {
        importing("P-2\nP-4\nP-6\nP_8\nQ-1", "product", "default");
        ApiClient.Request request =
                admin.at("devices").with("search", Optional.of("P-")).with("limit", Optional.of(2));
        Page<Item.Members> first = request.page();
        importing("P-1\nP-5", "product", "default");
        Page<Item.Members> second = request.with("cursor", first.next()).page();
        assertThat(column(first.items(), "serial-number")).containsExactly("P-2", "P-4");
        assertThat(column(second.items(), "serial-number")).containsExactly("P-5", "P-6");
        assertThat(second.next()).isEmpty();
        assertThat(admin.at("devices").with("search", Optional.of("P_")).all()).hasSize(1);
        assertThat(admin.at("devices").with("search", Optional.of("%' OR ''='")).all())
                .isEmpty();
    }

    @Test
    void twinsAreNotLostAtTheEdgeOfAPage() {
        importing("serial,product\nT-1,default\nT-1,fixed\nT-2,fixed");
        Page<Item.Members> page = admin.at("devices")
                .with("search", Optional.of("T-"))
                .with("limit", Optional.of(1))
                .page();
        assertThat(column(page.items(), "product")).containsExactlyInAnyOrder("default", "fixed");
        assertThat(page.next()).isPresent();
    }

    @Test
    void theLogIsPagedNewestFirstAndFilteredByTime() {
        Scene scene = scene();
        String owner = sell(scene);
        String older = JsonMembers.text(order(owner, scene.serial), "id");
        clock.advance(Duration.ofMinutes(1));
        String newer = JsonMembers.text(order(owner, scene.serial), "id");
        Supplier<ApiClient.Request> log = () -> admin.at("vouchers").with("owner", Optional.of(owner));
        Page<Item.Members> first = log.get().with("limit", Optional.of(1)).page();
        assertThat(column(first.items(), "id")).containsExactly(newer);
        assertThat(column(log.get().with("cursor", first.next()).page().items(), "id"))
                .containsExactly(older);
        Optional<Instant> now = Optional.of(clock.instant());
        assertThat(column(log.get().with("since", now).page().items(), "id")).containsExactly(newer);
        assertThat(column(log.get().with("until", now).page().items(), "id")).containsExactly(older);
        for (String year : List.of("+999999999", "-999999999")) {
            declined(
                    () -> log.get()
                            .with("since", Optional.of(year + "-01-01T00:00:00Z"))
                            .get(),
                    400,
                    "9999");
        }
    }

    @Test
    void aLateRepeatCannotUndoALaterSale() {
        Scene scene = scene();
        String first = sell(scene);
        String second = owner(maker);
        String third = owner(maker);
        alter(scene.serial, "transfer", "from", first, "to", second);
        alter(scene.serial, "transfer", "from", first, "to", second);
        alter(scene.serial, "release", "from", second);
        alter(scene.serial, "release", "from", second);
        declined(() -> alter(scene.serial, "transfer", "to", "nobody"), 404, "no owner");
        alter(scene.serial, "transfer", "to", third);
        declined(() -> alter(scene.serial, "transfer", "from", first, "to", second), 409, "belongs to " + third);
        declined(() -> alter(scene.serial, "release", "from", second), 409, "belongs to " + third);
        assertThat(column(JsonMembers.objects(device(scene.serial), "history"), "owner"))
                .containsExactly(first, second, "", third);
    }

    @Test
    void theHistorySaysWhoAndWhenButShowsAnOwnerOnlyTheirPart() {
        Scene scene = scene();
        String seller = sell(scene);
        String buyer = owner(scene.domainCa);
        order(seller, scene.serial);
        call(
                token("erp", json("role", "sales")),
                "POST",
                "/devices/" + scene.serial + "/transfer",
                Json.write(json("to", buyer, "note", "late payer").item()).text());
        order(buyer, scene.serial);

        List<Item.Members> history = JsonMembers.objects(device(scene.serial), "history");
        assertThat(column(history, "action")).containsExactly("imported", "transferred");
        assertThat(column(history, "by")).containsExactly(Caller.local().name(), "erp");
        assertThat(column(history, "note")).containsExactly("", "late payer");
        assertThat(column(history, "time")).containsOnly(clock.instant().toString());
        ApiClient api = as(buyer);
        assertThat(Json.pretty(api.at("devices", scene.serial).get())
                        + Json.pretty(api.at("vouchers").get()))
                .contains("transferred", "verified")
                .doesNotContain(seller, "\"erp\"", "late payer", Caller.local().name());
        declined(() -> as(seller).at("devices", scene.serial).get(), 404, "no device");
    }

    @Test
    void whatTheSettingsFileDefinesCannotBeChanged() {
        declined(() -> admin.at("products", "fixed").send("PATCH", json("claim", "open")), 409, "masa.yaml");
        declined(
                () -> admin.at("products", "fixed", "idevid-cas")
                        .send("POST", json("idevid-cas", pem(scene().domainCa))),
                409,
                "masa.yaml");
        assertThat(JsonMembers.text(admin.at("products", "fixed").get(), "claim"))
                .isEqualTo("owner-only");
    }

    @Test
    void aProductFromTheApiNamesNoFileAndTakesNoOthersCa() {
        declined(() -> product("signing", json("certificate", "keys/root.pem")), 400, "only in the settings file");
        declined(() -> product("clam", "open"), 400, "Did you mean claim");
        declined(
                () -> admin.at("products", "thief", "idevid-cas").send("POST", json("idevid-cas", pem(maker))),
                400,
                "A CA can belong to only one product");
    }

    @Test
    void aProductWithDevicesStays() {
        Line line = product();
        importing("KEPT-1", "product", line.name());
        declined(() -> admin.at("products", line.name()).send("DELETE", json()), 409, "has devices");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"a/b", "x/block", "..", ".", "a b+c", "50%2F", "a;b=c", "a?b#c", "a\\b", "Ä{1}", "../../tokens"})
    void anySerialNumberCanBeNamedInAPath(String serial) {
        String owner = owner(maker);
        importing("serial\n" + Csv.row(List.of(serial)), "product", "default", "owner", owner);
        assertThat(JsonMembers.text(device(serial), "serial-number")).isEqualTo(serial);
        assertThat(JsonMembers.text(as(owner).at("devices", serial).get(), "serial-number"))
                .isEqualTo(serial);
    }
}
