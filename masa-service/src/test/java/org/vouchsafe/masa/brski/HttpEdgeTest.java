package org.vouchsafe.masa.brski;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.Socket;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Tls;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.masa.InEachEnvelope;
import org.vouchsafe.masa.Scene;
import org.vouchsafe.masa.TestMasa;
import org.vouchsafe.masa.WithLiveMasa;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.Signer;
import org.vouchsafe.voucher.VoucherData;

@DisplayName("RFC 8995 sections 5.4 and 5.6: transport, media types and bad input")
class HttpEdgeTest extends WithLiveMasa {
    private static final String VOUCHER = "/.well-known/brski/requestvoucher";

    @ParameterizedTest
    @ValueSource(strings = {"TLSv1.2", "TLSv1.3"})
    @DisplayName("5.4: TLS 1.2 and 1.3 are served, with a client certificate or without")
    void protocols(String protocol) throws Exception {
        Scene scene = scene(Format.CMS);
        for (Optional<Credential> own : List.of(Optional.<Credential>empty(), Optional.of(scene.registrar))) {
            HttpResponse<Void> reply = HttpClient.newBuilder()
                    .sslContext(Tls.trusting(masa.masa.anchors(), own))
                    .sslParameters(new SSLParameters(null, new String[] {protocol}))
                    .build()
                    .send(good(scene).build(), HttpResponse.BodyHandlers.discarding());
            assertThat(reply.statusCode()).isEqualTo(200);
            assertThat(reply.sslSession().orElseThrow().getProtocol()).isEqualTo(protocol);
        }
    }

