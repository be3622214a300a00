package org.vouchsafe.masa.console;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.ZipInputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.masa.Scene;
import org.vouchsafe.server.console.ScreenRequest;
import org.vouchsafe.server.json.JsonMembers;

@DisplayName("An owner's pages")
class PortalScreensTest extends WithConsole {
    private Scene scene;
    private String owner;
    private String sn;
    private Surfer surfer;

    @BeforeEach
    void buyThreeDevices() {
        scene = scene();
        owner = owner(scene.domainCa);
        sn = unique("SN") + "-";
        importing("serial\n" + sn + "1\n" + sn + "2\n" + sn + "3", "owner", owner);
        surfer = ownerNamed(owner);
    }

    @Test
    void theTickedAreOrderedAndAReloadIssuesNothingMore() {
        String[] form = batch("devices", "order", "ticked", 0, 2);

        assertPage(surfer.submit("devices", form), 200, "2 issued");
        assertPage(surfer.submit("devices", form), 200, "2 issued");

        assertThat(Stream.of(1, 2, 3).map(n -> vouchersOf(sn + n).size())).containsExactly(1, 0, 1);
        assertPage(surfer.submit("devices", batch("devices", "order", "ticked")), 400, "No device is selected");
    }

    @Test
    void theDownloadsNameTheProductsOfEachTrustAnchorButAnOwnerSeesOnlyTheirOwn() {
        String other = unique("product");
        admin.at("products", other).send("PATCH", json());

        assertThat(visitor("auditor").page("downloads")).containsPattern("<dt>Products</dt><dd>default, [^<]*" + other);
        assertThat(surfer.page("downloads"))
                .contains("<dt>Products</dt><dd>default</dd>")
                .doesNotContain(other);
    }

    @Test
    void allThatExpireSoonAreRenewedOnEveryPageAndTheWarningEnds() {
        List<String> many = IntStream.range(0, ScreenRequest.ROWS + 2)
                .mapToObj(n -> sn + "many-" + (100 + n))
                .toList();
        importing("serial\n" + String.join("\n", many), "owner", owner);
        admin.at("orders").send("POST", json("owner", owner, "devices", many));
        order(owner, sn + 1, "expires", "30d");
        clock.advance(Duration.ofDays(8));
        surfer = ownerNamed(owner);
        String soon = "devices?voucher=7d";
        assertThat(surfer.page(soon))
                .contains("Vouchers that expire soon: 52", ">expires soon<")
                .doesNotContain(sn + 1);

        assertPage(
                surfer.submit(soon, batch(soon, "renew", "found")), 200, "52 issued", "No device has such a voucher");

        assertThat(surfer.page("devices")).doesNotContain("Vouchers that expire soon");
        assertThat(vouchersOf(sn + 1)).hasSize(1);
    }

    @Test
    void aDownloadHasTheLatestVouchersAndSaysFirstWhichDevicesHaveNone() throws IOException {
        order(owner, sn + 1);
        List<Bytes> latest = Stream.of(1, 2)
                .map(n -> voucher(order(owner, sn + n)).encoded())
                .toList();

        assertPage(
                surfer.submit("devices", batch("devices", "download", "shown")),
                200,
                "2 to download, 1 without a voucher");

        WebClient.Reply reply = surfer.submit("devices", batch("devices", "download", "ticked", 0, 1));
        ZipInputStream zip =
                new ZipInputStream(new ByteArrayInputStream(reply.body().toArray()));
        for (Bytes voucher : latest) {
            zip.getNextEntry();
            assertThat(Bytes.of(zip.readAllBytes())).isEqualTo(voucher);
        }
    }

    @Test
    void aRowFromAnotherOwnersPageOrADamagedOneGetsNothing() {
        order(owner, sn + 1);
        String key = Surfer.fieldIn(surfer.page("devices"), "shown-0");
        Surfer other = ownerNamed(sell(scene()));
        Function<String, WebClient.Reply> download =
                row -> other.submit("devices", "do", "download", "scope", "shown", "shown-0", row);

        assertThat(download.apply(key).status()).isEqualTo(404);
        assertPage(
                other.submit("devices", "do", "renew", "key", "k", "scope", "shown", "shown-0", key),
                200,
                "0 issued, 1 refused");
        Random random = new Random(19);
        for (int i = 0; i < 20; i++) {
            byte[] damaged = Bytes.fromBase64(key).toArray();
            damaged[random.nextInt(damaged.length)] = (byte) random.nextInt(128);
            assertThat(download.apply(Bytes.of(damaged).base64Url()).status()).isIn(200, 400, 404);
        }
    }

    @Test
    void anchorsWithOneNameAreToldApartByTheirKeys() {
        Credential rekeyed = scene().domainCa;
        assertThat(rekeyed.certificate().subject())
                .isEqualTo(scene.domainCa.certificate().subject());
        changeOwner(owner, "add-anchors", pem(rekeyed));

        for (String page : List.of("order", "devices")) {
            assertThat(surfer.page(page))
                    .contains(Stream.of(scene.domainCa, rekeyed)
                            .map(ca ->
                                    ca.certificate().key().fingerprint().hex().substring(0, 16))
                            .toList());
        }
    }

