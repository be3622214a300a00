package org.vouchsafe.registrar.admin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.OutputStream;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.Tls;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.registrar.Certificates;
import org.vouchsafe.registrar.Device;
import org.vouchsafe.registrar.Maker;
import org.vouchsafe.registrar.Registrar;
import org.vouchsafe.registrar.WithRegistrar;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.api.Gate;
import org.vouchsafe.server.http.HttpError;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.testing.ApiRoutes;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Leaf;
import org.yaml.snakeyaml.Yaml;

/** Who may call each of the registrar's own admin routes. */
class RegistrarApiTest extends WithRegistrar {
    private final Map<String, ApiClient> callers = new HashMap<>();
    private final String stagedSerial = Maker.newSerial();
    private Device device;
    private String number;

    @BeforeAll
    void makeCallers() {
        device = device().imprint();
        site.list(device.serial(), Optional.empty());
        number = site.agent("known", "1d").certificate().number().toString(16);
        site.load(
                Optional.of("acme"),
                acme.maker.sign(
                        Maker.voucher(device.serial()).with(Leaf.PINNED_DOMAIN_CERT, site.anchor()), Format.CMS));
        site.load(
                Optional.of("acme"),
                acme.maker.sign(Maker.voucher(stagedSerial).with(Leaf.PINNED_DOMAIN_CERT, site.anchor()), Format.CMS));
        for (String role : List.of("admin", "auditor", "sales")) {
            String token = JsonMembers.text(
                    site.api()
                            .at("tokens")
                            .send("POST", new JsonBuilder().put("name", role).put("role", role)),
                    "token");
            callers.put(
                    role, ApiClient.remote(site.url(), Tls.trusting(List.of(site.anchor()), Optional.empty()), token));
        }
        callers.put("pledge", ApiClient.remote(site.url(), Tls.provisional(device.idevid()), "guessed"));
    }

    @Test
    void aListIsReadAsAnySheetAndGainsNoBlockedDevice() {
        byte[] sheet = "S.No,Serial,Blocked\n1,LIST-1,no\n2,LIST-2,yes\n".getBytes(UTF_8);
        Item.Members reply = site.api().at("imports").send("POST", new ByteArrayInputStream(sheet));
        assertThat(JsonMembers.text(reply, "listed")).isEqualTo("1");
        assertThat(JsonMembers.text(reply, "ignored-columns")).contains("S.No");
        assertThat(JsonMembers.warnings(reply)).singleElement().asString().contains("LIST-2");
    }

    static Stream<String> routes() {
        return Stream.of(
                "GET /pledges",
                "GET /pledge-counts",
                "GET /pledges/{serial}",
                "POST /pledges/{serial}/approve",
                "POST /pledges/{serial}/deny",
                "POST /pledges/{serial}/revoke",
                "GET /denials",
                "GET /certificates",
                "GET /certificates.csv",
                "GET /certificates.pem",
                "GET /certificates/{number}",
                "POST /certificates/{number}/revoke",
                "GET /cas",
                "GET /vouchers",
                "DELETE /vouchers/{serial}",
                "GET /allowlist",
                "DELETE /allowlist/{serial}",
                "POST /imports",
                "POST /vouchers",
                "POST /staged",
                "GET /staged",
                "GET /staged/{serial}",
                "GET /staged/{serial}/configuration",
                "POST /staged/{serial}/media",
                "DELETE /staged/{serial}",
                "GET /agents",
                "POST /agents",
                "DELETE /agents/{name}");
    }

    @Test
    void theListHasEveryRoute() {
        assertThat(routes())
                .containsExactlyInAnyOrderElementsOf(
                        ApiRoutes.inModulesOf(Registrar.class).keySet());
    }

    @Test
    void theOpenApiDocumentDescribesTheRealRoutes() {
        String text = Json.write(site.api().at("openapi.json").get()).text();
        Map<?, ?> document = new Yaml().load(text);

        // An unquoted comma in the YAML source leaves a member without a value.
        assertThat(text).doesNotContain(":null");
        assertThat(ApiRoutes.inDocument(document)).isEqualTo(ApiRoutes.inModulesOf(Registrar.class, Gate.class));
    }

    @ParameterizedTest
    @MethodSource("routes")
    void anAdministratorMayDoAllAnAuditorMayReadAllButAConfigurationAndNobodyElseMayCall(String line) {
        String method = line.substring(0, line.indexOf(' '));
        String route = line.substring(line.indexOf('/') + 1);
        assertThat(Stream.of("pledge", "sales", "auditor", "admin").map(who -> status(who, method, route)))
                .containsExactly(401, 403, method.equals("GET") && !route.endsWith("configuration") ? 200 : 403, 200);
    }

    @Test
    void aRegistrarHasNoOwnersToGiveTokensTo() {
        JsonBuilder wish =
                new JsonBuilder().put("name", "x").put("role", "owner").put("owner", "acme");

        assertThatThrownBy(() -> site.api().at("tokens").send("POST", wish)).hasMessageContaining("no owners");
    }

    @Test
    void pledgesAreListedAndCountedByState() {
        Device refused = device();
        refused.ask(refused.request("ANOTHER"), Format.CMS);

        assertThat(site.api()
                        .at("pledges")
                        .with("state", Optional.of("refused"))
                        .all()
                        .map(each -> JsonMembers.text(each, "serial-number")))
                .containsExactly(refused.serial());
        assertThat(JsonMembers.text(site.api().at("pledge-counts").get(), "refused"))
                .isEqualTo("1");
    }

    private int status(String who, String method, String route) {
        ApiClient.Request request = callers.get(who)
                .at(route.replace("{serial}", route.startsWith("staged") ? stagedSerial : device.serial())
                        .replace("{name}", "known")
                        .replace("{number}", number)
                        .split("/", -1));
        try {
            switch (method.equals("GET") ? "" : route) {
                case "" -> request.download(OutputStream.nullOutputStream());
                case "imports" -> request.send(method, new ByteArrayInputStream("SN-LISTED".getBytes(UTF_8)));
                case "vouchers" ->
                    request.send(
                            method,
                            new JsonBuilder().put("manufacturer", "acme").put("vouchers", List.of()));
                case "staged" ->
                    request.send(
                            method,
                            new JsonBuilder()
                                    .put("manufacturer", "acme")
                                    .put("devices", List.of(stagedSerial))
                                    .put("configuration", Bytes.utf8("x")));
                case "staged/{serial}/media" -> request.send(method, new JsonBuilder().put("enterprise-number", 9));
                case "agents" ->
                    request.send(
                            method, new JsonBuilder().put("name", "new").put("csr", Certificates.csr(Name.of("new"))));
                default -> request.send(method, new JsonBuilder());
            }
            return 200;
        } catch (HttpError refused) {
            return refused.status();
        }
    }
}
