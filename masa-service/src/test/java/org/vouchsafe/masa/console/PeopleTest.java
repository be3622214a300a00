package org.vouchsafe.masa.console;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.masa.Scene;

@DisplayName("People who sign in by single sign-on, on PostgreSQL")
class PeopleTest extends WithProvider {
    @Override
    protected boolean onPostgres() {
        return true;
    }

    @Test
    void anOwnerSeesWhichOfItsPeopleDidWhatButNoNameOfTheStaff() {
        Scene scene = scene();
        String owner = sell(scene);
        String device = "device?serial-number=" + scene.serial;
        Surfer buyer = signedIn(json("email", "buyer@acme.example", "customer", owner));
        assertPage(
                buyer.submit(
                        "order",
                        "do",
                        "order",
                        "key",
                        "once",
                        "anchor",
                        scene.domainCa.certificate().pem(),
                        "file-text",
                        scene.serial),
                200,
                "1 issued");
        locationOf(buyer.submit(device, "do", "stop-renewal"));
        locationOf(signedIn(admin().put("email", "clerk@maker.example")).submit(device, "do", "block"));

        assertThat(ownerNamed(owner).page(device))
                .contains("requested by sso:buyer@acme.example", "By sso:buyer@acme.example", "block")
                .doesNotContain("clerk");
    }

    @Test
    void aPersonsTokensNameThemHaveNoMoreRightsAndEndTogetherWithTheirSignIns() {
        String owner = sell(scene());
        String rival = sell(scene());
        Surfer thief = signedIn(json("sub", "robbed", "email", "robbed@acme.example", "customer", owner));
        Surfer renamed = signedIn(json("sub", "robbed", "email", "innocent@acme.example", "customer", owner));
        Surfer colleague = signedIn(json("customer", owner));
        String first = tokenBy(thief, "first");
        List<String> stolen =
                List.of(first, tokenBy(renamed, "second"), tokenBy(stranger().signedIn(first), "third"));
        String honest = tokenBy(colleague, "honest");

        assertThat(column(as(owner).at("tokens").all().toList(), "made-by"))
                .containsOnlyOnce(owner + "/first")
                .filteredOn("sso:robbed@acme.example"::equals)
                .hasSize(2);
        assertPage(
                thief.submit("tokens", "do", "create", "name", "more", "role", "admin"),
                403,
                "only with the role owner");
        assertPage(thief.submit("tokens", "do", "create", "name", "more", "owner", rival), 403, "only for themselves");
        assertPage(thief.submit("tokens", "do", "create", "name", "more", "expires", "91d"), 403, "must expire by");
        assertPage(stranger().signedIn(first).get("settings"), 403);
        assertPage(revokeMadeBy(ownerNamed(rival), "sso:robbed@acme.example"), 404);
        assertThat(thief.isSignedIn()).isTrue();

        locationOf(revokeMadeBy(colleague, "sso:robbed@acme.example"));

        assertThat(colleague.page("tokens")).contains("Tokens revoked: 3.", "sessions have ended");
        assertThat(List.of(thief, renamed)).noneMatch(Surfer::isSignedIn);
        stolen.forEach(token -> assertPage(stranger().signIn(token), 403, "revoked"));
        assertThat(stranger().signedIn(honest).isSignedIn()).isTrue();
    }

    @Test
    void staffMakeTokensAsTheirRoleAllowsAndNoOwnerEndsTheirSignIns() {
        Surfer boss = signedIn(admin().put("email", "boss@maker.example"));
        Surfer reader = signedIn(json("groups", "audit", "email", "reader@maker.example"));
        String made = tokenBy(boss, "by-boss");

        assertPage(
                reader.submit("tokens", "do", "create", "name", "by-reader", "role", "auditor"),
                403,
                "is not allowed to do this");
        assertPage(revokeMadeBy(ownerNamed(sell(scene())), "sso:boss@maker.example"), 404);
        locationOf(revokeMadeBy(boss, "sso:reader@maker.example"));
        assertThat(List.of(boss.isSignedIn(), reader.isSignedIn())).containsExactly(true, false);
        locationOf(revokeMadeBy(visitor("admin"), "sso:boss@maker.example"));
        assertThat(boss.isSignedIn()).isFalse();
        assertPage(stranger().signIn(made), 403, "revoked");
    }

    /** An owner's has the role owner, and an administrator's the role auditor. */
    private static String tokenBy(Surfer maker, String name) {
        String role = maker.page("tokens").contains("My tokens") ? "owner" : "auditor";
        String page = maker.submit("tokens", "do", "create", "name", name, "role", role)
                .body()
                .text();
        return Pattern.compile("vs_[\\w-]+")
                .matcher(page)
                .results()
                .findFirst()
                .orElseThrow()
                .group();
    }

    private static WebClient.Reply revokeMadeBy(Surfer surfer, String maker) {
        return surfer.submit("tokens", "do", "revoke-made-by", "maker", maker);
    }
}
