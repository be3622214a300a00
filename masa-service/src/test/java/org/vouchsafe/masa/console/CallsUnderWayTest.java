package org.vouchsafe.masa.console;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.http.HttpRequest;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.Tls;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.masa.audit.VoucherLog;
import org.vouchsafe.masa.inventory.DeviceName;
import org.vouchsafe.masa.inventory.Inventory;
import org.vouchsafe.masa.inventory.OwnerAliases;
import org.vouchsafe.masa.inventory.Owners;
import org.vouchsafe.masa.inventory.ProductSources;
import org.vouchsafe.masa.issuance.Authority;
import org.vouchsafe.masa.issuance.Orders;
import org.vouchsafe.server.Metrics;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.access.Tokens;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.server.revocation.Revocation;
import org.vouchsafe.server.settings.Fields;
import org.vouchsafe.server.store.Database;

@DisplayName("A call that is under way when its token or sign-in ends")
class CallsUnderWayTest extends WithConsole {
    /** More than a connection buffers, so the call has been let in before all of this is sent. */
    private static final int PADDING = 6 << 20;

    private String owner;
    private String name;
    private String secret;

    @BeforeEach
    void mailAToken() {
        owner = owner(scene().domainCa);
        name = unique("token");
        secret = token(name, json("role", "owner", "owner", owner));
    }

    @Test
    void getsNoNewSecretForOneThatWasRotatedWhileItsBodyWasHeldBack() {
        WebClient.Reply reply = masa.send(HttpRequest.newBuilder(masa.url.resolve("/api/v1/tokens/" + name + "/rotate"))
                .header("Authorization", "Bearer " + secret)
                .POST(heldBack("", " ", this::rotate, "{}")));

        assertThat(reply.status()).isEqualTo(401);
    }

    @Test
    void makesNoTokenFromAFormThatWasHeldBack() {
        Surfer thief = stranger().signedIn(secret);
        String start = "csrf=" + thief.csrf() + "&padding=";

        WebClient.Reply reply = thief.post(
                "tokens",
                "application/x-www-form-urlencoded",
                heldBack(start, "x", this::rotate, "&do=create&name=late"));

        assertPage(reply, 403, "session has just ended");
        assertThat(admin.at("tokens").with("owner", Optional.of(owner)).all()).hasSize(1);
    }

    @Test
    void addsNoAnchorOnceItsTurnComes() {
        try (Database store = store()) {
            Caller thief = new Tokens(store, clock).authenticate(secret).orElseThrow();
            Owners owners = new Owners(inventoryIn(store), List::of);
            revoke();

            Owners.Update update = new Owners.Update(
                    List.of(),
                    List.of(scene().domainCa.certificate()),
                    List.of(),
                    Optional.empty(),
                    OwnerAliases.Update.NONE);
            assertThatThrownBy(() -> owners.update(thief, owner, update)).hasMessageContaining("revoked");
        }
        assertThat(JsonMembers.objects(admin.at("owners", owner).get(), "anchors"))
                .hasSize(1);
    }

    @Test
    void getsNoMoreOfItsOrder() {
        List<String> serials = Stream.generate(() -> unique("SN")).limit(2).toList();
        importing("serial\n" + String.join("\n", serials), "owner", owner);
        try (Database store = store();
                VoucherLog log = new VoucherLog(store)) {
            Inventory inventory = inventoryIn(store);
            Authority authority =
                    new Authority(inventory, log, (refusal, entry) -> {}, Revocation.offline(), new Metrics(), clock);
            Orders.Order order = new Orders.Order(
                    owner,
                    serials.stream()
                            .map(serial -> new DeviceName(serial, Optional.empty(), Optional.empty()))
                            .toList(),
                    false,
                    List.of(),
                    Optional.empty(),
                    Optional.empty(),
                    false,
                    Optional.empty());
            Caller thief = new Tokens(store, clock).authenticate(secret).orElseThrow();

            try (Stream<Orders.Outcome> unread = new Orders(authority, inventory, log, clock).place(thief, order)) {
                revoke();
                assertThat(unread)
                        .hasSize(2)
                        .allSatisfy(outcome ->
                                assertThat(outcome.fault().orElse("")).contains("revoked"));
            }
        }
        assertThat(serials).allMatch(serial -> vouchersOf(serial).isEmpty());
    }

    private Inventory inventoryIn(Database store) {
        return new Inventory(
                store, new ProductSources(Fields.of(Item.Members.NONE), () -> maker, List.of(trusted())), clock);
    }

    private void rotate() {
        ApiClient.remote(masa.url, Tls.trusting(masa.masa.anchors(), Optional.empty()), secret)
                .at("tokens", name, "rotate")
                .send("POST", json());
    }

    private void revoke() {
        admin.at("tokens", name).send("DELETE", json());
    }

    /** A body whose end is sent only after something else has happened. */
    private static HttpRequest.BodyPublisher heldBack(String start, String filler, Runnable meanwhile, String end) {
        Iterable<byte[]> parts = () -> Stream.<Supplier<String>>of(() -> start + filler.repeat(PADDING), () -> {
                    meanwhile.run();
                    return end;
                })
                .map(part -> part.get().getBytes(UTF_8))
                .iterator();
        return HttpRequest.BodyPublishers.ofByteArrays(parts);
    }
}