    @InEachEnvelope
    @DisplayName("5.6: the voucher comes in the format that Accept names, and under that name")
    void accept(Format format) {
        for (String type : (Format.mediaTypes() + ", " + Format.OLD_COSE_MEDIA_TYPE).split(", ")) {
            WebClient.Reply reply = accepting(scene(format), type);
            assertThat(reply.headers().firstValue("Content-Type")).contains(type);
            assertThat(Format.ofMediaType(type))
                    .contains(Artifact.read(reply.body()).format());
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            */*                                                                   | JWS
            multipart/mixed                                                       | JWS
            application/voucher+cose, application/voucher-jws+json                | JWS
            application/voucher-jws+json;q=0.5, application/voucher+cose          | COSE
            application/voucher-jws+json;q=0, */*, APPLICATION/VOUCHER-CMS+JSON   | CMS
            """)
    @DisplayName("RFC 9110 section 12.5.1: weights decide, and among equals the request's own format")
    void weights(String accept, Format expected) {
        assertThat(Artifact.read(accepting(scene(Format.JWS), accept).body()).format())
                .isEqualTo(expected);
    }

    @Test
    @DisplayName("a request under COSE's earlier media type is answered under it")
    void oldCoseType() {
        WebClient.Reply reply =
                masa.send(good(scene(Format.COSE)).setHeader("Content-Type", Format.OLD_COSE_MEDIA_TYPE));
        assertThat(reply.headers().firstValue("Content-Type")).contains(Format.OLD_COSE_MEDIA_TYPE);
    }

    @ParameterizedTest
    @ValueSource(strings = {"application/json", "text/html", "application/voucher-cms+json+x"})
    @DisplayName("5.6: a Content-Type or an Accept that is not understood gets 415, and the types that are")
    void unknownTypes(String type) {
        for (String header : List.of("Content-Type", "Accept")) {
            Scene.refused(masa.send(good(scene(Format.CMS)).setHeader(header, type)), 415, Format.mediaTypes());
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {";;;", "a/b;q=\""})
    @DisplayName("RFC 9110 section 8.3.1: a Content-Type or an Accept that is no media type gets 400")
    void unreadableTypes(String type) {
        for (String header : List.of("Content-Type", "Accept")) {
            assertThat(masa.send(good(scene(Format.CMS)).setHeader(header, type))
                            .status())
                    .isEqualTo(400);
        }
    }

    @InEachEnvelope
    @DisplayName("5.6: what is not a voucher request in the declared format gets 400 and the cause")
    void malformed(Format format) {
        Scene scene = scene(format);
        Scene other = scene(format == Format.CMS ? Format.COSE : Format.CMS);
        Bytes good = scene.byRegistrar(scene.data());
        Scene.refused(scene.post(Bytes.EMPTY), 400, "the artifact is empty");
        Scene.refused(scene.post(Bytes.utf8(good.base64())), 400, "the artifact is not " + format.name());
        Scene.refused(scene.post(good.slice(0, good.length() / 2)), 400, "(failed check: request)");
        Scene.refused(scene.post(other.byRegistrar(other.data())), 400, "it looks like " + other.format.name());
        Scene.refused(scene.post(scene.post(good).body()), 400, "this is a voucher, not a voucher request");
        scene.refused(scene.data().without(Leaf.SERIAL_NUMBER), 400, "serial-number is missing");
        scene.refused(scene.data().with(Leaf.SERIAL_NUMBER, "9".repeat(256)), 400, "serial-number");
    }

    @InEachEnvelope
    @DisplayName("5.6: a reason repeats no control character of the request")
    void hostileText(Format format) {
        Scene scene = scene(format);
        scene.registrar = scene.certificate("a\u001b[2J\r\nb").issuedBy(scene.domainCa, KeyType.P256);
        for (VoucherData request : List.of(scene.data(), scene.data().with(Leaf.SERIAL_NUMBER, "a\u001b[2J\r\nb"))) {
            WebClient.Reply reply = scene.post(scene.byRegistrar(request));
            assertThat(reply.status()).isIn(400, 403);
            assertThat(reply.body().text()).matches("\\P{Cc}+\n");
        }
    }

    @InEachEnvelope
    @DisplayName("5.6: a request with more than 32 certificates gets 400")
    void tooManyCertificates(Format format) {
        Scene scene = scene(format);
        Cert[] many = Stream.generate(() -> TestMasa.ca("Domain CA", clock).certificate())
                .limit(32)
                .toArray(Cert[]::new);
        scene.registrar = Forgeries.carrying(scene.registrar, many);
        assertThat(scene.post(scene.byRegistrar(scene.data())).status()).isEqualTo(400);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    @DisplayName("RFC 9110 section 15.5.14: a body over 256 KiB gets 413, with a Content-Length or in chunks")
    void tooLarge(boolean chunked) {
        Map.of(Artifact.MAX_BYTES, 400, Artifact.MAX_BYTES + 1, 413).forEach((size, status) -> {
            HttpRequest.BodyPublisher body = HttpRequest.BodyPublishers.ofByteArray(new byte[size]);
            HttpRequest.Builder request =
                    good(scene(Format.CMS)).POST(chunked ? HttpRequest.BodyPublishers.fromPublisher(body) : body);
            Scene.refused(masa.send(request), status, status == 413 ? "256 KiB" : "not CMS");
        });
    }

    @Test
    @DisplayName("RFC 9110 section 15.5.14: the 413 does not wait for the body")
    void unread() throws IOException {
        assertThat(raw("POST " + VOUCHER, "Content-Type: " + Format.CMS.mediaType(), "Content-Length: 99999999999"))
                .startsWith("HTTP/1.1 413");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "/.well-known/brski/",
                "/%",
                "/%zz",
                "/%00",
                "/%ff%fe",
                "/../../masa.yaml",
                "/keys/signing.pem",
                "/%2e%2e/keys/root.pem",
                "/a{b}",
                "/a|b\\c",
                "/a?%=%&{",
                "/a;b=%",
                "//",
                "*"
            })
    @DisplayName("RFC 9110 section 15.5: an odd address gets 400 or 404, in plain text")
    void oddAddresses(String target) throws IOException {
        assertThat(raw("GET " + target)).matches("(?s)HTTP/1.1 40[04] .*").doesNotContain("text/html");
    }

    @Test
    @DisplayName("RFC 9110 section 15.5.6: another method gets 405 and the one that is allowed")
    void method() {
        WebClient.Reply reply = masa.send(HttpRequest.newBuilder(masa.url.resolve(VOUCHER)));
        Scene.refused(reply, 405, "POST");
        assertThat(reply.headers().firstValue("Allow").orElseThrow()).contains("POST");
    }

    @InEachEnvelope
    @DisplayName("5.6: damage to any signed layer gets a 4xx in plain text, or a voucher for this device and registrar")
    void mutations(Format format) {
        Scene scene = scene(format);
        Random random = new Random(8995);
        VoucherData request = scene.data();
        Bytes pledgeRequest = request.get(Leaf.PRIOR_SIGNED_VOUCHER_REQUEST).orElseThrow();
        Bytes pledgePayload = scene.pledgeData().encode(format.encoding());
        Signer registrar = Signer.registrar(scene.registrar, scene.device.chain());
        Function<Bytes, Bytes> enclosing =
                prior -> scene.byRegistrar(request.with(Leaf.PRIOR_SIGNED_VOUCHER_REQUEST, prior));
        for (int i = 0; i < 240; i++) {
            Bytes body = switch (i % 4) {
                case 0 -> damaged(scene.byRegistrar(request), random);
                case 1 -> registrar.signPayload(damaged(request.encode(format.encoding()), random), format);
                case 2 -> enclosing.apply(damaged(pledgeRequest, random));
                default ->
                    enclosing.apply(Signer.pledge(scene.device).signPayload(damaged(pledgePayload, random), format));
            };
            WebClient.Reply reply = scene.post(body);
            assertThat(reply.status()).as(body.base64()).isIn(200, 400, 403, 404);
            if (reply.status() == 200) {
                VoucherData voucher = scene.voucherIn(reply);
                assertThat(voucher.get(Leaf.NONCE)).contains(scene.nonce);
                assertThat(scene.registrar.chain()).anyMatch(voucher.pins().get(0)::matches);
            } else {
                Scene.refused(reply, reply.status(), " (failed check: ");
            }
        }
    }

    private static Bytes damaged(Bytes good, Random random) {
        int at = random.nextInt(good.length());
        Bytes head = good.slice(0, at);
        Bytes tail = good.slice(at + 1, good.length());
        return switch (random.nextInt(6)) {
            case 0 -> head;
            case 1 -> head.concat(tail);
            case 2 ->
                head.concat(Bytes.of(new byte[] {(byte) random.nextInt(256)})).concat(tail);
            default ->
                head.concat(Bytes.of(new byte[] {(byte) (good.at(at) ^ (1 << random.nextInt(8)))}))
                        .concat(tail);
        };
    }

    private HttpRequest.Builder good(Scene scene) {
        return masa.brski("requestvoucher", scene.format, scene.byRegistrar(scene.data()));
    }

    /** The head of the reply to a request that an HTTP client would refuse to send. */
    private String raw(String methodAndTarget, String... headers) throws IOException {
        SSLContext tls = Tls.trusting(masa.masa.anchors(), Optional.empty());
        try (Socket socket = tls.getSocketFactory().createSocket(masa.url.getHost(), masa.url.getPort())) {
            socket.setSoTimeout(60_000);
            String extra = Stream.of(headers).map(each -> each + "\r\n").collect(joining());
            socket.getOutputStream()
                    .write((methodAndTarget + " HTTP/1.1\r\nHost: localhost\r\n" + extra + "\r\n").getBytes(US_ASCII));
            return new BufferedReader(new InputStreamReader(socket.getInputStream(), US_ASCII))
                    .lines()
                    .takeWhile(line -> !line.isEmpty())
                    .collect(joining("\n"));
        }
    }
}