    @Test
    void ofSeveralAnchorsNoneIsPinnedUntilOneIsChosen() {
        assertThat(surfer.page("devices")).contains(" checked>");
        Credential rekeyed = scene().domainCa;
        changeOwner(owner, "add-anchors", pem(rekeyed));

        assertThat(surfer.page("devices")).doesNotContain(" checked>");
        assertThat(surfer.submit("devices", batch("devices", "order", "ticked", 0))
                        .body()
                        .text())
                .contains("specify which certificate to pin");
        assertThat(vouchersOf(sn + 1)).isEmpty();

        String[] form = Stream.concat(
                        Stream.of(batch("devices", "order", "ticked", 0)),
                        Stream.of("anchor", rekeyed.certificate().pem()))
                .toArray(String[]::new);
        assertPage(surfer.submit("devices", form), 200, "1 issued");
        assertThat(JsonMembers.text(vouchersOf(sn + 1).get(0), "pinned-key-sha256"))
                .isEqualTo(rekeyed.certificate().key().fingerprint().hex());
    }

    @Test
    void theLogIsSearchedInAnyCase() {
        String mixed = sn + "aB";
        importing("serial\n" + mixed, "owner", owner);
        order(owner, mixed);
        String typed = "serial-number=" + sn + "Ab";

        assertThat(surfer.page("log?" + typed)).contains(">" + mixed + "<");
        assertThat(surfer.get("log?get=csv&" + typed).body().text()).contains(mixed);
        assertThat(ownerNamed(sell(scene())).page("log?" + typed)).doesNotContain(mixed);
    }

    @Test
    void stoppingRenewalAsksFirst() {
        assertThat(surfer.page("device?serial-number=" + sn + 1))
                .containsPattern(
                        "(?s)<details>\\s*<summary>Stop renewal…</summary>((?!</details>).)*value=\"stop-renewal\"")
                .containsOnlyOnce("value=\"stop-renewal\"");
    }

    @Test
    void staffChooseOwnersAndProductsAndAnOwnerSeesNoOthersName() {
        String other = owner(scene().domainCa);
        Surfer staff = visitor("admin");

        for (String page : List.of("devices", "import", "order", "log", "tokens", "device?serial-number=" + sn + 1)) {
            assertThat(staff.page(page)).as(page).contains("<option value=\"" + other + "\"");
            assertThat(surfer.page(page)).as(page).doesNotContain(other);
        }
        assertThat(staff.page("import")).contains("<option value=\"default\"");
        assertThat(staff.page("devices?voucher=7d")).contains("also choose an owner");
        assertThat(staff.page("owners?search=" + other.toUpperCase(Locale.ROOT)))
                .contains(other);
    }

    @Test
    void theDownloadsVerifyAVoucherAndTheLog() {
        List<Cert> forVouchers = KeyFiles.certificates(
                surfer.get("downloads?get=file&name=voucher-ca.pem").body());

        assertThat(forVouchers).isEqualTo(masa.masa.voucherAnchors()).hasSize(1);
        assertThat(KeyFiles.certificates(
                        surfer.get("downloads?get=file&name=masa-ca.pem").body()))
                .isEqualTo(masa.masa.anchors());
        assertThat(surfer.get("downloads?get=file&name=log-key.txt").body())
                .isEqualTo(masa.get("/log/key").body());
        assertThat(surfer.get("downloads?get=file&name=admin-token").status()).isEqualTo(404);
    }

    @Test
    void aSignInEndsWhenItsTokenIsRotatedOrItsMakerRevoked() {
        Surfer first = stranger().signedIn(secretIn(surfer.submit("tokens", "do", "create", "name", "ci")));
        Surfer below = stranger().signedIn(secretIn(first.submit("tokens", "do", "create", "name", "job")));

        Surfer second = stranger().signedIn(secretIn(first.submit("tokens", "do", "rotate", "token", owner + "/ci")));
        assertThat(Stream.of(first, second, below).map(Surfer::isSignedIn)).containsExactly(false, true, true);

        surfer.submit("tokens", "do", "revoke", "token", owner + "/ci");
        assertThat(Stream.of(surfer, second, below).map(Surfer::isSignedIn)).containsExactly(true, false, false);
    }

    /** The form of a page of devices, as a browser posts it with these rows ticked. */
    private String[] batch(String address, String button, String scope, int... ticked) {
        String page = surfer.page(address);
        List<String> form = new ArrayList<>(List.of("do", button, "scope", scope, "key", Surfer.fieldIn(page, "key")));
        for (int row = 0; page.contains("\"shown-" + row + "\""); row++) {
            form.addAll(List.of("shown-" + row, Surfer.fieldIn(page, "shown-" + row)));
        }
        IntStream.of(ticked)
                .forEach(row -> form.addAll(List.of("ticked-" + row, Surfer.fieldIn(page, "ticked-" + row))));
        return form.toArray(String[]::new);
    }

    private static String secretIn(WebClient.Reply reply) {
        return Pattern.compile("id=\"secret\">([^<]+)")
                .matcher(reply.body().text())
                .results()
                .findFirst()
                .orElseThrow()
                .group(1);
    }
}
