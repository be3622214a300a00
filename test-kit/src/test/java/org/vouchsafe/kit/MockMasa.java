package org.vouchsafe.kit;

import jakarta.ws.rs.core.Response;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.server.http.Replies;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Assertion;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.message.AuditLog;
import org.vouchsafe.voucher.message.DomainId;

/** A manufacturer whose MASA vouches for anything, until a test tells it otherwise. */
final class MockMasa implements AutoCloseable {
    final Maker maker;
    final MockServer server;

    MockMasa(String name) {
        maker = new Maker(name);
        server = new MockServer(maker.signer);
        reset();
    }

    static AuditLog.Event event(Cert domain, Optional<String> nonce) {
        return new AuditLog.Event(
                Instant.parse("2020-01-01T00:00:00Z"),
                Optional.of(DomainId.of(domain)),
                nonce,
                Optional.of(Assertion.LOGGED),
                0);
    }

    static Response log(AuditLog.Event... events) {
        return Replies.of(new AuditLog(List.of(events), AuditLog.Truncation.NONE).encode(), Replies.JSON);
    }

    void reset() {
        server.forget();
        server.on("requestvoucher", this::vouch);
        server.on("requestauditlog", call -> log(event(call.client().get(0), Optional.of("AAAAAAAAAAA="))));
    }

    Response vouch(MockServer.Call call) {
        Artifact request = call.artifact();
        return maker.reply(
                Maker.answerTo(request)
                        .with(Leaf.PINNED_DOMAIN_CERT, request.seal().verify(List.of())),
                request.format());
    }

    /** Keeps voucher requests waiting until the second future is completed; the first completes when one has come. */
    void stall(CompletableFuture<Boolean> arrived, CompletableFuture<Boolean> released) {
        server.on("requestvoucher", call -> {
            arrived.complete(true);
            released.orTimeout(1, TimeUnit.MINUTES).join();
            return vouch(call);
        });
    }

    Credential mint(String serial) {
        return maker.mint(serial, server.url());
    }

    Credential mint() {
        return mint(Maker.newSerial());
    }

    /** A line for the settings' manufacturers, with its files written to the folder. */
    String settings(String name, Path folder, String more) {
        KeyFiles.write(List.of(maker.factory.ca().certificate()), folder.resolve(name + ".pem"));
        KeyFiles.write(List.of(maker.masaCa.certificate()), folder.resolve(name + "-masa.pem"));
        return "  " + name + ": {idevid-cas: [" + name + ".pem], masa-cas: [" + name + "-masa.pem]"
                + (more.isEmpty() ? "" : ", " + more) + "}\n";
    }

    @Override
    public void close() {
        server.close();
    }
}
