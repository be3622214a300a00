package org.vouchsafe.masa.console;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.ZipInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.masa.Scene;
import org.vouchsafe.masa.TestMasa;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.sheets.Csv;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Signer;

class ScreensTest extends WithConsole {
    private static final String MARKUP = "<img src=x onerror=\"a('&')\">";

    @ParameterizedTest
    @CsvSource({
        "overview, admin auditor",
        "devices, admin auditor sales owner",
        "owners, admin auditor sales owner",
        "log, admin auditor owner",
        "refusals, admin auditor",
        "products, admin auditor sales",
        "incidents, admin auditor",
        "tokens, admin auditor owner",
        "downloads, admin auditor sales owner",
        "settings, admin auditor"
    })
    void aScreenShowsOnlyWhatTheApiWould(String screen, String roles) {
        for (String role : List.of("admin", "auditor", "sales", "owner")) {
            Surfer surfer = role.equals("owner") ? ownerNamed(sell(scene())) : visitor(role);
            assertThat(surfer.get(screen).status()).as(role).isEqualTo(roles.contains(role) ? 200 : 403);
        }
    }

    @Test
    void aFormDoesOnlyWhatTheApiWould() {
        Scene scene = scene();
        String owner = sell(scene);

        assertPage(
                visitor("auditor").submit("tokens", "do", "create", "name", "mine", "role", "admin"),
                403,
                "is not allowed to do this");
        assertPage(
                visitor("sales").submit("order", "do", "order", "key", "k", "owner", owner, "file-text", scene.serial),
                403,
                "is not allowed to do this");
        assertPage(
                ownerNamed(owner).submit("device?serial-number=" + scene.serial, "do", "release", "from", owner),
                403,
                "is not allowed to do this");
    }

    @Test
    void aRefusalStartsWithItsReasonAndEndsWithItsCheck() {
        Scene scene = scene();
        String owner = sell(scene);
        alter(scene.serial, "block");
        String reason = "Device " + scene.serial + " is blocked (failed check: not-blocked)";

        assertThat(scene.post(scene.byRegistrar(scene.data())).body().text().strip())
                .isEqualTo(reason);
        assertThat(error(order(owner, scene.serial))).isEqualTo(reason);
        assertThat(column(
                        admin.at("refusals")
                                .with("serial-number", Optional.of(scene.serial))
                                .all()
                                .toList(),
                        "check"))
                .containsExactly("not-blocked");
        assertThat(visitor("auditor").page("refusals?serial-number=" + scene.serial))
                .contains("<td>" + reason + "</td>");
    }

    @Test
    void anOwnerCannotTellAnothersDeviceFromNone() {
        Scene theirs = scene();
        String other = sell(theirs);
        String id = JsonMembers.text(order(other, theirs.serial), "id");
        Surfer surfer = ownerNamed(sell(scene()));

        WebClient.Reply reply = surfer.get("device?serial-number=" + theirs.serial);

        assertThat(reply.status()).isEqualTo(404);
        assertThat(reply.body().text().replace(theirs.serial, "none"))
                .isEqualTo(surfer.get("device?serial-number=none").body().text());
        assertThat(surfer.get("log?get=voucher&id=" + id).status()).isEqualTo(404);
        assertThat(surfer.submit("order", "do", "download", "ids", id).status()).isEqualTo(404);
        assertThat(surfer.get("owner?name=" + other).status()).isEqualTo(404);
    }

    @Test
    void markupInASerialNumberOrACertificateStaysText() {
        Scene scene = scene();
        scene.serial = MARKUP;
        String owner = owner(TestMasa.ca(MARKUP, clock));
        importing("serial\n" + Csv.row(List.of(MARKUP)), "owner", owner);
        String voucher = JsonMembers.text(order(owner, MARKUP), "voucher");
        scene.post(scene.byRegistrar(scene.data()));
        Surfer surfer = visitor("admin");
        String encoded = ApiClient.encode(MARKUP);

        Stream.concat(
                        Stream.of(
                                        "devices?search=" + encoded,
                                        "device?serial-number=" + encoded,
                                        "owners",
                                        "owner?name=" + owner,
                                        "log",
                                        "refusals")
                                .map(surfer::page),
                        Stream.of(
                                        surfer.submit("inspector", "do", "inspect", "file-text", voucher),
                                        surfer.submit("owners", "do", "add", "name", MARKUP))
                                .map(reply -> reply.body().text()))
                .forEach(page -> assertThat(page).contains("img src").doesNotContain("<img src=x", "\"a("));
        assertThat(surfer.page("devices?search=" + encoded)).contains("serial-number=" + encoded);
    }

