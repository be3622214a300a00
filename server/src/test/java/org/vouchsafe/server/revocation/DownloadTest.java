package org.vouchsafe.server.revocation;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.ProxySelector;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketAddress;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.locks.LockSupport;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.Tls;
import org.vouchsafe.crypto.data.MalformedException;

/** Every name here leads, by the test's own resolver, to the test's own socket on loopback. */
@DisplayName("Fetching from a certificate's URL")
class DownloadTest {
    private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();
    private static final String OK = "HTTP/1.1 200 OK\r\nContent-Length: 4\r\n\r\nlist";
    private static final Duration AMPLE = Duration.ofMinutes(1);

    /** A name that the system could resolve too would not show the pinning, so the URLs have this one. */
    private static final String HOST = "ca.invalid";

    private final Credential ca =
            new CertBuilder(Name.of("CA"), Instant.now()).ca().selfSigned(KeyType.P256);
    private final SSLContext trust = Tls.trusting(ca.chain(), Optional.empty());
    private final List<String> lookedUp = new CopyOnWriteArrayList<>();
    private final List<String> received = new CopyOnWriteArrayList<>();
    private final CompletableFuture<Void> connectionOver = new CompletableFuture<>();
    private ServerSocket server;

    private interface Reply {
        void write(OutputStream out) throws IOException;
    }

    @AfterEach
    void close() throws IOException {
        server.close();
    }

    @ParameterizedTest
    @ValueSource(strings = {"http", "https"})
    @DisplayName(
            "the name is looked up once, and that address gets the request in origin form (RFC 9112 section 3.2.1)")
    void pinned(String scheme) throws IOException {
        serve(scheme.equals("https") ? Optional.of(certified(HOST, ca)) : Optional.empty(), text(OK));
        assertThat(fetch(scheme, AMPLE)).isEqualTo("list");
        assertThat(lookedUp).containsExactly(HOST);
        assertThat(received)
                .startsWith("GET /ca%20list.crl?v=1 HTTP/1.1")
                .contains("Host: " + HOST + ":" + server.getLocalPort())
                .noneMatch(line -> line.startsWith("Upgrade") || line.startsWith("Accept-Encoding"));
    }

