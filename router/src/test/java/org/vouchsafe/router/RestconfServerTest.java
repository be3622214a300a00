package org.vouchsafe.router;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.vouchsafe.router.Configs.ETH0;
import static org.vouchsafe.router.Configs.QINQ;
import static org.vouchsafe.router.Configs.file;

import java.net.InetSocketAddress;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyPurpose;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.Tls;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.testing.TestClock;

class RestconfServerTest {
    private static final InetSocketAddress LOOPBACK = new InetSocketAddress("127.0.0.1", 0);
    private static final TestClock CLOCK = new TestClock();
    private static final Credential CA = named("CA").ca().selfSigned(KeyType.P256);
    private static final Credential TLS =
            named("Router").hosts(List.of("127.0.0.1")).issuedBy(CA, KeyType.P256);
    private static final Router ROUTER = new Router(List.of("eth0"), CLOCK);
    private static final HttpClient OPERATOR =
            client(Optional.of(named("Operator").issuedBy(CA, KeyType.P256)));
    private static final HttpClient ANONYMOUS = client(Optional.empty());

    private static RestconfServer server;

    @BeforeAll
    static void serve() {
        server = ROUTER.serve(LOOPBACK, TLS, List.of(CA.certificate()));
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @Test
    void aClientUnderAnAnchorEditsAndReads() throws Exception {
        assertThat(send(OPERATOR, server, "PUT", "/restconf/data", file(ETH0, QINQ))
                        .statusCode())
                .isEqualTo(204);

        assertThat(ROUTER.isUp("eth0.10")).isTrue();
        assertThat(send(OPERATOR, server, "GET", "/restconf/data?content=config", Bytes.EMPTY)
                        .body())
                .contains("eth0.10");
        HttpResponse<String> head = send(OPERATOR, server, "HEAD", "/restconf/data", Bytes.EMPTY);
        assertThat(head.headers().firstValue("Content-Type")).contains(WithRestconf.JSON);
        assertThat(head.body()).isEmpty();
    }

    @Test
    void anyOtherClientGetsOnlyHostMeta() throws Exception {
        Credential otherCa = named("CA").ca().selfSigned(KeyType.P256);
        List<Credential> strangers = List.of(
                named("Operator").issuedBy(otherCa, KeyType.P256),
                named("Expired").until(CLOCK.instant().minusSeconds(1)).issuedBy(CA, KeyType.P256),
                named("Server").purposes(KeyPurpose.SERVER_AUTH).issuedBy(CA, KeyType.P256));
        Bytes before = ROUTER.running().json();

        for (HttpClient client : Stream.concat(
                        Stream.of(ANONYMOUS), strangers.stream().map(own -> client(Optional.of(own))))
                .toList()) {
            HttpResponse<String> reply =
                    send(client, server, "PUT", "/restconf/data", file(Configs.port("stranger", "")));
            assertThat(reply.statusCode()).isEqualTo(401);
            assertThat(reply.body()).contains("access-denied");
        }

        assertThat(ROUTER.running().json()).isEqualTo(before);
        assertThat(send(ANONYMOUS, server, "GET", "/restconf/data", Bytes.EMPTY).statusCode())
                .isEqualTo(401);
        assertThat(send(ANONYMOUS, server, "GET", "/.well-known/host-meta", Bytes.EMPTY)
                        .statusCode())
                .isEqualTo(200);
    }

    @Test
    void withoutAnchorsAnyoneIsAdmittedButOnlyOnLoopback() throws Exception {
        try (RestconfServer open = ROUTER.serve(LOOPBACK, TLS, List.of())) {
            assertThat(send(ANONYMOUS, open, "GET", "/restconf", Bytes.EMPTY).statusCode())
                    .isEqualTo(200);
        }
        assertThatIllegalArgumentException()
                .isThrownBy(() ->
                        ROUTER.serve(new InetSocketAddress(0), TLS, List.of()).close())
                .withMessageContaining("loopback");
    }

    @Test
    void aBodyPastTheLimitIsRefused() throws Exception {
        HttpResponse<String> reply =
                send(OPERATOR, server, "PATCH", "/restconf/data", Bytes.utf8("{}" + " ".repeat(4 << 20)));

        assertThat(reply.statusCode()).isEqualTo(413);
        assertThat(reply.body()).contains("too-big");
    }

    private static HttpResponse<String> send(
            HttpClient client, RestconfServer to, String method, String path, Bytes body) throws Exception {
        return client.send(
                HttpRequest.newBuilder(to.uri().resolve(path))
                        .header("Content-Type", WithRestconf.JSON)
                        .method(method, HttpRequest.BodyPublishers.ofByteArray(body.toArray()))
                        .build(),
                HttpResponse.BodyHandlers.ofString());
    }

    private static HttpClient client(Optional<Credential> own) {
        return HttpClient.newBuilder()
                .sslContext(Tls.trusting(List.of(CA.certificate()), own))
                .build();
    }

    private static CertBuilder named(String name) {
        return new CertBuilder(Name.of(name), CLOCK.instant());
    }
}
