package org.vouchsafe.masa.console;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.crypto.MACSigner;
import com.nimbusds.jose.jwk.ECKey;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.internal.Folders;
import org.vouchsafe.crypto.internal.Threads;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.masa.Masa;
import org.vouchsafe.masa.Scene;
import org.vouchsafe.masa.TestMasa;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.testing.Eventually;
import org.vouchsafe.testing.MockServer;

@DisplayName("Single sign-on")
class SingleSignOnTest extends WithProvider {

    @Test
    void aPersonGetsTheRoleOfTheirGroupAndTheHistoryAndTheLogNameThem() {
        Scene scene = scene();
        sell(scene);
        Surfer surfer = stranger();
        try (LogLines log = new LogLines()) {
            assertPage(signIn(surfer, admin().put("email", "ada@maker.example")), 200, "Signed in");
            assertThat(log.with("signed in"))
                    .startsWith("sso:ada@maker.example signed in from 192.0.2.")
                    .endsWith("admin");
        }
        surfer.submit("device?serial-number=" + scene.serial, "do", "block");

        assertThat(column(JsonMembers.objects(device(scene.serial), "history"), "by"))
                .contains("sso:ada@maker.example");
        assertThat(provider.calls("token").get(0).authorization())
                .isEqualTo("Basic "
                        + Bytes.utf8("masa:" + SECRET.replace(' ', '+')).base64());
    }

    @Test
    void theAttemptHasALaxCookieOfItsOwnAndTheLinkSurvives() {
        Surfer surfer = stranger();
        String next = "?next=" + ApiClient.encode("device?serial-number=A%26B");
        assertThat(surfer.page("sign-in" + next))
                .contains("https://staff.masa.invalid/console/sso" + next.replace("=", "&#x3D;"));

        WebClient.Reply begun = surfer.get("sso" + next);
        assertThat(begun.headers().allValues("Set-Cookie"))
                .singleElement()
                .asString()
                .startsWith("__Host-masa-sso=")
                .contains("Secure; HttpOnly; SameSite=Lax");
        assertThat(locationOf(begun))
                .doesNotContain(surfer.cookies.get("__Host-masa-sso").split("\\.", -1)[0], "serial-number");

        WebClient.Reply ended = surfer.get(provider.authorize(locationOf(begun), admin()));
        assertThat(ended.headers().firstValue("Refresh")).hasValue("0; url=/console/device?serial-number=A%26B");
        assertThat(ended.headers().allValues("Set-Cookie"))
                .anyMatch(cookie -> cookie.matches("__Host-masa-session=.+SameSite=Strict"))
                .anyMatch(cookie -> cookie.startsWith("__Host-masa-sso=; Max-Age=0"));
    }

    @Test
    void ownersSignInOnThePublicListenerAndStaffDoNot() {
        Scene scene = scene();
        Scene other = scene();
        sell(other);
        Surfer customer = stranger().at(masa, masa.url);
        Surfer staff = stranger().at(masa, masa.url);

        assertThat(locationOf(customer.get("sso")))
                .contains("redirect_uri=" + ApiClient.encode("https://masa.invalid/console/callback"));
        signIn(customer, json("customer", sell(scene)));
        assertThat(customer.page("devices")).contains(scene.serial).doesNotContain(other.serial);

        assertPage(signIn(staff, admin()), 403, "This address is only for owners");
        assertThat(staff.at(masa, masa.masa.console()).isSignedIn()).isFalse();
        signIn(staff, admin());
        assertThat(List.of(staff.isSignedIn(), staff.at(masa, masa.url).isSignedIn()))
                .containsExactly(true, false);
    }

    @Test
    void whoeverMatchesNoRuleIsRefusedAndTheLogHasTheirClaims() {
        Surfer surfer = stranger();
        try (LogLines log = new LogLines()) {
            assertPage(
                    signIn(surfer, json("email", "<b>\n", "groups", List.of("everyone"))),
                    403,
                    "&lt;b&gt; has no role here",
                    "sso?anew");
            assertThat(log.all()).contains("[\"everyone\"]", "a sign-in by single sign-on from 192.0.2.");
        }
        assertThat(surfer.isSignedIn()).isFalse();
        assertThat(locationOf(surfer.get("sso?anew=1"))).contains("prompt=login");
        assertPage(signIn(surfer, json("customer", "nobody")), 403, "not an owner here");
    }

    @Test
    void aSessionEndsWithItsOwnerOrAfterEightHours() {
        String owner = owner(TestMasa.ca("Leaver", clock));
        Surfer customer = signedIn(json("customer", owner));
        Surfer staff = signedIn(admin());

        admin.at("owners", owner).send("DELETE", json());
        admin.at("owners")
                .send(
                        "POST",
                        json(
                                "name",
                                owner,
                                "anchors",
                                TestMasa.ca("Namesake", clock).certificate().pem()));
        assertThat(List.of(customer.isSignedIn(), staff.isSignedIn())).containsExactly(false, true);
        clock.advance(Duration.ofHours(8));
        assertThat(staff.isSignedIn()).isFalse();
    }

