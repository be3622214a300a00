package org.vouchsafe.registrar.onboarding;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.http.HttpRequest;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.Tls;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.registrar.Device;
import org.vouchsafe.registrar.Maker;
import org.vouchsafe.registrar.MockMasa;
import org.vouchsafe.registrar.WithRegistrar;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.testing.MockServer;

class RegistrarIncidentsTest extends WithRegistrar {
    @Test
    void aFailingMasaIsOneIncidentThatClearsWhenItAnswers() {
        acme.server.on("requestvoucher", call -> MockServer.text(500, "broken"));
        device().ask();
        device().ask();

        assertThat(open("masa-unreachable"))
                .singleElement()
                .satisfies(incident ->
                        assertThat(JsonMembers.text(incident, "events")).isEqualTo("2"));
        acme.reset();
        device().imprint();
        assertThat(open("masa-unreachable")).isEmpty();
    }

    @Test
    void theDiagnosisCallsTheMasa() {
        device(globex.maker.mint(Maker.newSerial(), MockServer.closedAddress())).ask();
        Item.Members incident = open("masa-unreachable").get(0);

        assertThat(JsonMembers.text(handle(incident, "diagnose", new JsonBuilder()), "root-cause"))
                .contains("the connection was refused");
        assertThatThrownBy(() -> handle(incident, "resolve", new JsonBuilder()))
                .hasMessageContaining("the problem persists");
        assertThat(JsonMembers.text(handle(incident, "resolve", new JsonBuilder().put("resolved", true)), "status"))
                .isEqualTo("cleared");
    }

    @Test
    void restconfResolvesAsTheApiDoes() throws IOException {
        device(globex.maker.mint(Maker.newSerial(), MockServer.closedAddress())).ask();
        String id = JsonMembers.text(open("masa-unreachable").get(0), "incident-id");
        WebClient web = new WebClient(
                () -> Tls.trusting(List.of(site.anchor()), Optional.empty()), Duration.ofMinutes(1), 1 << 20);
        HttpRequest.Builder resolve = HttpRequest.newBuilder(
                        site.url().resolve("/restconf/operations/ietf-incident:incident-resolve"))
                .header(
                        "Authorization",
                        "Bearer "
                                + Files.readString(site.folder.resolve("admin-token"))
                                        .strip())
                .header("Content-Type", "application/yang-data+json");
        UnaryOperator<String> call = more -> web.send(resolve.POST(HttpRequest.BodyPublishers.ofString(
                        "{\"ietf-incident:input\":{\"incident\":[{\"incident-id\":\"" + id + "\"" + more + "}]}}")))
                .join()
                .body()
                .text();

        assertThat(call.apply("")).contains("not-over", "the connection was refused");
        assertThat(call.apply(",\"resolved\":[null]")).contains("\"success\":[null]");
        assertThat(open("masa-unreachable")).isEmpty();
    }

    @Test
    void devicesThatWereInOneOtherDomainAreOneIncident() {
        Cert stranger = new CertBuilder(Name.of("Stranger"), site.clock.instant())
                .selfSigned(KeyType.P256)
                .certificate();
        acme.server.on(
                "requestauditlog", call -> MockMasa.log(MockMasa.event(stranger, Optional.of("bm9uY2Vub25jZQ=="))));
        List<Device> held = List.of(device().imprint(), device().imprint());
        held.forEach(device -> assertReply(device.enroll(), 406, "on hold"));

        assertThat(open("audit-log")).hasSize(1);
        Item.Members incident = open("audit-log").get(0);
        assertThat(JsonMembers.text(handle(incident, "diagnose", new JsonBuilder()), "root-cause"))
                .contains("2 of these devices are still on hold", "unknown domain");
        held.forEach(device -> site.rule("deny", device));
        assertThat(JsonMembers.text(handle(incident, "diagnose", new JsonBuilder()), "persists"))
                .isEqualTo("false");
    }

    private List<Item.Members> open(String category) {
        return site.api()
                .at("incidents")
                .with("cleared", Optional.of(false))
                .all()
                .filter(incident -> JsonMembers.text(incident, "category").equals(category))
                .toList();
    }

    private Item.Members handle(Item.Members incident, String operation, JsonBuilder body) {
        return site.api()
                .at("incidents", JsonMembers.text(incident, "incident-id"), operation)
                .send("POST", body);
    }
}
