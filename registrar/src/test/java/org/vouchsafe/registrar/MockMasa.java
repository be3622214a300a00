package org.vouchsafe.registrar;

import java.nio.file.Path;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.Tls;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.testing.MockServer;
import org.vouchsafe.testing.MockServer.Reply;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Assertion;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.message.AuditLog;
import org.vouchsafe.voucher.message.DomainId;

/** A manufacturer whose MASA vouches for anything, until a test tells it otherwise. */
public final class MockMasa implements AutoCloseable {
    public final Maker maker;
    public final MockServer server;

    public MockMasa(String name) {
        maker = new Maker(name);
        server = new MockServer(Tls.provisional(maker.signer));
        reset();
    }

    public static AuditLog.Event event(Cert domain, Optional<String> nonce) {
        return new AuditLog.Event(
                Instant.parse("2020-01-01T00:00:00Z"),
                Optional.of(DomainId.of(domain)),
                nonce,
                Optional.of(Assertion.LOGGED),
                0);
    }

    public static Reply log(AuditLog.Event... events) {
        return MockServer.ok(
                new AuditLog(List.of(events), AuditLog.Truncation.NONE).encode().toArray(), "application/json");
    }

    public static Artifact requestIn(MockServer.Call call) {
        return Artifact.read(Bytes.of(call.body()));
    }

    public static List<Cert> clientOf(MockServer.Call call) {
        return call.client().stream()
                .map(each -> Cert.of((X509Certificate) each))
                .toList();
    }

    public void reset() {
        server.forget();
        server.on("requestvoucher", this::vouch);
        server.on("requestauditlog", call -> log(event(clientOf(call).get(0), Optional.of("AAAAAAAAAAA="))));
    }

    public Reply vouch(MockServer.Call call) {
        Artifact request = requestIn(call);
        return maker.reply(
                Maker.answerTo(request)
                        .with(Leaf.PINNED_DOMAIN_CERT, request.seal().verify(List.of())),
                request.format());
    }

    /** Keeps voucher requests waiting until the second future is completed; the first completes when one has come. */
    public void stall(CompletableFuture<Boolean> arrived, CompletableFuture<Boolean> released) {
        server.on("requestvoucher", call -> {
            arrived.complete(true);
            released.orTimeout(1, TimeUnit.MINUTES).join();
            return vouch(call);
        });
    }

    public Credential mint(String serial) {
        return maker.mint(serial, server.url());
    }

    public Credential mint() {
        return mint(Maker.newSerial());
    }

    /** A line for the settings' manufacturers, with its files written to the folder. */
    public String settings(String name, Path folder, String more) {
        KeyFiles.write(List.of(maker.idevidCa.certificate()), folder.resolve(name + ".pem"));
        KeyFiles.write(List.of(maker.masaCa.certificate()), folder.resolve(name + "-masa.pem"));
        return "  " + name + ": {idevid-cas: [" + name + ".pem], masa-cas: [" + name + "-masa.pem]"
                + (more.isEmpty() ? "" : ", " + more) + "}\n";
    }

    @Override
    public void close() {
        server.close();
    }
}
