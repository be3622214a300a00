package org.vouchsafe.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import no.nav.security.mock.oauth2.MockOAuth2Server;
import no.nav.security.mock.oauth2.OAuth2Config;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.kit.Testbed;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.node.RunFile;
import org.vouchsafe.testing.TestClock;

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
        testbed.sell(testbed.mint(KeyType.P256).certificate());
        browser.open(testbed.masaUrl(), "devices?search=SN");
        look("sso-sign-in");
        signIn("kim", "{'email': 'kim@acme.example', 'customer': 'acme'}").until("My devices");
        look("sso-devices");
    }

    @Test
    void anOperatorWithoutARoleIsToldSoAndThenUsesAnotherAccount() throws IOException {
        browser.open(testbed.registrarUrl(), "denials");
        signIn("guest", "{}").until("has no role here");
        look("sso-refused");

        signIn("lee", "{'groups': ['staff']}").until("Deny a device");
        browser.click("Deny a device…").type("Serial number", "RT-STOLEN").press("Deny it");
        assertThat(look("sso-denials")).contains("RT-STOLEN", "sso:lee");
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