    @ParameterizedTest
    @CsvSource({"other.invalid, true", "127.0.0.1, true", "ca.invalid, false"})
    @DisplayName("TLS needs a trusted certificate for the URL's name, not for its address")
    void wrongCertificate(String name, boolean trusted) throws IOException {
        Credential namesake = new CertBuilder(Name.of("CA"), Instant.now()).ca().selfSigned(KeyType.P256);
        serve(Optional.of(certified(name, trusted ? ca : namesake)), text(OK));
        assertThatThrownBy(() -> fetch("https", AMPLE)).hasMessageContaining("cannot be reached");
        assertThat(received).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"http", "https"})
    @DisplayName("a name is refused if any of its addresses is")
    void mixedAddresses(String scheme) throws IOException {
        serve(Optional.empty(), text(OK));
        InetAddress[] both = {LOOPBACK, InetAddress.getByName("127.0.0.2")};
        Fetcher fetcher = new Fetcher(LOOPBACK::equals, host -> both, () -> trust, AMPLE);
        assertThatThrownBy(() -> fetcher.fetch(url(scheme), Optional.empty()))
                .hasMessageContaining("not allowed to contact");
        assertThat(connectionOver).isNotDone();
    }

    @ParameterizedTest
    @ValueSource(ints = {302, 307, 503})
    @DisplayName("no redirect is followed, and nothing is tried again")
    void once(int status) throws IOException {
        serve(Optional.empty(), text("HTTP/1.1 " + status + " X\r\nLocation: /other\r\nContent-Length: 0\r\n\r\n"));
        assertThatThrownBy(() -> fetch("http", AMPLE)).hasMessageEndingWith("responded with status " + status);
    }

    @ParameterizedTest
    @CsvSource({
        "'HTTP/1.1 200 OK~~', a, more than 8 MiB",
        "'HTTP/1.1 404 No~~', a, responded with status 404",
        "'HTTP/1.1 200 OK~A: ', a, cannot be reached",
        "'HTTP/1.1 200 OK~', 'A: b~', cannot be reached",
        "'HTTP/1.1 200 OK~Transfer-Encoding: chunked~~1;', a, cannot be reached"
    })
    @DisplayName("a body or a head without end is cut off at its limit")
    void endless(String start, String repeated, String reason) throws IOException {
        Reply more = text(repeated.replace("~", "\r\n").repeat(8192));
        serve(Optional.empty(), out -> {
            text(start.replace("~", "\r\n")).write(out);
            while (true) {
                more.write(out);
            }
        });
        assertThatThrownBy(() -> fetch("http", AMPLE))
                .isInstanceOf(MalformedException.class)
                .hasMessageContaining(reason);
        assertThat(connectionOver).succeedsWithin(AMPLE);
    }

    @Test
    @DisplayName("a byte now and then does not extend the deadline, at which the connection is cut")
    void trickle() throws IOException {
        serve(Optional.empty(), out -> {
            text("HTTP/1.1 200 OK\r\n\r\n").write(out);
            while (true) {
                out.write('a');
                LockSupport.parkNanos(10_000_000);
            }
        });
        assertThatThrownBy(() -> fetch("http", Duration.ofMillis(500))).hasMessageContaining("in time");
        // On a busy machine the deadline may come before the connection does.
        server.close();
        assertThat(connectionOver).succeedsWithin(AMPLE);
    }

    @Test
    @DisplayName("the deadline covers the look-up")
    void slowLookUp() throws IOException {
        serve(Optional.empty(), text(OK));
        CompletableFuture<InetAddress[]> addresses = new CompletableFuture<>();
        Fetcher fetcher = new Fetcher(any -> true, host -> addresses.join(), () -> trust, Duration.ofMillis(50));
        assertThatThrownBy(() -> fetcher.fetch(url("http"), Optional.empty())).hasMessageContaining("in time");
        addresses.complete(new InetAddress[] {LOOPBACK});
    }

    @Test
    @DisplayName("a proxy that the JVM is set to use gets the request, in absolute form")
    void proxy() throws IOException {
        serve(Optional.empty(), text(OK));
        ProxySelector before = ProxySelector.getDefault();
        ProxySelector.setDefault(new ProxySelector() {
            @Override
            public List<Proxy> select(URI url) {
                return url.getScheme().equals("http") && url.getHost().equals(HOST)
                        ? List.of(new Proxy(Proxy.Type.HTTP, new InetSocketAddress(LOOPBACK, server.getLocalPort())))
                        : before.select(url);
            }

            @Override
            public void connectFailed(URI url, SocketAddress address, IOException cause) {}
        });
        try {
            assertThat(fetch("http", AMPLE)).isEqualTo("list");
        } finally {
            ProxySelector.setDefault(before);
        }
        assertThat(received).startsWith("GET " + url("http") + " HTTP/1.1");
    }

    private String fetch(String scheme, Duration deadline) {
        Fetcher.Resolver resolver = host -> {
            lookedUp.add(host);
            return new InetAddress[] {LOOPBACK};
        };
        return new Fetcher(LOOPBACK::equals, resolver, () -> trust, deadline)
                .fetch(url(scheme), Optional.empty())
                .text();
    }

    private String url(String scheme) {
        return scheme + "://" + HOST + ":" + server.getLocalPort() + "/ca%20list.crl?v=1";
    }

    /** Answers one connection, and refuses any after it. */
    private void serve(Optional<Credential> tls, Reply reply) throws IOException {
        server = tls.isPresent()
                ? Tls.provisional(tls.get()).getServerSocketFactory().createServerSocket(0, 1, LOOPBACK)
                : new ServerSocket(0, 1, LOOPBACK);
        new Thread(() -> {
                    try (Socket socket = server.accept()) {
                        server.close();
                        BufferedReader in = new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8));
                        for (String line = in.readLine(); line != null && !line.isEmpty(); line = in.readLine()) {
                            received.add(line);
                        }
                        reply.write(socket.getOutputStream());
                        connectionOver.complete(null);
                    } catch (IOException cut) {
                        connectionOver.complete(null);
                    }
                })
                .start();
    }

    private static Reply text(String text) {
        return out -> out.write(text.getBytes(UTF_8));
    }

    private static Credential certified(String host, Credential issuer) {
        return new CertBuilder(Name.of("Site"), Instant.now())
                .hosts(List.of(host))
                .issuedBy(issuer, KeyType.P256);
    }
}
