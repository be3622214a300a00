package org.vouchsafe.masa.admin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.Tls;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.masa.BackOffice;
import org.vouchsafe.masa.inventory.Owners;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.access.OwnerTokens;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.access.Tokens;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.server.store.Sql;

@DisplayName("The tokens that owners make")
class OwnerTokensTest extends BackOffice {
    private static final OwnerTokens.Limits LIMITS = new OwnerTokens.Limits(Duration.ofDays(60), 3);

    private SSLContext tls;
    private Database store;
    private String owner;
    private String rootName;
    private String root;

    @Override
    protected String settings() {
        return "owner-tokens: {longest-lifetime: 60d, most: 3}";
    }

    @BeforeAll
    void connect() {
        tls = Tls.trusting(masa.masa.anchors(), Optional.empty());
        store = store();
    }

    @AfterAll
    void disconnect() {
        Optional.ofNullable(store).ifPresent(Database::close);
    }

    @BeforeEach
    void mailAToken() {
        owner = owner(scene().domainCa);
        rootName = unique("mailed");
        root = token(rootName, json("role", "owner", "owner", owner, "expires", "40d", "fixed-expiry", false));
    }

    @Test
    void areTheirOwnersAndShowWhoMadeThem() {
        String ci = secret(make(root, "ci", "expires", "10d"));
        make(ci, "job");

        assertThat(JsonMembers.text(send(ci, "GET", "/whoami", 200), "owner")).isEqualTo(owner);
        List<Item.Members> listed = JsonMembers.objects(send(ci, "GET", "/tokens", 200), "items");
        assertThat(column(listed, "name")).containsExactly(rootName, owner + "/ci", owner + "/job");
        assertThat(column(listed, "made-by"))
                .as("the staff's name is hidden")
                .containsExactly("", rootName, owner + "/ci");
        assertThat(column(
                        admin.at("tokens")
                                .with("owner", Optional.of(owner))
                                .all()
                                .toList(),
                        "made-by"))
                .startsWith(Caller.local().name());
        assertThat(changesOf(owner + "/job")).containsExactly("token-created by " + owner + "/ci");
    }

    @Test
    void haveNoOtherRoleAndNoOtherOwner() {
        String other = owner(scene().domainCa);

        for (String role : List.of("admin", "auditor", "sales")) {
            post(root, "/tokens", json("name", "x", "role", role), 403);
        }
        assertThat(post(root, "/tokens", json("name", "x", "owner", other), 403))
                .isEqualTo(post(root, "/tokens", json("name", "x", "owner", "nobody"), 403));
        post(root, "/tokens", json("name", other + "/x"), 400);
        declined(() -> token(owner + "/x", json("role", "admin")), 400, "is not a valid name");
    }

    @Test
    void lastNoLongerThanIsAllowedNorThanTheTokenThatMadeThem() {
        post(root, "/tokens", json("name", "x", "expires", "61d"), 403);
        Item.Members capped = make(root, "ci", "expires", "50d");
        assertThat(expiry(capped)).isEqualTo(days(40));
        assertThat(JsonMembers.warnings(capped)).singleElement().asString().contains(rootName);
        Instant end = days(40);

        clock.advance(Duration.ofDays(30));
        Item.Members rotated = rotate(secret(capped), "ci");
        assertThat(expiry(rotated)).isEqualTo(end);

        clock.advance(Duration.ofDays(10));
        send(secret(rotated), "GET", "/whoami", 401);
    }

    @Test
    void aRotationEndsTheOldSecretAndExtendsByAsLongAgainWithinTheLimit() {
        String yearly = token("yearly", json("role", "owner", "owner", owner, "expires", "70d", "fixed-expiry", false));
        String fixed = token("fixed", json("role", "owner", "owner", owner, "expires", "40d"));
        make(root, "ci", "expires", "35d");
        Instant end = days(40);
        clock.advance(Duration.ofDays(30));

        Item.Members rotated = rotate(root, rootName);

        send(root, "GET", "/whoami", 401);
        assertThat(expiry(rotated)).isEqualTo(days(40));
        assertThat(JsonMembers.warnings(rotated)).singleElement().asString().contains("remain valid");
        assertThat(expiry(rotate(secret(rotated), "ci"))).isEqualTo(days(35));
        assertThat(expiry(rotate(yearly, "yearly"))).isEqualTo(days(60));
        assertThat(expiry(rotate(fixed, "fixed"))).isEqualTo(end);
        assertThat(changesOf(rootName)).startsWith("token-rotated by " + rootName);
    }

    @Test
    void noTokenGetsTheSecretOfOneThatItDidNotMakeOrBringsBackADeadOne() {
        String stolen = secret(make(root, "stolen"));
        make(root, "sibling");
        make(root, "brief", "expires", "1h");
        clock.advance(Duration.ofHours(1));

        send(stolen, "POST", "/tokens/sibling/rotate", 403);
        send(stolen, "POST", "/tokens/" + rootName + "/rotate", 403);
        send(root, "POST", "/tokens/brief/rotate", 409);
        send(root, "DELETE", "/tokens/stolen", 204);
        send(root, "POST", "/tokens/stolen/rotate", 409);
    }