    @Test
    void aNameStaysWithItsAccountAndIsNeverATokens() {
        token("kim", json("role", "auditor"));

        assertThat(Stream.of("first", "second", "first", "second")
                        .map(subject -> signedIn(admin().put("sub", subject).put("preferred_username", "kim"))
                                .page("inspector"))
                        .map(page -> page.replaceFirst("(?s).*?class=\"quiet\">(\\S+) ·.*", "$1")))
                .containsExactly("sso:kim", "sso:kim#2", "sso:kim", "sso:kim#2");
        assertThat(signedIn(admin().put("sub", "first").put("preferred_username", "renamed"))
                        .page("inspector"))
                .contains("sso:kim ")
                .doesNotContain("renamed");
        declined(() -> token("sso:kim", json("role", "auditor")), 400, "is not a valid name");
    }

    @Test
    @DisplayName("RFC 6749 section 10.12: an answer counts only in the browser that asked, and only once")
    void state() {
        Surfer asker = stranger();
        String answer = provider.authorize(locationOf(asker.get("sso")), admin());
        Surfer victim = stranger();
        assertPage(victim.get(answer), 403, "started in another tab or browser");
        victim.get("sso");
        assertPage(victim.get(answer), 403, "started in another tab or browser");
        assertThat(provider.calls("token")).isEmpty();

        victim.cookies.putAll(asker.cookies);
        assertPage(asker.get(answer), 200);
        assertPage(victim.get(answer), 502, "invalid_grant");
        assertThat(victim.isSignedIn()).isFalse();
    }

    @Test
    @DisplayName("RFC 7636: a code is of no use in another attempt")
    void pkce() {
        String stolen = provider.authorize(locationOf(stranger().get("sso")), admin());
        Surfer thief = stranger();
        String own = provider.authorize(locationOf(thief.get("sso")), json());

        assertPage(thief.get(stolen.split("&", -1)[0] + "&" + own.split("&", -1)[1]), 502, "invalid_grant");
    }

    static Stream<Arguments> wrongClaims() {
        long now = Instant.now().getEpochSecond();
        return Stream.of(
                Arguments.of("iss", "https://other.invalid", "issuer"),
                Arguments.of("aud", "other", "audience"),
                Arguments.of("aud", List.of("masa", "other"), "another client"),
                Arguments.of("azp", "other", "another client"),
                Arguments.of("nonce", "other", "nonce"),
                Arguments.of("nonce", Optional.empty(), "nonce"),
                Arguments.of("exp", now - 3600, "Expired"),
                Arguments.of("sub", Optional.empty(), "subject"));
    }

    @ParameterizedTest(name = "OpenID Connect Core section 3.1.3.7: an ID token whose {0} is {1} is refused")
    @MethodSource
    void wrongClaims(String claim, Object value, String reason) {
        assertRefused(admin().put(claim, value), reason);
    }

    @Test
    @DisplayName("OpenID Connect Core section 3.1.3.7: only a key that the provider publishes now can sign an ID token")
    void signature() throws JOSEException {
        signedIn(admin());
        ECKey withdrawn = provider.key;
        provider.key = MockProvider.newKey();
        signedIn(admin());

        provider.signer = claims -> MockProvider.signed(claims, withdrawn);
        assertRefused(admin(), "not valid");
        MACSigner shared = new MACSigner(SECRET);
        provider.signer = claims -> MockProvider.signed(claims, JWSAlgorithm.HS256, shared);
        assertRefused(admin(), "not valid");
        provider.signer = claims -> Bytes.utf8("{\"alg\":\"none\"}").base64Url() + "."
                + Json.write(claims.item()).base64Url() + ".";
        assertRefused(admin(), "no signed ID token");
    }

    @Test
    @DisplayName(
            "RFC 9207: an answer in another issuer's name is refused, as is one without the name that was promised")
    void issuerOfTheAnswer() {
        provider.metadata = usual -> usual.put("authorization_response_iss_parameter_supported", true);
        Surfer surfer = stranger();

        assertThat(Stream.of("", "&iss=https://other.invalid", "&iss=" + provider.url())
                        .map(more -> surfer.get(provider.authorize(locationOf(surfer.get("sso")), admin()) + more)
                                .status()))
                .containsExactly(403, 403, 200);
    }

    @Test
    void theProvidersOwnRefusalIsShownAsText() {
        Surfer surfer = stranger();
        String answer = provider.authorize(locationOf(surfer.get("sso")), admin());

        assertPage(
                surfer.get(answer + "&error=access_denied&error_description=%3Ci%3E"), 403, "access_denied: &lt;i&gt;");
    }

    @Test
    void metadataOfAnotherIssuerOrWithAnEndpointWithoutTlsIsRefused() {
        provider.metadata = usual -> usual.put("issuer", provider.url() + "/");
        assertPage(stranger().get("sso"), 502, "oidc.issuer must match that exactly");

        // This one is only ever given to the browser, so the server would not call it even without the check.
        provider.metadata = usual -> usual.put("authorization_endpoint", "http://plain.invalid/authorize");
        assertPage(stranger().get("sso"), 502, "no https:// URL for its authorization endpoint");
    }

