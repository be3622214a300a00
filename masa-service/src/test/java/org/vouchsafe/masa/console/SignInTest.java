package org.vouchsafe.masa.console;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.http.HttpRequest;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.masa.Scene;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.json.JsonMembers;

class SignInTest extends WithConsole {
    private static final String SESSION = "__Host-masa-session";

    @Test
    void aTokenIsExchangedForACookieThatScriptsAndOtherSitesCannotUse() {
        String token = token("role", "admin");

        assertThat(stranger().signIn(token).headers().firstValue("Set-Cookie").orElseThrow())
                .startsWith(SESSION)
                .contains("; Secure", "; HttpOnly", "; SameSite=Strict", "; Max-Age=28800")
                .doesNotContain(token);
    }

    @Test
    void withoutASessionNoScreenIsShownAndNoFormIsTaken() {
        Surfer stranger = stranger();
        stranger.cookies.put(SESSION, "guessed");

        assertThat(stranger.isSignedIn()).isFalse();
        assertThat(stranger.send("tokens", "do", "create", "name", "intruder", "role", "admin")
                        .status())
                .isEqualTo(303);
        assertPage(stranger.signIn("vs_guessed"), 403, "unknown, expired or revoked");
    }

    @Test
    void revokingTheTokenEndsTheSession() {
        Surfer surfer = stranger().signedIn(token("leaver", json("role", "auditor")));
        assertThat(surfer.isSignedIn()).isTrue();

        admin.at("tokens", "leaver").send("DELETE", json());

        assertThat(surfer.isSignedIn()).isFalse();
    }

    @Test
    void aSessionEndsAfterEightHoursOrWithItsToken() {
        Surfer lasting = visitor("admin");
        Surfer brief = stranger().signedIn(token("role", "admin", "expires", "1h"));

        clock.advance(Duration.ofHours(1));
        assertThat(List.of(lasting.isSignedIn(), brief.isSignedIn())).containsExactly(true, false);
        clock.advance(Duration.ofHours(7));
        assertThat(lasting.isSignedIn()).isFalse();
    }

    @Test
    void signingOutMakesACopyOfTheCookieUseless() {
        Surfer surfer = visitor("admin");
        Surfer thief = stranger();
        thief.cookies.putAll(surfer.cookies);

        assertThat(surfer.send("sign-out").status()).isEqualTo(403);
        surfer.submit("sign-out");

        assertThat(thief.isSignedIn()).isFalse();
    }

    @Test
    void aTokenHasOnlySoManySessions() {
        String token = token("role", "admin");
        Surfer first = stranger().signedIn(token);
        clock.advance(Duration.ofSeconds(1));

        IntStream.range(0, 50).forEach(each -> stranger().signedIn(token));

        assertThat(first.isSignedIn()).isFalse();
    }

    @Test
    void guessingIsSlowedForTheGuesserAlone() {
        Surfer guesser = stranger();

        WebClient.Reply last = IntStream.range(0, 40)
                .mapToObj(each -> guesser.signIn("vs_" + each))
                .filter(reply -> reply.status() != 403)
                .findFirst()
                .orElseThrow();

        assertPage(last, 429, "Too many");
        assertThat(last.headers().firstValue("Retry-After")).isPresent();
        assertThat(visitor("admin").isSignedIn()).isTrue();
    }

    @Test
    void anotherSiteCannotSignSomeoneIn() {
        Surfer victim = stranger();
        String theirs = Surfer.fieldIn(stranger().page("sign-in"), "csrf");

        assertPage(victim.send("sign-in", "csrf", theirs, "token", token("role", "admin")), 403, "another site");
        assertThat(victim.isSignedIn()).isFalse();
    }

    @Test
    void aFormNeedsItsOwnSessionsProofAndOurOrigin() {
        Scene scene = scene();
        sell(scene);
        String address = "device?serial-number=" + scene.serial;
        Surfer surfer = visitor("admin");

        assertPage(surfer.send(address, "do", "block"), 403, "another site");
        assertPage(surfer.send(address, "do", "block", "csrf", visitor("admin").csrf()), 403, "another site");
        assertThat(surfer.get(address + "&do=block").status()).isEqualTo(200);
        assertThat(surfer.get(address + "&get=block").status()).isEqualTo(400);
        surfer.headers.put("Sec-Fetch-Site", "same-site");
        assertPage(surfer.submit(address, "do", "block"), 403, "another site");
        assertThat(JsonMembers.text(device(scene.serial), "blocked")).isEqualTo("false");

        surfer.headers.put("Sec-Fetch-Site", "same-origin");
        assertThat(surfer.submit(address, "do", "block").status()).isEqualTo(303);
        assertThat(JsonMembers.text(device(scene.serial), "blocked")).isEqualTo("true");
    }