    @Test
    void aRevocationUndoesATheftWholeHoweverTheThiefHasRotated() {
        String stolen = secret(rotate(secret(make(root, "stolen")), "stolen"));
        String child = secret(make(stolen, "child"));
        String grandchild = secret(rotate(secret(make(child, "grandchild")), "grandchild"));

        send(root, "DELETE", "/tokens/" + ApiClient.encode(owner + "/stolen"), 204);

        Stream.of(stolen, child, grandchild).forEach(secret -> send(secret, "GET", "/whoami", 401));
        assertThat(column(JsonMembers.objects(send(root, "GET", "/tokens?in-force=true", 200), "items"), "name"))
                .containsExactly(rootName);
        assertThat(changesOf(owner + "/grandchild")).startsWith("token-revoked by " + rootName);
    }

    @Test
    void oneThatIsBeingMadeGoesWithItsMaker() throws InterruptedException {
        CompletableFuture<Boolean> written = new CompletableFuture<>();
        CompletableFuture<Boolean> mayCommit = new CompletableFuture<>();
        OwnerTokens otherNode = new OwnerTokens(
                new Tokens(store, clock, (sql, time, actor, token) -> {
                    written.complete(true);
                    mayCommit.join();
                }),
                LIMITS,
                Owners::requireExisting);
        Executor ownThread = task -> new Thread(task).start();
        CompletableFuture<Tokens.Issued> made = CompletableFuture.supplyAsync(
                () -> otherNode.create(caller(rootName), "late", Role.OWNER, Optional.empty(), false), ownThread);
        CompletableFuture.anyOf(written, made).join();

        Thread revocation = new Thread(() -> admin.at("tokens", rootName).send("DELETE", json()));
        revocation.start();
        // It has to wait. One that did not would be over by now, and would have missed the new token.
        revocation.join(200);
        mayCommit.complete(true);
        revocation.join();

        send(made.join().secret(), "GET", "/whoami", 401);
    }

    @Test
    void aCallThatWasLetInBeforeItsTokensRevocationChangesNothingAfterIt() {
        Tokens tokens = new Tokens(store, clock);
        OwnerTokens otherNode = new OwnerTokens(tokens, LIMITS, Owners::requireExisting);
        Caller thief = tokens.authenticate(secret(make(root, "stolen"))).orElseThrow();
        send(root, "DELETE", "/tokens/stolen", 204);

        assertThatThrownBy(() -> otherNode.create(thief, "late", Role.OWNER, Optional.empty(), false))
                .hasMessageContaining("revoked");
        assertThatThrownBy(() -> otherNode.rotate(thief, "stolen")).hasMessageContaining("revoked");
        assertThatThrownBy(() -> tokens.revoke(thief, rootName)).hasMessageContaining("revoked");
    }

    @Test
    void aPersonsAreExtendedOnlyByThatPersonAndCanBeRevokedTogether() {
        OwnerTokens signedIn = new OwnerTokens(new Tokens(store, clock), LIMITS, Owners::requireExisting);
        Caller alice = signedIn("sso:alice@example.com");
        String first = signedIn.create(alice, "ci", Role.OWNER, Optional.empty(), false)
                .secret();
        String job = secret(make(first, "job"));
        Instant end = days(60);
        clock.advance(Duration.ofDays(30));

        assertThat(expiry(rotate(first, "ci"))).isEqualTo(end);
        assertThatThrownBy(() -> signedIn.rotate(signedIn("sso:bob@example.com"), "ci"))
                .hasMessageContaining("only by itself");
        Tokens.Issued extended = signedIn.rotate(alice, "ci");
        assertThat(extended.token().expiresAt()).isEqualTo(days(60));

        String byMaker = "/tokens?made-by=" + ApiClient.encode(alice.name());
        send(token("role", "owner", "owner", owner(scene().domainCa)), "DELETE", byMaker, 404);
        assertThat(send(root, "DELETE", byMaker, 200).require("revoked").asArray("names"))
                .hasSize(2);
        Stream.of(extended.secret(), job).forEach(secret -> send(secret, "GET", "/whoami", 401));
        assertThatThrownBy(() -> signedIn.create(alice, "late", Role.OWNER, Optional.empty(), false))
                .as("a call that was let in before the revocation")
                .hasMessageContaining("session has just ended");
        Caller homeless = new Caller(signedIn(alice.name()).name(), Role.OWNER, Optional.of("nobody"));
        assertThatThrownBy(() -> signedIn.create(homeless, "ci", Role.OWNER, Optional.empty(), false))
                .hasMessageContaining("no owner");
    }

