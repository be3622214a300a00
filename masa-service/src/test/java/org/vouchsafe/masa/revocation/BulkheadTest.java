package org.vouchsafe.masa.revocation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.PathBuilder;
import org.vouchsafe.crypto.UnavailableException;
import org.vouchsafe.crypto.VerifiedPath;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.masa.TestMasa;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.settings.Fields;
import org.vouchsafe.testing.TestClock;

@DisplayName("Slow sources of revocation status")
class BulkheadTest {
    private static final int CROWD = 80;

    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final TestClock clock = new TestClock();
    private final Credential ca = TestMasa.ca("CA", clock);

    @AfterEach
    void stop() {
        threads.shutdownNow();
    }

    @Test
    @DisplayName("of an owner's cannot hold every worker, and the excess is refused even under on-failure: allow")
    void anOwnerCannotHoldEveryWorker() throws Exception {
        JsonBuilder settings =
                new JsonBuilder().put("owner-networks", "loopback").put("on-failure", "allow");
        Revocation revocation = new Revocation(Fields.of(settings.item()), () -> false, clock);
        CompletableFuture<UnavailableException> refusal = new CompletableFuture<>();
        try (ServerSocket silent = new ServerSocket(0, CROWD, InetAddress.getByName("127.0.0.1"));
                Publisher publisher = new Publisher(ca, clock)) {
            List<VerifiedPath> paths = IntStream.range(0, CROWD)
                    .mapToObj(i -> pathNaming(URI.create("http://127.0.0.1:" + silent.getLocalPort() + "/" + i)))
                    .toList();
            paths.forEach(path -> threads.execute(() -> {
                try {
                    revocation.requireGoodOwner(path);
                } catch (UnavailableException e) {
                    refusal.complete(e);
                }
            }));

            assertThat(refusal.get(1, TimeUnit.MINUTES)).hasMessageContaining("too many requests are waiting");
            revocation.requireGoodDevice(pathNaming(publisher.site.url("/CRL")));
            assertThat(publisher.site.requests()).hasSize(1);
        }
    }

    @Test
    @DisplayName("are read in turn, and a failure gives back both its place and its turn")
    void inTurn() throws Exception {
        Bulkhead bulkhead = new Bulkhead(1, 1);
        AtomicBoolean secondRan = new AtomicBoolean();
        Thread second = new Thread(() -> bulkhead.inTurn(() -> secondRan.getAndSet(true)));

        assertThatThrownBy(() -> bulkhead.admit(() -> bulkhead.inTurn(() -> {
                    second.start();
                    while (second.isAlive() && second.getState() != Thread.State.WAITING) {
                        Thread.onSpinWait();
                    }
                    throw new MalformedException("the second has run: " + secondRan.get());
                })))
                .hasMessage("the second has run: false");

        second.join();
        assertThat(bulkhead.admit(() -> bulkhead.inTurn(secondRan::get))).isTrue();
    }

    private VerifiedPath pathNaming(URI crl) {
        Credential leaf =
                new CertBuilder(Name.of("Leaf"), clock.instant()).crl(crl).issuedBy(ca, KeyType.P256);
        return PathBuilder.ignoringTime(ca.chain()).toAnchor(leaf.certificate(), leaf.chain());
    }
}
