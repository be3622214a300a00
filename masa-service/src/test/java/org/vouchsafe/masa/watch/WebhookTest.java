package org.vouchsafe.masa.watch;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.masa.Masa;
import org.vouchsafe.masa.TestMasa;
import org.vouchsafe.server.http.Endpoint;
import org.vouchsafe.testing.TestClock;
import org.vouchsafe.voucher.Format;

class WebhookTest {
    private static final String SECRET = "a secret that is long enough";

    @TempDir
    Path folder;

    @Test
    void anIncidentIsPostedWithASignatureOverItsTimeAndBody() throws Exception {
        record Post(String signature, byte[] body) {}
        BlockingQueue<Post> posts = new LinkedBlockingQueue<>();
        HttpServer receiver = HttpServer.create(new InetSocketAddress(Endpoint.LOOPBACK, 0), 0);
        receiver.createContext("/", exchange -> {
            posts.add(new Post(
                    exchange.getRequestHeaders().getFirst("Vouchsafe-Signature"),
                    exchange.getRequestBody().readAllBytes()));
            exchange.sendResponseHeaders(204, -1);
        });
        receiver.start();
        try (TestMasa masa = start("http://127.0.0.1:" + receiver.getAddress().getPort() + "/hook-path", SECRET)) {
            IntStream.range(0, RefusalWatch.BURST)
                    .forEach(each -> masa.send(masa.brski("requestvoucher", Format.CMS, Bytes.utf8("noise"))));

            Post post = posts.poll(1, TimeUnit.MINUTES);

            long time = masa.clock.instant().getEpochSecond();
            Mac mac = Mac.getInstance("HmacSHA256");
            mac.init(new SecretKeySpec(SECRET.getBytes(UTF_8), "HmacSHA256"));
            mac.update((time + ".").getBytes(UTF_8));
            assertThat(post.signature)
                    .isEqualTo("t=" + time + ",v1="
                            + Bytes.of(mac.doFinal(post.body)).hex());
            assertThat(new String(post.body, UTF_8))
                    .contains("\"category\":\"refusal-burst\"", "\"status\":\"raised\"");
            assertThat(Json.write(masa.masa.api().at("settings").get()).text()).doesNotContain("hook-path", SECRET);
        } finally {
            receiver.stop(0);
        }
    }

    @Test
    void aWebhookWithoutAGoodSecretStopsTheStart() {
        assertThatThrownBy(() -> start("http://127.0.0.1:1/", "short")).hasMessageContaining("16 characters");
    }

    private TestMasa start(String url, String secret) throws IOException {
        Files.writeString(folder.resolve("secret"), secret + "\n");
        Files.writeString(folder.resolve(Masa.SETTINGS), "webhook: {url: '" + url + "', secret-file: secret}");
        return new TestMasa(folder, new TestClock());
    }
}
