package org.vouchsafe.e2e;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.kit.Testbed;
import org.vouchsafe.pledge.OnboardingException;
import org.vouchsafe.pledge.Pledge;
import org.vouchsafe.registrar.Registrar;
import org.vouchsafe.registrar.RegistrarOptions;
import org.vouchsafe.server.Home;
import org.vouchsafe.server.ServeOptions;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.server.node.RunFile;
import org.vouchsafe.testing.TestClock;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Leaf;

/** The consoles in a real browser. A picture of each page, wide and narrow, is left in {@code target/screens}. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class BrowserTest {
    private final TestClock clock = new TestClock(Instant.now().minus(Duration.ofHours(23)));
    private Path folder;
    private Path pictures;
    private Browser browser;
    private Testbed testbed;
    private ApiClient api;
    private URI masa;
    private String admin;
    private String acme;

    @BeforeAll
    void start(@TempDir Path temporary) throws IOException {
        folder = temporary;
        pictures = Files.createDirectories(Path.of("target", "screens"));
        browser = new Browser(folder);
        testbed = Testbed.builder().clock(clock).start();
        masa = testbed.masaUrl();
        api = RunFile.client(testbed.masaFolder()).orElseThrow();
        admin = adminToken(testbed.masaFolder());
        testbed.sell(testbed.mint(KeyType.P256).certificate());
        acme = JsonMembers.text(
                api.at("tokens")
                        .send(
                                "POST",
                                new JsonBuilder()
                                        .put("name", "acme-ops")
                                        .put("role", "owner")
                                        .put("owner", "acme")),
                "token");
        for (int hour = 0; hour < 23; hour++) {
            IntStream.range(0, hour * 7 % 4)
                    .forEach(each -> testbed.pledge().build().imprint(testbed.registrarUrl()));
            clock.advance(Duration.ofHours(1));
        }
    }

    @AfterAll
    void stop() {
        if (browser != null) {
            browser.close();
            testbed.close();
        }
    }

    @Test
    @Order(1)
    void theManufacturerImportsASheetAndItsOwnerDownloadsAVoucherThatVerifies() throws IOException {
        Path sheet = Files.writeString(
                folder.resolve("sales.csv"),
                "\ufeffSerial number;Owner\r\nRT-4410-0071;acme\r\nRT-4410-0072;acme\r\n",
                UTF_16LE);
        browser.open(masa, "devices");
        look("sign-in");

        browser.signIn(masa, admin)
                .press("Devices")
                .press("Import")
                .type("File", sheet.toString())
                .press("Preview");
        assertThat(look("import")).contains("2 to add", "RT-4410-0072");
        assertThat(api.at("devices").with("search", Optional.of("RT-")).all()).isEmpty();
        browser.press("Import them");
        assertThat(look("devices")).contains("Imported: 2 added.", "RT-4410-0071");

        browser.signIn(masa, acme)
                .press("Order vouchers")
                .type("Serial numbers", "RT-4410-0071\nRT-9999")
                .type("Expires", "30d")
                .type("Format", "JWS")
                .press("Order");
        assertThat(look("order")).contains("1 issued, 1 refused");
        Artifact voucher = Artifact.read(
                Bytes.of(Files.readAllBytes(browser.download("Download the voucher", "RT-4410-0071.vjj"))));

        voucher.verify(testbed.masaAnchors(), Optional.of(clock.instant()));
        assertThat(voucher.data().serialNumber()).isEqualTo("RT-4410-0071");
        assertThat(voucher.data().get(Leaf.PINNED_DOMAIN_CERT)).hasValue(testbed.domainCa());
        browser.press("Inspector")
                .type("Drop a voucher", folder.resolve("RT-4410-0071.vjj").toString())
                .press("Inspect");
        assertThat(look("inspector")).contains("A voucher", "passed").doesNotContain("failed");
    }

    @Test
    @Order(2)
    void aStrangersRequestBecomesAnIncidentThatIsResolvedAndTheDeviceIsOutOfAcmesReach() throws IOException {
        Pledge device = testbed.pledge().build();
        Cert globex = new CertBuilder(Name.of("Globex CA"), clock.instant())
                .ca()
                .selfSigned(KeyType.P256)
                .certificate();
        Path anchor = Files.write(folder.resolve("globex.der"), globex.der().toArray());
        browser.signIn(masa, admin).press("Owners").type("Domain CA", anchor.toString());
        look("owners");
        browser.type("Name of the owner", "globex").press("Add the owner");
        assertThat(look("owner")).contains("Globex CA");
        browser.open(masa, "import")
                .type("Or paste", device.serialNumber())
                .type("Owner", "globex")
                .press("Preview")
                .press("Import them");
        assertThatThrownBy(() -> device.imprint(testbed.registrarUrl())).isInstanceOf(OnboardingException.class);

        browser.press("Overview");
        assertThat(look("overview")).contains("A stranger asked for an owned device");
        browser.press("Incidents");
        look("incidents");
        browser.press("A stranger asked for an owned device").press("Diagnose");
        assertThat(look("incident")).contains("The devices belong to globex");
        assertThat(browser.press("Resolve").text()).contains("Resolved.", "cleared");
        browser.press(device.serialNumber());
        assertThat(look("device")).contains("refusal", "imported");

        browser.signIn(masa, acme);
        assertThat(look("my-devices")).contains("My devices").doesNotContain(device.serialNumber());
        browser.open(masa, "device?serial-number=" + device.serialNumber());
        assertThat(look("not-found")).contains("There is no device").doesNotContain("globex");
        browser.press("Trust anchors");
        assertThat(look("my-anchors")).contains("My trust anchors");
    }

    @Test
    @Order(3)
    void theOtherPagesFitToo() {
        browser.signIn(masa, admin);

        for (String page : List.of("log", "refusals", "tokens", "settings", "products", "downloads")) {
            browser.open(masa, page);
            assertThat(look(page)).doesNotContain("Not found", "Not allowed", "The request failed");
        }
    }

    @Test
    @Order(5)
    void anOwnerRenewsWhatExpiresSoonAndRotatesTheirToken() {
        api.at("orders")
                .send(
                        "POST",
                        new JsonBuilder()
                                .put("owner", "acme")
                                .put("expires", "3d")
                                .put("devices", List.of("RT-4410-0072")));

        browser.signIn(masa, acme)
                .press("Vouchers that expire soon: 1")
                .click("Select RT-4410-0072")
                .click("Order new vouchers…");
        assertThat(look("expiring")).doesNotContain("RT-4410-0071");
        assertThat(browser.press("Renew").text()).contains("1 issued");
        assertThat(browser.press("RT-4410-0072").text())
                .contains("Stop renewal…")
                .doesNotContain("Stop renewal permanently");
        browser.press("Warnings");
        assertThat(look("warnings")).contains("The voucher of RT-4410-0072");
        browser.press("Tokens").click("Rotate…").press("Generate a new secret");
        assertThat(look("my-tokens")).contains("is shown only once", "Sign in again");
    }

    @Test
    @Order(4)
    void anOperatorApprovesAPledgeWhichThenOnboards() throws IOException {
        Path home = folder.resolve("registrar");
        RegistrarOptions options = new RegistrarOptions(
                Optional.of(masa.toString()), testbed.masaAnchors(), Optional.of("approved"), Optional.empty());
        try (Registrar registrar = Registrar.open(
                Home.take(home),
                ServeOptions.loopback(List.of(testbed.factory().ca().certificate()), clock),
                options)) {
            URI url = registrar.listen();
            Pledge device = testbed.pledge().patience(Duration.ZERO).build();
            assertThatThrownBy(() -> device.onboard(url)).isInstanceOf(OnboardingException.class);

            browser.signIn(url, adminToken(home));
            assertThat(look("pledges")).contains(device.serialNumber(), "awaiting approval");
            browser.press("Approve");
            device.onboard(url);

            browser.press(device.serialNumber());
            assertThat(look("pledge")).contains("onboarded");

            approvesInBulkAndDenies(url);
            importsAListAndLoadsTheMasasZip(url, home);
            revokesACertificate(device);
        }
    }

    private void approvesInBulkAndDenies(URI url) {
        List<Pledge> waiting = Stream.generate(
                        () -> testbed.pledge().patience(Duration.ZERO).build())
                .limit(4)
                .toList();
        waiting.forEach(each -> assertThatThrownBy(() -> each.imprint(url)).isInstanceOf(OnboardingException.class));
        assertThat(browser.press("Pledges").text()).doesNotContain("Deny it");
        browser.click("Deny…");
        look("pledges-waiting");
        assertThat(browser.press("Deny it").text()).contains("is denied", "awaiting approval 3");
        browser.click("Select");
        assertThat(browser.press("Approve selected").text()).contains("Pledges approved: 1.");
        assertThat(browser.press("Approve all 2 waiting on this page").text()).contains("Pledges approved: 2.");

        browser.press("Denials")
                .click("Deny a device…")
                .type("Serial number", "RT-STOLEN ")
                .press("Deny it");
        browser.click("Deny a device…").click("Approve instead…");
        assertThat(look("denials")).contains("RT-STOLEN: the device has not contacted the registrar yet");
    }

    private void importsAListAndLoadsTheMasasZip(URI url, Path home) {
        browser.press("Import").type("Or paste", "RT-7001\nRT-7002").press("Import them");
        assertThat(look("import-list")).contains("Serial numbers added to the allowlist: 2.");

        browser.signIn(masa, admin)
                .press("Owners")
                .type("Domain CA", home.resolve("domain-ca.pem").toString())
                .type("Name of the owner", "initech")
                .press("Add the owner");
        browser.open(masa, "import")
                .type("Or paste", "RT-7001\nRT-7002")
                .type("Owner", "initech")
                .press("Preview")
                .press("Import them");
        browser.open(masa, "order?owner=initech")
                .type("Serial numbers", "RT-7001\nRT-7002")
                .press("Order");
        Path zip = browser.download("Download all as a zip", "vouchers.zip");

        browser.open(url, "vouchers").type("File", zip.toString()).press("Load").click("Unload…");
        assertThat(look("vouchers")).contains("Vouchers loaded: 2.", "RT-7002");
        assertThat(browser.press("Unload all for this device").text()).contains("Vouchers unloaded for RT-7001: 1.");
        assertThat(Operator.masa(folder, "registrar load @vouchers.zip --dir @registrar"))
                .contains("Vouchers loaded: 2.");
    }

    private void revokesACertificate(Pledge device) {
        Operator.masa(folder, "registrar agent issue tech --dir @registrar --out @tech");
        browser.press("CAs");
        assertThat(look("cas")).contains("issuing");
        browser.press("Certificates")
                .press(device.serialNumber())
                .click("Revoke…")
                .type("Reason", "Cessation");
        look("certificate");
        assertThat(browser.press("Revoke permanently").text()).contains("cessation of operation");
        browser.press("Certificates");
        assertThat(look("certificates")).contains("tech", "revoked");
        browser.type("Status", "revoked").press("Search");
        assertThat(browser.download("Export CSV", "certificates.csv"))
                .content()
                .contains(device.serialNumber())
                .doesNotContain("tech");
    }

    /** Holds the page to fit a phone and a desk, and gives its text. */
    private String look(String name) {
        assertThat(browser.portrait(pictures.resolve(name + "-narrow.png"), 375, true))
                .as(name)
                .isZero();
        assertThat(browser.portrait(pictures.resolve(name + ".png"), 1200, false))
                .as(name)
                .isZero();
        assertThat(browser.unlabelledFields()).as(name).isZero();
        return browser.text();
    }

    private static String adminToken(Path serverFolder) throws IOException {
        return Files.readString(serverFolder.resolve("admin-token")).strip();
    }
}
