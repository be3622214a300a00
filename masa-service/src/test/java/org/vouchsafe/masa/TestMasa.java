package org.vouchsafe.masa;

import java.net.URI;
import java.net.http.HttpRequest;
import java.nio.file.Path;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.Tls;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.internal.Threads;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.server.Home;
import org.vouchsafe.server.ServeOptions;
import org.vouchsafe.server.http.Endpoint;
import org.vouchsafe.testing.TestClock;
import org.vouchsafe.voucher.Format;

/** A real MASA on a free loopback port, with a clock that the test moves. */
public final class TestMasa implements AutoCloseable {
    public final TestClock clock;
    public final Path folder;
    public final Masa masa;
    public final URI url;

    private final WebClient anonymous;

    /** Starts on the folder, which may hold settings or an earlier run's store. */
    public TestMasa(Path folder, TestClock clock, Cert... idevidCas) {
        this(folder, clock, Optional.empty(), idevidCas);
    }

    /** The same, on the database that is given. */
    public TestMasa(Path folder, TestClock clock, Optional<String> database, Cert... idevidCas) {
        this.clock = clock;
        this.folder = folder;
        masa = Masa.open(
                Home.take(folder),
                new ServeOptions(Optional.of(Endpoint.LOOPBACK), Optional.of(0), database, List.of(idevidCas), clock));
        url = masa.listen();
        anonymous = client(Optional.empty());
    }

    /** A root CA, valid from an hour before the clock's time. */
    public static Credential ca(String name, InstantSource clock) {
        return new CertBuilder(Name.of(name), clock.instant()).ca().selfSigned(KeyType.P256);
    }

    public WebClient client(Optional<Credential> own) {
        return new WebClient(() -> Tls.trusting(masa.anchors(), own), Duration.ofMinutes(2), 64 << 20);
    }

    public HttpRequest.Builder brski(String endpoint, Format format, Bytes body) {
        return HttpRequest.newBuilder(url.resolve("/.well-known/brski/" + endpoint))
                .header("Content-Type", format.mediaType())
                .POST(HttpRequest.BodyPublishers.ofByteArray(body.toArray()));
    }

    public WebClient.Reply send(HttpRequest.Builder request) {
        return Threads.await(anonymous.send(request));
    }

    public WebClient.Reply get(String path) {
        return send(HttpRequest.newBuilder(url.resolve(path)));
    }

    @Override
    public void close() {
        masa.close();
    }
}