    @ParameterizedTest
    @CsvSource({
        "openid-configuration,''",
        "openid-configuration,[]",
        "openid-configuration,{}",
        "openid-configuration,null",
        "token,null",
        "token,''",
        "token,{}",
        "token,<html>",
        "token,'{\"token_type\":\"Bearer\",\"access_token\":\"a\"}'",
        "keys,''",
        "keys,{}",
        "keys,null",
        "keys,'{\"keys\":[null]}'"
    })
    void aReplyThatMakesNoSenseIsTheProvidersFault(String operation, String body) {
        provider.on(operation, call -> MockServer.ok(body.getBytes(UTF_8), "application/json"));
        Surfer surfer = stranger();

        assertPage(
                operation.equals("openid-configuration") ? surfer.get("sso") : signIn(surfer, admin()),
                502,
                "The identity provider");
    }

    @Test
    void aSlowProviderHoldsOnlyAFewWorkers() {
        CompletableFuture<MockServer.Reply> late = new CompletableFuture<>();
        provider.on("openid-configuration", call -> late.join());
        ExecutorService visitors = Threads.pool("visitor", 8, 8);
        try {
            IntStream.range(0, 8)
                    .forEach(each -> visitors.execute(() -> stranger().get("sso")));
            Eventually.holds("eight wait", () -> provider.calls().size() == 8);

            assertPage(stranger().get("sso"), 503, "Too many sign-ins");
            assertThat(visitor("admin").isSignedIn()).isTrue();
        } finally {
            late.complete(MockServer.text(503, "away"));
            Threads.finish(visitors);
        }
    }

    @Test
    void answersCountAgainstAnAddresssTries() {
        Surfer surfer = stranger();

        assertThat(IntStream.range(0, 40)
                        .map(each -> surfer.get(provider.authorize(locationOf(surfer.get("sso")), json()) + "&error=x")
                                .status())
                        .filter(status -> status != 403)
                        .findFirst())
                .hasValue(429);
    }

    @Test
    void anotherNodeFinishesWhatOneBeganAndJudgesSessionsByItsOwnSettings(@TempDir Path folder) throws IOException {
        Surfer demoted = signedIn(json("groups", List.of("masa-admins", "audit")));
        Surfer dropped = signedIn(admin());
        String formerOwner = sell(scene());
        Surfer moved = signedIn(json("customer", formerOwner));
        Surfer travelling = stranger();
        String answer = provider.authorize(locationOf(travelling.get("sso")), json("sub", "t"));

        provider.on("openid-configuration", call -> MockServer.text(503, "away"));
        try (TestMasa second =
                node(folder, "client-id: masa, userinfo: true, session: 1h, roles: {auditor: [audit]}")) {
            assertPage(stranger().at(second, second.masa.console()).get("sso"), 502, "responded with status 503");
            assertThat(demoted.at(second, second.masa.console()).page("inspector"))
                    .contains("· auditor");
            assertThat(dropped.at(second, second.masa.console()).isSignedIn()).isFalse();

            provider.reset();
            provider.on("userinfo", call -> MockProvider.json(json("sub", "t", "groups", "audit")));
            assertPage(travelling.at(second, second.masa.console()).get(answer), 200);
            assertThat(provider.calls("token").get(0).authorization())
                    .as("a public client")
                    .isEmpty();
            assertThat(travelling.at(masa, masa.masa.console()).isSignedIn()).isTrue();
            assertPage(signIn(stranger().at(second, second.masa.console()), json()), 502, "UserInfo of another person");

            clock.advance(Duration.ofHours(1));
            assertThat(travelling.isSignedIn()).isFalse();
        }
        try (TestMasa restarted = node(
                folder,
                "client-id: masa, owner-claim: customer, owners: {%s: %s}".formatted(sell(scene()), formerOwner))) {
            assertThat(moved.at(restarted, restarted.masa.console()).isSignedIn())
                    .isFalse();
        }
        try (TestMasa restarted = node(folder, "client-id: another, " + MAPPING)) {
            assertThat(demoted.at(restarted, restarted.masa.console()).isSignedIn())
                    .isFalse();
        }
    }

    private TestMasa node(Path folder, String oidc) throws IOException {
        Files.writeString(folder.resolve(Masa.SETTINGS), settings(oidc));
        Path keys = Files.createDirectories(folder.resolve("keys"));
        for (Path key : Folders.filesIn(masa.folder.resolve("keys"))) {
            Files.copy(key, keys.resolve(key.getFileName()), StandardCopyOption.REPLACE_EXISTING);
        }
        Files.copy(
                masa.folder.resolve("masa-ca.pem"), folder.resolve("masa-ca.pem"), StandardCopyOption.REPLACE_EXISTING);
        return new TestMasa(folder, clock, Optional.of(Database.embedded(masa.folder.resolve("store"))), trusted());
    }

    private void assertRefused(JsonBuilder claims, String reason) {
        Surfer surfer = stranger();
        assertPage(signIn(surfer, claims), 502, reason);
        assertThat(surfer.isSignedIn()).isFalse();
    }
}
