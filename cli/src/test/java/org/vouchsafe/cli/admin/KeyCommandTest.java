package org.vouchsafe.cli.admin;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.Tls;
import org.vouchsafe.masa.MasaKeys;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.testing.Crowd;
import org.vouchsafe.testing.Eventually;
import org.vouchsafe.testing.Outside;
import org.vouchsafe.testing.ProgramRun;
import org.vouchsafe.voucher.Artifact;

@DisplayName("masa key rotate")
class KeyCommandTest extends WithSale {
    @Test
    @DisplayName("fails no request under load, takes the root from wherever it is kept, and old vouchers still verify")
    void underLoad() throws IOException {
        Files.move(file("masa/keys/root.pem"), file("root.pem"));
        masa.close();
        masa = open();
        url = masa.listen();
        ApiClient api = remote();
        Artifact old = order(api);
        Cert tls = presented();
        Crowd<Artifact> crowd = new Crowd<>(2, () -> order(api));
        try (crowd) {
            fails("key rotate", 2, "--root");
            done("key rotate --root @root.pem");
            done("key rotate --tls --host masa.example --root @root.pem");
            crowd.awaitMore(5);
        }
        assertThat(crowd.failures()).isEmpty();
        assertThat(presented()).isNotEqualTo(tls);
        assertThat(presented().hosts()).contains("masa.example", "localhost");
        assertThat(signerOf(order(remote())).pem())
                .isEqualTo(done("key certificate signing"))
                .isNotEqualTo(signerOf(old).pem());
    }

    @Test
    @DisplayName("a voucher from before it is renewed under the new key")
    void renewal() {
        Artifact old = order(masa.api());
        done("key rotate");
        done("voucher renew A1 --owner acme --out @out");
        Artifact renewed = Artifact.read(LocalFiles.read(file("out/A1.vcj"), Artifact.MAX_BYTES));
        assertThat(renewed.data().pins()).isEqualTo(old.data().pins());
        assertThat(signerOf(renewed)).isNotEqualTo(signerOf(old));
    }

    @Test
    @DisplayName(
            "refuses another root, to strand pledges that hold the signer itself, and to swap an encrypted key for a plain one")
    void refusals() throws IOException {
        String before = done("key certificate signing");
        KeyFiles.write(domain, file("other.pem"));
        fails("key rotate --root @other.pem", 2, "peers would not trust");
        masa.api().at("products", "tiny").send("PATCH", new JsonBuilder().put("pledge-knows-signer", true));
        fails("key rotate", 1, "have the current signing certificate built in");
        String locked = ProgramRun.of(
                        folder,
                        Outside.program("openssl"),
                        "pkcs8",
                        "-topk8",
                        "-in",
                        "masa/keys/signing.pem",
                        "-passout",
                        "pass:sesame")
                .succeeded()
                .out();
        Files.writeString(file("masa/keys/signing.pem"), locked + before);
        fails("key rotate --force", 1, "is encrypted");
        assertThat(done("key certificate signing")).isEqualTo(before);
    }

    @Test
    @DisplayName(
            "a TLS certificate that is put in place by hand is served without a restart, and its near end is shown")
    void byHand() {
        Path root = file("masa/keys/root.pem");
        Credential ending = MasaKeys.tls(
                KeyFiles.credential(root, root),
                List.of("127.0.0.1"),
                Instant.now().minus(Duration.ofDays(800)));
        assertThat(column("key list", "expires-soon")).containsExactly("false", "false");
        KeyFiles.write(ending, file("masa/keys/tls.pem"));
        Eventually.holds("it is served", () -> presented().equals(ending.certificate()));
        assertThat(masa.api().at("keys").all().map(key -> JsonMembers.text(key, "expires-soon")))
                .containsExactly("false", "true");
    }

    private Cert signerOf(Artifact voucher) {
        return voucher.verify(masa.anchors(), Optional.of(Instant.now())).leaf();
    }

    private Cert presented() {
        try (SSLSocket socket = (SSLSocket) Tls.trusting(masa.anchors(), Optional.empty())
                .getSocketFactory()
                .createSocket(url.getHost(), url.getPort())) {
            return Tls.peerChain(socket.getSession()).get(0);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