    @Test
    void aLinkCannotSetAFieldUnseen() {
        Scene scene = scene();
        String owner = sell(scene);

        assertPage(
                visitor("sales")
                        .submit(
                                "import?transfer=true",
                                "do",
                                "import",
                                "file-text",
                                scene.serial,
                                "owner",
                                sell(scene())),
                400,
                "role=\"alert\"");
        assertThat(ownerOf(scene.serial)).isEqualTo(owner);
        assertThat(ownerNamed(owner).page("order?pin-kept=AAAA")).doesNotContain("AAAA\"");
    }

    @Test
    void aButtonActsOnExactlyItsDeviceAsItWasShown() {
        Scene scene = scene();
        String owner = sell(scene);
        String address = "device?serial-number=" + scene.serial;
        Surfer surfer = visitor("sales");

        surfer.submit(address + "%20", "do", "block");
        assertPage(surfer.submit(address, "do", "transfer", "from", "", "to", sell(scene())), 409, "owner has changed");

        assertThat(JsonMembers.text(device(scene.serial), "blocked")).isEqualTo("false");
        assertThat(ownerOf(scene.serial)).isEqualTo(owner);
    }

    @Test
    void aDownloadThatBreaksOffDoesNotPassForWhole() {
        Scene scene = scene();
        String owner = sell(scene);
        String ids = IntStream.range(0, 30)
                .mapToObj(each -> JsonMembers.text(order(owner, scene.serial), "id"))
                .collect(joining(" "));
        Surfer surfer = ownerNamed(owner);

        assertThatThrownBy(() -> surfer.submit("order", "do", "download", "ids", ids + " 987654"))
                .hasRootCauseInstanceOf(IOException.class);
    }

    @Test
    void anErrorKeepsWhatWasTyped() {
        Scene scene = scene();
        String owner = sell(scene);

        assertPage(
                visitor("admin")
                        .submit(
                                "order",
                                "do",
                                "order",
                                "key",
                                "k",
                                "owner",
                                owner,
                                "file-text",
                                scene.serial,
                                "expires",
                                "soonish",
                                "format",
                                "jws"),
                400,
                "role=\"alert\"",
                ">" + scene.serial + "</textarea>",
                "value=\"soonish\"",
                "value=\"" + owner + "\"",
                "\"jws\" selected");
    }

    @Test
    void reloadingAnOrderIssuesNothingMoreAndSeveralVouchersComeAsAZip() throws IOException {
        String owner = owner(scene().domainCa);
        importing("serial\n../one\ntwo", "owner", owner);
        Surfer surfer = ownerNamed(owner);
        String[] form = {
            "do", "order", "key", Surfer.fieldIn(surfer.page("order"), "key"), "file-text", "../one\r\ntwo\r\nthree"
        };

        surfer.submit("order", form);
        WebClient.Reply again = surfer.submit("order", form);

        assertPage(again, 200, "2 issued, 1 refused");
        assertThat(vouchersOf("two")).hasSize(1);
        ZipInputStream zip = new ZipInputStream(new ByteArrayInputStream(surfer.submit(
                        "order",
                        "do",
                        "download",
                        "ids",
                        Surfer.fieldIn(again.body().text(), "ids"))
                .body()
                .toArray()));
        for (String serial : List.of("../one", "two")) {
            assertThat(zip.getNextEntry().getName()).endsWith(".vcj").doesNotContain("/");
            assertThat(Artifact.read(Bytes.of(zip.readAllBytes())).data().serialNumber())
                    .isEqualTo(serial);
        }
    }

    @Test
    void anOwnerRenewsUntilTheyStopIt() {
        Scene scene = scene();
        String owner = sell(scene);
        order(owner, scene.serial);
        Surfer surfer = ownerNamed(owner);

        assertPage(surfer.submit("order", "do", "renew", "key", "1", "file-text", scene.serial), 200, "1 issued");
        surfer.submit("device?serial-number=" + scene.serial, "do", "stop-renewal");

        assertPage(
                surfer.submit("order", "do", "renew", "key", "2", "file-text", scene.serial),
                200,
                "0 issued, 1 refused");
    }

