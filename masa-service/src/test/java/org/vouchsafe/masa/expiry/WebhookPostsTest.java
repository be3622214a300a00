package org.vouchsafe.masa.expiry;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.masa.BackOffice;
import org.vouchsafe.masa.Scene;
import org.vouchsafe.masa.TestMasa;
import org.vouchsafe.masa.inventory.DeviceLists;
import org.vouchsafe.masa.inventory.Inventory;
import org.vouchsafe.masa.inventory.Owners;
import org.vouchsafe.masa.inventory.ProductSources;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.access.Tokens;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.server.revocation.Fetcher;
import org.vouchsafe.server.revocation.Revocation;
import org.vouchsafe.server.settings.Fields;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.testing.MockServer;

/** The server has webhooks turned off, so that each test takes the turns of two nodes itself. */
@DisplayName("An owner's webhook")
class WebhookPostsTest extends BackOffice {
    private final List<Post> posts = new CopyOnWriteArrayList<>();
    private final AtomicInteger status = new AtomicInteger();

    private HttpServer receiver;
    private Database store;
    private Owners owners;
    private Expiries expiries;
    private Fetcher lenient;
    private Fetcher strict;
    private Scene scene;
    private String owner;
    private Caller caller;
    private URI url;

    private record Post(String signature, Bytes body) {}

    @Override
    protected String settings() {
        return "owner-webhooks: false";
    }

    @BeforeAll
    void listen() throws IOException {
        receiver = HttpServer.create(new InetSocketAddress(MockServer.HOST, 0), 0);
        receiver.createContext("/", exchange -> {
            try (exchange) {
                posts.add(new Post(
                        exchange.getRequestHeaders().getFirst("Vouchsafe-Signature"),
                        Bytes.of(exchange.getRequestBody().readAllBytes())));
                exchange.getResponseHeaders().set("Location", "/elsewhere");
                exchange.sendResponseHeaders(status.get(), -1);
            }
        });
        receiver.start();
        url = URI.create(
                "http://" + MockServer.HOST + ":" + receiver.getAddress().getPort() + "/private-path");
        store = store();
        Credential signer = TestMasa.ca("Signer", clock);
        Inventory inventory = new Inventory(
                store, new ProductSources(Fields.of(Item.Members.NONE), () -> signer, List.of(trusted())), clock);
        owners = new Owners(inventory, List::of);
        expiries = new Expiries(owners, new DeviceLists(inventory), new Tokens(store, clock), clock);
        lenient = new Revocation(Fields.of(Item.Members.NONE), () -> true, clock).ownersFetcher();
        strict = new Revocation(Fields.of(Item.Members.NONE), () -> false, clock).ownersFetcher();
    }

    @AfterAll
    void close() {
        receiver.stop(0);
        store.close();
    }

    @BeforeEach
    void begin() {
        store.change(sql -> sql.update("DELETE FROM owner_webhook"));
        posts.clear();
        status.set(204);
        scene = scene();
        owner = sell(scene);
        caller = new Caller(unique("token"), Role.OWNER, Optional.of(owner));
        token(caller.name(), json("role", "owner", "owner", owner));
    }

    @Test
    void getsOnePostAtOnceAndThenOneADayWhileAnythingExpires() throws GeneralSecurityException {
        String secret = set(lenient).secret();
        assertThat(postsAfter(Duration.ZERO)).isEqualTo(1);
        order(owner, scene.serial, "expires", "10d");
        assertThat(postsAfter(Duration.ofDays(2))).isZero();

        assertThat(postsAfter(Duration.ofDays(1))).isEqualTo(1);

        Post post = posts.get(0);
        Mac mac = Mac.getInstance("HmacSHA256");
        mac.init(new SecretKeySpec(secret.getBytes(UTF_8), "HmacSHA256"));
        long now = clock.instant().getEpochSecond();
        assertThat(post.signature())
                .isEqualTo("t=" + now + ",v1="
                        + Bytes.of(mac.doFinal((now + "." + post.body().text()).getBytes(UTF_8)))
                                .hex());
        assertThat(Json.read(post.body()))
                .isEqualTo(admin.at("owners", owner, "expiring").get());
        assertThat(post.body().text()).contains(scene.serial);
        assertThat(postsAfter(Duration.ofHours(23))).isZero();
        assertThat(postsAfter(Duration.ofHours(1))).isEqualTo(1);
        place(admin.at("renewals"), owner, scene.serial);
        assertThat(postsAfter(Duration.ofDays(1))).isZero();
    }

    @Test
    void followsNoRedirectAndIsTriedAgainAnHourAfterAFailure() {
        status.set(307);
        set(lenient);

        assertThat(postsAfter(Duration.ZERO)).isEqualTo(1);
        assertThat(shown("fault")).contains("responded with status 307");
        assertThat(postsAfter(Duration.ofMinutes(59))).isZero();
        status.set(202);
        assertThat(postsAfter(Duration.ofMinutes(1))).isEqualTo(1);
        assertThat(shown("fault")).isEmpty();
    }

    @Test
    void cannotLeadIntoAPrivateNetworkWhenItIsSetNorLater() {
        assertThatThrownBy(() -> set(strict))
                .hasMessageContaining("in a network that this server is not allowed to contact");

        set(lenient);
        new WebhookPosts(store, expiries, strict, clock).postDue();

        assertThat(posts).isEmpty();
        assertThat(shown("fault")).contains("in a network that this server is not allowed to contact");
    }

    @Test
    void endsWithTheTokenThatSetIt() {
        set(lenient);

        admin.at("tokens", caller.name()).send("DELETE", json());

        assertThat(postsAfter(Duration.ZERO)).isZero();
        assertThat(webhooks(lenient).get(Caller.local(), owner).stopped())
                .get()
                .asString()
                .contains("revoked");
        assertThatThrownBy(() -> set(lenient)).hasMessageContaining("revoked");
    }

    @Test
    void goesWithItsOwner() {
        String gone = owner(scene().domainCa);
        webhooks(lenient).set(Caller.local(), gone, url, Optional.empty());

        admin.at("owners", gone).send("DELETE", json());

        assertThat(postsAfter(Duration.ZERO)).isZero();
    }

    @Test
    void isLoggedByItsHostAlone() {
        String secret = set(lenient).secret();

        assertThat(Json.write(admin.at("changes")
                                .with("subject", Optional.of(owner))
                                .get())
                        .text())
                .contains("webhook-set", MockServer.HOST)
                .doesNotContain("private-path", secret);
    }

    @Test
    void cannotBeSetWhereTheManufacturerAllowsNone() {
        declined(
                () -> admin.at("owners", owner, "webhook").send("PUT", json("url", url)),
                403,
                "owner webhooks are turned off");
    }

    private OwnerWebhooks webhooks(Fetcher fetcher) {
        return new OwnerWebhooks(store, owners, new Tokens(store, clock), Optional.of(fetcher), clock);
    }

    private OwnerWebhook set(Fetcher fetcher) {
        return webhooks(fetcher).set(caller, owner, url, Optional.empty());
    }

    private String shown(String member) {
        return JsonMembers.text(admin.at("owners", owner, "webhook").get(), member);
    }

    /** How many two nodes make that look at the same moment. */
    private int postsAfter(Duration wait) {
        posts.clear();
        clock.advance(wait);
        CompletableFuture<Void> other =
                CompletableFuture.runAsync(new WebhookPosts(store, expiries, lenient, clock)::postDue);
        new WebhookPosts(store, expiries, lenient, clock).postDue();
        other.join();
        return posts.size();
    }
}
