package org.vouchsafe.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import java.util.zip.ZipInputStream;
import no.nav.security.mock.oauth2.MockOAuth2Server;
import no.nav.security.mock.oauth2.OAuth2Config;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.kit.Testbed;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.node.RunFile;
import org.vouchsafe.testing.TestClock;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.VoucherData;

/**
 * Single sign-on in a real browser, against mock-oauth2-server. The provider is at localhost and our servers at 127.0.0.1, which
 * to a browser are two sites, so cookies are held back as they would be in production.
 */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class SingleSignOnBrowserTest {
    /** The mock's own page loads a font from the internet. */
    private static final String LOGIN_PAGE = """
            <!DOCTYPE html><title>Provider</title>
            <main><form method="post">
            <label>Account <input name="username"></label><label>Claims <input name="claims"></label><button>Log in</button>
            </form></main>
            """;

    private final TestClock clock = new TestClock();
    private Path folder;
    private Browser browser;
    private MockOAuth2Server provider;
    private Testbed testbed;
    private ApiClient api;

    @BeforeAll
    void start(@TempDir Path temporary) throws IOException {
        folder = temporary;
        browser = new Browser(folder);
        provider = new MockOAuth2Server(new OAuth2Config(
                true,
                Files.writeString(folder.resolve("login.html"), LOGIN_PAGE).toString()));
        provider.start(InetAddress.getLoopbackAddress(), 0);
        String oidc =
                "oidc: {issuer: 'http://localhost:" + provider.baseUrl().port() + "/maker', roles: {admin: staff}, ";
        settings("masa", "admin-listen: {port: 0}\n" + oidc + "client-id: masa, owner-claim: customer}");
        settings("registrar", oidc + "client-id: registrar}");
        testbed = Testbed.builder().folder(folder).clock(clock).start();
        api = RunFile.client(testbed.masaFolder()).orElseThrow();
    }

    @AfterAll
    void stop() {
        if (browser != null) {
            browser.close();
            provider.shutdown();
            testbed.close();
        }
    }

    @Test
    void aCustomerFollowsALinkSignsInAndRenewsABatch() throws IOException {
        List<String> serials =
                Stream.of("3d", "3d", "3d", "60d").map(this::soldWithVoucher).toList();
        clock.advance(Duration.ofDays(1));

        browser.open(testbed.masaUrl(), "devices?voucher=7d");
        look("sso-sign-in");
        signIn("kim", "{'email': 'kim@acme.example', 'customer': 'acme'}").until("My devices");
        assertThat(browser.text()).contains(serials.subList(0, 3)).doesNotContain(serials.get(3));
        browser.click("Select " + serials.get(0))
                .click("Select " + serials.get(2))
                .press("Renew");
        assertThat(look("sso-renewed")).contains("2 issued");

        Path zip = browser.download("Download all as a zip", "vouchers.zip");
        assertThat(vouchersIn(zip))
                .allSatisfy(voucher -> assertThat(
                                voucher.get(Leaf.EXPIRES_ON).orElseThrow().instant())
                        .isAfter(clock.instant().plus(Duration.ofHours(71))))
                .extracting(VoucherData::serialNumber)
                .containsExactlyInAnyOrder(serials.get(0), serials.get(2));
        assertThat(browser.press(serials.get(0)).text()).contains("sso:kim@acme.example");
        browser.press("Tokens").type("Name", "ci").press("Create the token");
        assertThat(browser.text()).contains("acme/ci", "sso:kim@acme.example");
    }

    @Test
    void anOperatorWithoutARoleIsToldSoAndThenUsesAnotherAccount() throws IOException {
        browser.open(testbed.registrarUrl(), "denials");
        signIn("guest", "{}").until("has no role here");
        look("sso-refused");

        signIn("lee", "{'groups': ['staff']}").until("Deny a device");
        browser.click("Deny a device…").type("Serial number", "RT-STOLEN").press("Deny it");
        assertThat(browser.text()).contains("RT-STOLEN", "sso:lee");
    }

    private String soldWithVoucher(String lifetime) {
        Cert idevid = testbed.mint(KeyType.P256).certificate();
        String serial = idevid.subject().serialNumber().orElseThrow();
        testbed.sell(idevid);
        api.at("orders")
                .send(
                        "POST",
                        new JsonBuilder()
                                .put("owner", "acme")
                                .put("expires", lifetime)
                                .put("devices", List.of(serial)));
        return serial;
    }

    /** Each has to verify. */
    private List<VoucherData> vouchersIn(Path zip) throws IOException {
        List<VoucherData> vouchers = new ArrayList<>();
        try (ZipInputStream in = new ZipInputStream(Files.newInputStream(zip))) {
            while (in.getNextEntry() != null) {
                Artifact voucher = Artifact.read(Bytes.of(in.readAllBytes()));
                voucher.verify(testbed.voucherAnchors(), Optional.of(clock.instant()));
                vouchers.add(voucher.data());
            }
        }
        return vouchers;
    }

    private Browser signIn(String account, String claims) {
        return browser.press("Sign in with single sign-on")
                .type("Account", account)
                .type("Claims", claims.replace('\'', '"'))
                .press("Log in");
    }

    private void settings(String server, String text) throws IOException {
        Files.writeString(Files.createDirectories(folder.resolve(server)).resolve(server + ".yaml"), text);
    }

    private String look(String name) throws IOException {
        Path pictures = Files.createDirectories(Path.of("target", "screens"));
        assertThat(browser.portrait(pictures.resolve(name + "-narrow.png"), 375, true))
                .as(name)
                .isZero();
        assertThat(browser.portrait(pictures.resolve(name + ".png"), 1200, false))
                .as(name)
                .isZero();
        assertThat(browser.unlabelledFields()).as(name).isZero();
        return browser.text();
    }
}
