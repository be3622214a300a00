package org.vouchsafe.server.revocation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.math.BigInteger;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Crl;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.UnavailableException;
import org.vouchsafe.crypto.VerifiedPath;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.server.http.Website;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.testing.Eventually;

@DisplayName("One owner's revocation sources")
class OwnerIsolationTest extends RevocationFixture {
    @ParameterizedTest
    @EnumSource
    @DisplayName("cannot fail for a device, nor keep its revocation back, by naming the device's own source")
    void devices(Publisher.Way way) {
        Revocation revocation = with(new JsonBuilder());
        Credential device = device(way);
        Runnable order = () -> assertThatThrownBy(() -> revocation.requireGoodOwner("manufacturer", path(device)))
                .hasMessageContaining("not allowed to contact");
        order.run();
        revocation.requireGoodDevice(path(device));
        publisher.revoke(device);
        clock.advance(Duration.ofMinutes(10));
        order.run();
        assertRevoked(revocation, device);
    }

    @Test
    @DisplayName("leave no failure behind for another owner")
    void owners() {
        Revocation revocation = with(new JsonBuilder().put("owner-networks", "loopback"));
        VerifiedPath path = path(device(Publisher.Way.CRL));
        publisher.age = Publisher.LIFE;
        assertThatThrownBy(() -> revocation.requireGoodOwner("one", path)).isInstanceOf(UnavailableException.class);
        publisher.age = Duration.ZERO;
        revocation.requireGoodOwner("other", path);
    }

    @Test
    @DisplayName("push out only that owner's answers, however large they are")
    void eviction() {
        Revocation revocation = with(new JsonBuilder().put("owner-networks", "loopback"));
        VerifiedPath modest = path(device(Publisher.Way.CRL));
        revocation.requireGoodDevice(modest);
        revocation.requireGoodOwner("modest", modest);
        publisher.site.remove("/CRL");
        Credential padded = named("Padded").ca().issuedBy(ca, KeyType.P256);
        List<Crl.Entry> longNumbers = IntStream.range(0, 135)
                .mapToObj(i -> new Crl.Entry(BigInteger.ONE.shiftLeft(8 * 60_000 + i), clock.instant()))
                .toList();
        Bytes large =
                Crl.create(padded, longNumbers, clock.instant(), clock.instant().plus(Publisher.LIFE));
        publisher.site.serve("/large", (target, body) -> large);
        for (int i = 0; i <= 9; i++) {
            revocation.requireGoodOwner("greedy", pathNaming(publisher.site.url("/large?" + i % 9), padded));
        }

        revocation.requireGoodDevice(modest);
        revocation.requireGoodOwner("modest", modest);
        assertThat(publisher.site.requests())
                .filteredOn(url -> "0".equals(url.getQuery()))
                .hasSize(2);
    }

    @ParameterizedTest(name = "{0} such owners")
    @ValueSource(ints = {1, 3})
    @DisplayName("when slow, cost that owner 503 even under on-failure: allow, and nobody else")
    void slow(int owners) throws IOException {
        Revocation revocation =
                with(new JsonBuilder().put("owner-networks", "loopback").put("on-failure", "allow"));
        CompletableFuture<Bytes> late = new CompletableFuture<>();
        List<String> refusals = new CopyOnWriteArrayList<>();
        List<Thread> requests = new ArrayList<>();
        try (Website slow = new Website()) {
            slow.serve("/slow", (target, body) -> late.join());
            try {
                for (int i = 0; i < 80; i++) {
                    String owner = "slow " + i % owners;
                    VerifiedPath path = pathNaming(slow.url("/slow?" + i), ca);
                    requests.add(new Thread(() -> {
                        try {
                            revocation.requireGoodOwner(owner, path);
                        } catch (UnavailableException e) {
                            refusals.add(e.toString());
                        }
                    }));
                }
                requests.forEach(Thread::start);
                Eventually.holds("every place is taken", () -> !refusals.isEmpty());

                revocation.requireGoodOwner("other", path(device(Publisher.Way.CRL)));
                revocation.requireGoodDevice(path(device(Publisher.Way.CRL)));
                assertThat(publisher.site.requests()).hasSize(2);
                assertThat(refusals).allMatch(said -> said.contains("too many requests are waiting"));
            } finally {
                late.complete(publisher.crl());
                Eventually.holds("all have ended", () -> requests.stream().noneMatch(Thread::isAlive));
            }
        }
    }

    private VerifiedPath pathNaming(URI crl, Credential issuer) {
        return path(named("Registrar").crl(crl).issuedBy(issuer, KeyType.P256));
    }
}
