package org.vouchsafe.masa.watch;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.masa.BackOffice;
import org.vouchsafe.masa.Scene;
import org.vouchsafe.masa.TestMasa;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.testing.Eventually;
import org.vouchsafe.testing.TestClock;

class MasaIncidentsTest extends BackOffice {
    @BeforeEach
    void clearAll() {
        open().forEach(incident -> handle(incident, "resolve", "resolved", true));
        clock.advance(Duration.ofMinutes(2));
    }

    @Test
    void fiveHundredFailuresWithOneCauseAreOneIncident() {
        Scene scene = twin(scene(), TestMasa.ca("Unknown maker", clock));
        Bytes request = scene.byRegistrar(scene.data());

        IntStream.range(0, RefusalWatch.BURST - 1).forEach(each -> scene.post(request));
        assertThat(open()).isEmpty();
        IntStream.range(RefusalWatch.BURST - 1, 500).forEach(each -> scene.post(request));

        Item.Members incident = only("refusal-burst");
        assertThat(JsonMembers.text(incident, "events")).isEqualTo("500");
        assertThat(JsonMembers.text(handle(incident, "diagnose"), "root-cause"))
                .contains("most from 127.0.0.1", "Unknown maker");
        assertThat(masa.get("/metrics").body().text())
                .contains("vouchsafe_incidents_open{category=\"refusal-burst\"} 1");
    }

    @Test
    void aStrangersAskingIsRaisedUpdatedAcknowledgedAndClearedAndThenRaisedAnew() {
        Scene scene = scene();
        String owner = sell(scene);
        Scene thief = elsewhere(scene);

        thief.post(thief.byRegistrar(thief.data()));
        Item.Members first = only("stranger");
        thief.post(thief.byRegistrar(thief.data()));

        assertThat(column(List.of(first, only("stranger")), "status")).containsExactly("raised", "updated");
        assertThat(JsonMembers.text(handle(first, "acknowledge"), "ack-status")).isEqualTo("acknowledged");
        assertThat(JsonMembers.text(handle(first, "diagnose"), "root-cause")).contains(owner, "chains to none of them");
        assertThat(JsonMembers.text(handle(first, "resolve"), "status")).isEqualTo("cleared");
        thief.post(thief.byRegistrar(thief.data()));
        assertThat(only("stranger").get("incident-id")).isNotEqualTo(first.get("incident-id"));
    }

    @Test
    void theDiagnosisOfABlockedDeviceFollowsTheInventory() {
        Scene scene = scene();
        sell(scene);
        alter(scene.serial, "block");
        scene.post(scene.byRegistrar(scene.data()));
        Item.Members incident = only("blocked-device");

        assertThat(JsonMembers.text(handle(incident, "diagnose"), "root-cause"))
                .contains("Still blocked", scene.serial);
        alter(scene.serial, "unblock");
        assertThat(JsonMembers.text(handle(incident, "diagnose"), "persists")).isEqualTo("false");
    }

    @Test
    void aSecondDomainIsNoticedButNotTheFirstAgain() {
        Scene loyal = scene();
        loyal.issued(loyal.data());
        loyal.registrar = loyal.registrarUnder(loyal.domainCa);
        loyal.issued(loyal.data());
        Scene first = scene();
        first.issued(first.data());
        Scene second = elsewhere(first);
        second.issued(second.data());

        Eventually.holds("the claim is noticed", () -> !open().isEmpty());

        assertThat(only("second-domain").require("resources"))
                .isEqualTo(new Item.Array(List.of(Item.of(first.serial))));
    }

    @Test
    void aRequestWithoutTheDeviceSaysSoAndAnOrderRaisesNothing() {
        Scene scene = scene();
        String owner = sell(scene);
        alter(scene.serial, "block");

        assertThat(error(order(owner, scene.serial))).contains("blocked");
        assertThat(open()).isEmpty();
        assertThat(admin.at("refusals")
                        .with("serial-number", Optional.of(scene.serial))
                        .all())
                .isEmpty();
        scene.post(scene.byRegistrar(scene.nonceless()));

        assertThat(JsonMembers.text(only("blocked-device"), "source"))
                .isEqualTo("127.0.0.1 (without the device's signature)");
    }

    @Test
    void aDiagnosisGivesNoAllClearForDevicesThatItDidNotCheck() {
        List<Scene> stolen = Stream.generate(this::scene).limit(21).toList();
        for (Scene scene : stolen) {
            alter(scene.serial, "block");
            scene.post(scene.byRegistrar(scene.data()));
        }
        stolen.stream().skip(1).forEach(scene -> alter(scene.serial, "unblock"));

        assertThat(JsonMembers.text(handle(only("blocked-device"), "diagnose"), "root-cause"))
                .contains("only the latest 20");
    }

    @Test
    void anUnknownIncidentIsAnError() {
        declined(() -> admin.at("incidents", "987654").get(), 404, "no incident");
    }

    @Test
    void aKeyNearExpiryCannotBeResolvedUntilItIsMended(@TempDir Path folder) {
        try (TestMasa ageing = new TestMasa(folder, new TestClock())) {
            ApiClient api = ageing.masa.api();
            Instant end = api.at("keys")
                    .all()
                    .map(key -> Instant.parse(JsonMembers.text(key, "not-after")))
                    .min(Instant::compareTo)
                    .orElseThrow();
            Duration wait = Duration.between(ageing.clock.instant(), end).minusDays(29);
            Supplier<List<Item.Members>> open = () -> api.at("incidents")
                    .with("cleared", Optional.of(false))
                    .all()
                    .toList();

            ageing.clock.advance(wait);
            Eventually.holds("the expiry is noticed", () -> !open.get().isEmpty());

            assertThat(column(open.get(), "category")).containsOnly("key-expiry");
            declined(
                    () -> api.at("incidents", "1", "resolve").send("POST", json()),
                    409,
                    "the problem persists",
                    "masa key rotate");
            ageing.clock.advance(wait.negated());
            Eventually.holds("it clears by itself", () -> open.get().isEmpty());
        }
    }

    private List<Item.Members> open() {
        return admin.at("incidents").with("cleared", Optional.of(false)).all().toList();
    }

    private Item.Members only(String category) {
        List<Item.Members> open = open();
        assertThat(column(open, "category")).containsExactly(category);
        return open.get(0);
    }

    private Item.Members handle(Item.Members incident, String operation, Object... body) {
        return admin.at("incidents", JsonMembers.text(incident, "incident-id"), operation)
                .send("POST", json(body));
    }
}