    @Test
    void aLinkSurvivesTheSignInAndAMistypedToken() {
        Surfer surfer = stranger();
        String link = "device?serial-number=A%26B%20%C3%A9%2F1";
        String signIn = locationOf(surfer.get(link)).substring("/console/".length());
        String csrf = Surfer.fieldIn(surfer.page(signIn), "csrf");

        assertPage(
                surfer.send(signIn, "csrf", csrf, "token", "vs_slip"),
                403,
                "/console/" + signIn.replace("=", "&#x3D;"));
        assertThat(locationOf(surfer.send(signIn, "csrf", csrf, "token", token("role", "admin"))))
                .isEqualTo("/console/" + link);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "https://elsewhere.invalid/",
                "//elsewhere.invalid",
                "\\\\elsewhere.invalid",
                "../api/v1/backup",
                "devices/../..",
                "sign-out",
                "devices\r\nX: y",
                "devices?a=%zz"
            })
    void aLinkLeadsToNoOtherPlaceThanAScreen(String next) {
        Surfer surfer = stranger();
        String signIn = "sign-in?next=" + ApiClient.encode(next);

        assertThat(locationOf(surfer.send(
                        signIn, "csrf", Surfer.fieldIn(surfer.page(signIn), "csrf"), "token", token("role", "admin"))))
                .isEqualTo("/console/");
    }

    @Test
    void signInsAreLoggedWithWhoAndFromWhereButWithNoSecret() {
        String token = token("night-shift", json("role", "auditor"));
        Surfer surfer = stranger();
        try (LogLines log = new LogLines()) {
            surfer.signIn("vs_mistyped");
            surfer.signedIn(token).submit("sign-out");

            String address = surfer.headers.get("X-Forwarded-For");
            assertThat(log.all())
                    .contains(
                            "a sign-in with a token from " + address + " failed: that token is unknown",
                            "night-shift signed in from " + address + " with the role auditor",
                            "night-shift signed out")
                    .doesNotContain("vs_");
        }
    }

    @Test
    void aFailureIsLoggedWithItsReasonAndNotWithItsPage() {
        Surfer surfer = visitor("admin");
        try (LogLines log = new LogLines()) {
            surfer.get("nowhere");
            surfer.submit("owners", "do", "add", "name", "no name");
            stranger().signIn("vs_guessed");

            assertThat(log.with("/console/nowhere")).endsWith("the console has no such page");
            assertThat(log.with("/console/owners")).endsWith("or paste it");
            assertThat(log.with("/console/sign-in")).endsWith("unknown, expired or revoked");
            assertThat(log.all()).doesNotContain("<");
        }
    }

    @Test
    void singleSignOnIsNeitherOfferedNorServedUnlessItIsSetUp() {
        assertThat(stranger().page("sign-in")).doesNotContain("single sign-on");
        assertPage(stranger().get("sso"), 404, "not set up");
        assertPage(stranger().get("callback?code=a&state=b"), 404, "not set up");
    }

    @Test
    void theCookieDoesNotOpenTheApi() {
        String cookie = SESSION + "=" + visitor("admin").cookies.get(SESSION);

        assertThat(masa.send(HttpRequest.newBuilder(masa.url.resolve("/api/v1/whoami"))
                                .header("Cookie", cookie))
                        .status())
                .isEqualTo(401);
    }

    @Test
    void pagesMayLoadNothingFromOutsideAndRunNoScript() {
        for (WebClient.Reply reply : List.of(
                stranger().get("sign-in"),
                visitor("admin").get("overview"),
                visitor("admin").get("nowhere"))) {
            assertThat(reply.headers().firstValue("Content-Security-Policy").orElseThrow())
                    .contains("default-src 'none'", "frame-ancestors 'none'", "form-action 'self'")
                    .doesNotContain("unsafe", "script-src");
            assertThat(reply.headers().firstValue("Cache-Control")).hasValue("no-store");
        }
    }
}