    @Test
    void aDevicesTimelineHasItsSalesVouchersAndRefusalsNewestFirst() {
        Scene scene = scene();
        sell(scene);
        clock.advance(Duration.ofMinutes(1));
        Scene thief = elsewhere(scene);
        thief.post(thief.byRegistrar(thief.data()));
        clock.advance(Duration.ofMinutes(1));
        scene.issued(scene.data());

        assertThat(visitor("auditor").page("device?serial-number=" + scene.serial))
                .containsSubsequence(">voucher<", ">refusal<", ">imported<");
    }

    @Test
    void theActivityIsCountedByTheHourAndTheLogIsFilteredByTime() {
        clock.advance(Duration.ofDays(2));
        Scene early = scene();
        early.issued(early.data());
        clock.advance(Duration.ofHours(3));
        Scene late = scene();
        late.issued(late.data());
        late.issued(late.data());
        late.post(Bytes.utf8("noise"));

        List<Item.Members> hours = admin.at("activity").page().items();

        assertThat(column(hours, "vouchers")).hasSize(24).endsWith("0", "1", "0", "0", "2");
        assertThat(column(hours, "refusals")).endsWith("0", "1");
        assertThat(visitor("auditor").page("log?since=" + clock.instant()))
                .contains(late.serial)
                .doesNotContain(early.serial);
        assertThat(visitor("auditor")
                        .get("log?get=csv&until=" + clock.instant())
                        .body()
                        .text())
                .contains(early.serial)
                .doesNotContain(late.serial);
    }

    @Test
    void theInspectorGivesEachVerdictAndTellsAnOwnerNothingOfTheInventory() {
        Scene scene = scene();
        sell(scene);
        Scene thief = elsewhere(scene);
        String request = thief.byRegistrar(thief.data()).base64();

        assertPage(
                visitor("auditor").submit("inspector", "do", "inspect", "file-text", request),
                200,
                ">failed<",
                ">passed<",
                "It encloses a pledge request");
        assertThat(ownerNamed(sell(scene()))
                        .submit("inspector", "do", "inspect", "file-text", request)
                        .body()
                        .text())
                .contains(">passed<")
                .doesNotContain(">failed<");
        assertThat(vouchersOf(scene.serial)).isEmpty();
    }

    @Test
    void theInspectorKnowsOurVouchersFromOthers() {
        Scene scene = scene();
        Artifact ours = voucher(order(sell(scene), scene.serial, "format", "cose"));
        Bytes forged = Signer.masa(scene.registrar, false).sign(ours.data(), Format.CMS);
        Surfer surfer = visitor("auditor");

        assertThat(surfer.submit(
                                "inspector",
                                "do",
                                "inspect",
                                "file-text",
                                ours.encoded().hex())
                        .body()
                        .text())
                .contains(">passed<")
                .doesNotContain(">failed<");
        assertPage(surfer.submit("inspector", "do", "inspect", "file-text", forged.base64()), 200, ">failed<");
        assertPage(surfer.submit("inspector", "do", "inspect", "file-text", "hello, world"), 400, "role=\"alert\"");
    }

    @Test
    void aDamagedOrOversizedFormIsRefused() {
        Surfer surfer = visitor("admin");
        String type = "multipart/form-data; boundary=b";
        String part = "--b\r\nContent-Disposition: form-data; name=\"csrf\"\r\n\r\n" + surfer.csrf() + "\r\n";
        byte[] whole = (part + part.replace("csrf", "file\"; filename=\"f") + "--b--\r\n").getBytes(UTF_8);
        Random random = new Random(8);

        assertPage(surfer.post("inspector", type, Bytes.utf8(part.repeat(60) + "--b--")), 400, "more than 50 fields");
        for (int i = 0; i < 200; i++) {
            byte[] damaged = Arrays.copyOf(whole, i % 2 == 0 ? whole.length : 1 + random.nextInt(whole.length));
            damaged[random.nextInt(damaged.length)] = (byte) random.nextInt();
            assertThat(surfer.post("inspector", type, Bytes.of(damaged)).status())
                    .isIn(400, 403);
        }
        assertPage(
                surfer.submit("import", "do", "preview", "file-text", "x".repeat((8 << 20) + 1)),
                400,
                "larger than 8 MiB");
    }
}