    @Test
    void thoseOfAnAdministratorWhoLeavesStayUntilTheyAreRevokedByTheirMaker() {
        String mailed =
                secret(make(token("leaver", json("role", "admin")), "by-leaver", "role", "owner", "owner", owner));
        String below = secret(make(mailed, "below"));

        admin.at("tokens", "leaver").send("DELETE", json());
        send(below, "DELETE", "/tokens?made-by=leaver", 404);

        admin.at("tokens").with("made-by", Optional.of("leaver")).send("DELETE", json());
        Stream.of(mailed, below).forEach(secret -> send(secret, "GET", "/whoami", 401));
    }

    @Test
    void tellNothingOfAnotherOwnersNames() {
        String other = token("role", "owner", "owner", owner(scene().domainCa));
        make(root, "ci");

        make(other, "ci");
        make(other, rootName);
        assertThat(call(other, "GET", "/tokens?owner=" + owner, "").body().text())
                .doesNotContain(owner);
        for (String name : List.of(owner + "/ci", owner + "/none")) {
            String path = "/tokens/" + ApiClient.encode(name);
            assertThat(JsonMembers.text(send(other, "DELETE", path, 404), "detail"))
                    .isEqualTo("there is no token \"" + name + "\"");
            send(other, "POST", path + "/rotate", 404);
        }
        post(root, "/tokens", json("name", "ci"), 409);
        post(root, "/tokens", json("name", rootName), 409);
    }

    @Test
    void tellANamesakeNothingOfAFormerOwners() {
        admin.at("owners", owner).send("DELETE", json());
        JsonBuilder namesake = json("name", owner, "anchors", pem(scene().domainCa));
        admin.at("owners").send("POST", namesake);
        String second = token("role", "owner", "owner", owner);

        assertThat(call(second, "GET", "/tokens", "").body().text()).doesNotContain(rootName);
        send(second, "DELETE", "/tokens/" + rootName, 404);

        String ci = secret(make(second, "ci"));
        admin.at("owners", owner).send("DELETE", json());
        send(ci, "GET", "/whoami", 401);
        declined(() -> admin.at("owners").send("POST", namesake), 409, "former owner");
    }

    @Test
    void areLimitedInNumber() {
        Stream.of("a", "b", "c").forEach(name -> make(root, name, "expires", "1m"));
        assertThat(JsonMembers.text(post(root, "/tokens", json("name", "d"), 409), "detail"))
                .contains("at most 3 active tokens");
        store.change(sql -> IntStream.range(3, 100)
                .forEach(number -> sql.update(
                        Sql.insert("token", "name, hash, role, owner, created_at, expires_at, revoked"),
                        owner + "/" + number,
                        Bytes.random(32),
                        Role.OWNER,
                        owner,
                        clock.instant(),
                        days(1),
                        true)));
        clock.advance(Duration.ofMinutes(1));

        assertThat(JsonMembers.text(post(root, "/tokens", json("name", "d"), 409), "detail"))
                .contains("100 tokens in 24 hours");
        clock.advance(Duration.ofDays(1));
        make(root, "d");
    }

    @Test
    void areNamedToTheirOwnerAsWhoAskedForAVoucher() {
        String serial = unique("SN");
        importing("serial\n" + serial, "owner", owner);
        place(ApiClient.remote(masa.url, tls, secret(make(root, "ci"))).at("orders"), owner, serial);
        order(owner, serial);

        assertThat(column(JsonMembers.objects(send(root, "GET", "/vouchers", 200), "items"), "requester"))
                .containsExactly("", owner + "/ci");
    }

    private Caller signedIn(String person) {
        store.change(sql -> sql.update(
                Sql.insert("console_session", "hash, person, owner, expires_at"),
                Bytes.random(32),
                person,
                owner,
                days(365)));
        return caller(person);
    }

    private Caller caller(String name) {
        return new Caller(name, Role.OWNER, Optional.of(owner));
    }

    private Item.Members make(String maker, String name, Object... terms) {
        return post(maker, "/tokens", json(terms).put("name", name), 201);
    }

    private Item.Members rotate(String secret, String name) {
        return send(secret, "POST", "/tokens/" + name + "/rotate", 200);
    }

    private Item.Members post(String secret, String path, JsonBuilder body, int status) {
        return members(call(secret, "POST", path, Json.write(body.item()).text()), status);
    }

    private Item.Members send(String secret, String method, String path, int status) {
        return members(call(secret, method, path, ""), status);
    }

    private List<String> changesOf(String subject) {
        return admin.at("changes")
                .with("subject", Optional.of(subject))
                .all()
                .map(change -> JsonMembers.text(change, "action") + " by " + JsonMembers.text(change, "by"))
                .toList();
    }

    private static Item.Members members(WebClient.Reply reply, int status) {
        assertThat(reply.status()).as(reply.excerpt()).isEqualTo(status);
        return status == 204 ? Item.Members.NONE : Json.read(reply.body()).asMembers("the reply");
    }

    private static String secret(Item.Members issued) {
        return JsonMembers.text(issued, "token");
    }

    private static Instant expiry(Item.Members token) {
        return Instant.parse(JsonMembers.text(token, "expires-at"));
    }
}
