package org.vouchsafe.masa.expiry;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.masa.BackOffice;
import org.vouchsafe.masa.Scene;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.server.store.Page;
import org.vouchsafe.testing.Eventually;
import org.vouchsafe.testing.MockServer;

@DisplayName("What an owner learns of expiry")
class ExpiryTest extends BackOffice {
    private String owner;
    private String sn;

    @BeforeEach
    void buyFiveDevices() {
        owner = owner(scene().domainCa);
        sn = unique("SN") + "-";
        importing(
                IntStream.rangeClosed(1, 5).mapToObj(n -> sn + n).collect(joining("\n", "serial\n", "")),
                "owner",
                owner);
    }

    @Test
    void eachDeviceHasItsOwnersNewestVoucherWithoutANonce() {
        Scene scene = scene();
        String seller = sell(scene);
        order(seller, scene.serial, "expires", "30d");
        String newest = JsonMembers.text(order(seller, scene.serial, "expires", "3d"), "id");
        scene.issued(scene.data());

        assertThat(latest(admin, scene.serial, "id", "expires-on", "expires-soon", "renewal-stopped"))
                .containsExactly(newest, days(3).toString(), "true", "false");
        assertThat(call(token("role", "sales"), "GET", "/devices/" + scene.serial, "")
                        .body()
                        .text())
                .contains("\"latest-voucher\":null");

        alter(scene.serial, "stop-renewal");
        assertThat(latest(admin, scene.serial, "id", "renewal-stopped")).containsExactly(newest, "true");

        alter(scene.serial, "transfer", "to", owner);
        assertThat(latest(as(owner), scene.serial, "id"))
                .as("the seller's is not the buyer's to see")
                .isEmpty();
    }

    @Test
    void theFilterFindsSoonestFirstWhatIsStillToBeRenewed() {
        order(owner, sn + 1, "expires", "6d");
        order(owner, sn + 2, "expires", "3d");
        order(owner, sn + 3, "expires", "1d");
        order(owner, sn + 4, "expires", "4d");
        order(owner, sn + 5, "expires", "4d");
        order(owner, sn + 4, "expires", "30d");
        alter(sn + 5, "block");
        clock.advance(Duration.ofDays(1));

        assertThat(found("expires-within", "5d")).containsExactly(sn + 2, sn + 1);
        assertThat(found("expired", "true")).containsExactly(sn + 3);
        assertThat(found("expired", "true", "expires-within", "2d")).containsExactly(sn + 3, sn + 2);
        assertThat(found("expires-within", "5d", "search", sn.toLowerCase(Locale.ROOT)))
                .containsExactly(sn + 1, sn + 2);
        assertThat(found("expires-within", "5d", "product", "default")).hasSize(2);
        assertThat(found("expires-within", "5d", "product", "other")).isEmpty();
    }

    @Test
    void pagesLoseAndRepeatNothingWhereManyExpireInOneSecond() {
        IntStream.rangeClosed(1, 5).forEach(n -> order(owner, sn + n, "expires", n == 1 ? "3d" : "2d"));
        ApiClient.Request list = devices("expires-within", "7d").with("limit", Optional.of(2));

        assertThat(Page.all(page -> list.with("cursor", page.cursor()).page())
                        .map(row -> JsonMembers.text(row, "serial-number")))
                .containsExactly(sn + 2, sn + 3, sn + 4, sn + 5, sn + 1);
        declined(() -> devices("expired", "true", "cursor", "YQ").get(), 400, "cursor");
    }

    @Test
    void theFilterIsNeitherForSalesNorForAnotherOwner() {
        order(owner, sn + 1, "expires", "2d");
        String query = "?expires-within=7d&owner=" + owner;

        for (String list : List.of("/devices", "/devices.csv")) {
            assertThat(call(token("role", "auditor"), "GET", list + query, "")
                            .body()
                            .text())
                    .contains(sn);
            assertThat(call(token("role", "sales"), "GET", list + query, "").status())
                    .isEqualTo(403);
            assertThat(call(token("role", "owner", "owner", owner(scene().domainCa)), "GET", list + query, "")
                            .body()
                            .text())
                    .doesNotContain(sn);
            assertThat(call(token("role", "auditor"), "GET", list + "?expired=true", "")
                            .status())
                    .isEqualTo(400);
        }
    }

    @Test
    void theReportHasEachKindInItsOwnTime() {
        Cert ending = new CertBuilder(Name.of("Ending CA"), clock.instant())
                .until(days(31))
                .ca()
                .selfSigned(KeyType.P256)
                .certificate();
        order(owner, sn + 1, "expires", "8d");
        changeOwner(owner, "add-anchors", ending.pem());
        token("ending", json("role", "owner", "owner", owner, "expires", "15d"));
        token("role", "owner", "owner", owner(scene().domainCa), "expires", "15d");
        assertThat(JsonMembers.text(admin.at("owners", owner, "expiring").get(), "any"))
                .isEqualTo("false");

        clock.advance(Duration.ofDays(1));

        Item.Members report = admin.at("owners", owner, "expiring").get();
        assertThat(JsonMembers.text(report, "voucher-count")).isEqualTo("1");
        assertThat(column(JsonMembers.objects(report, "vouchers"), "serial-number"))
                .containsExactly(sn + 1);
        assertThat(column(JsonMembers.objects(report, "anchors"), "subject")).containsExactly("CN=Ending CA");
        assertThat(column(JsonMembers.objects(report, "tokens"), "name")).containsExactly("ending");
        assertThat(JsonMembers.text(
                        admin.at("owners", owner, "expiring")
                                .with("within", Optional.of("6d"))
                                .get(),
                        "any"))
                .isEqualTo("false");
    }

    @Test
    void aWebhookIsPostedToByTheRunningServer() {
        try (MockServer receiver = new MockServer()) {
            receiver.on("hook", call -> MockServer.text(200, "thanks"));
            ApiClient.Request webhook = as(owner).at("owners", owner, "webhook");

            webhook.send("PUT", json("url", receiver.url() + "/hook"));

            Eventually.holds(
                    "it is delivered",
                    () -> JsonMembers.optional(webhook.get(), "delivered-at").isPresent());
            assertThat(receiver.calls())
                    .singleElement()
                    .satisfies(
                            call -> assertThat(new String(call.body(), UTF_8)).contains(owner));
            webhook.send("DELETE", json());
            declined(webhook::get, 404, "no webhook");
        }
    }

    private ApiClient.Request devices(String... filters) {
        ApiClient.Request request = admin.at("devices").with("owner", Optional.of(owner));
        for (int i = 0; i < filters.length; i += 2) {
            request.with(filters[i], Optional.of(filters[i + 1]));
        }
        return request;
    }

    private List<String> found(String... filters) {
        return column(devices(filters).all().toList(), "serial-number");
    }

    private static List<String> latest(ApiClient api, String serial, String... members) {
        Item listed = api.at("devices")
                .with("search", Optional.of(serial))
                .page()
                .items()
                .get(0)
                .require("latest-voucher");
        assertThat(api.at("devices", serial).get().require("latest-voucher")).isEqualTo(listed);
        return listed instanceof Item.Members voucher
                ? Stream.of(members)
                        .map(name -> JsonMembers.text(voucher, name))
                        .toList()
                : List.of();
    }
}
