package org.vouchsafe.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Csr;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.SigningKey;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.kit.Testbed;
import org.vouchsafe.testing.Outside;
import org.vouchsafe.testing.ProgramRun;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Assertion;
import org.vouchsafe.voucher.Encoding;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.Nonce;
import org.vouchsafe.voucher.Signer;
import org.vouchsafe.voucher.VoucherData;
import org.vouchsafe.voucher.message.StatusReport;

/** Our registrar and our join proxy, as a CoAP client that shares no code with them sees them. */
class LibcoapPledgeTest {
    @TempDir
    Path folder;

    @Test
    void coapClientGetsAVoucherAndAnLdevidThroughTheJoinProxy() throws IOException {
        String program = Outside.program("coap-client-openssl");
        try (Testbed testbed = Testbed.start();
                MasaProcess proxy = new MasaProcess(
                        MasaProcess.LAUNCHER,
                        folder,
                        "registrar",
                        "proxy",
                        "--registrar",
                        testbed.coapsUrl().toString(),
                        "--discovery-port",
                        "0")) {
            Credential idevid = testbed.factory().mint("LIBCOAP-1", KeyType.P256, Optional.empty());
            KeyFiles.write(idevid.withoutRoot(), folder.resolve("idevid.pem"), folder.resolve("idevid.key"));
            Path tls = testbed.registrarFolder().resolve("keys/tls.pem");
            VoucherData request = VoucherData.request("LIBCOAP-1")
                    .with(Leaf.ASSERTION, Assertion.PROXIMITY)
                    .with(Leaf.NONCE, Nonce.random())
                    .with(
                            Leaf.PROXIMITY_REGISTRAR_CERT,
                            KeyFiles.credential(tls, tls).certificate());
            SigningKey key = SigningKey.generate(KeyType.P256);
            String base = proxy.url() + "/.well-known/";

            Artifact voucher = Artifact.read(
                    post(program, base + "brski/rv", 836, Signer.pledge(idevid).sign(request, Format.COSE)));
            post(program, base + "brski/vs", 60, StatusReport.success().encode(Encoding.CBOR));
            Cert ldevid = Cert.parse(post(
                    program,
                    base + "est/sen",
                    286,
                    Csr.create(idevid.certificate().subject(), key)));

            assertThat(voucher.verify(testbed.masaAnchors(), Optional.of(Instant.now()))
                            .isAnchored())
                    .isTrue();
            assertThat(voucher.data().get(Leaf.NONCE)).isEqualTo(request.get(Leaf.NONCE));
            assertThat(ldevid.key()).isEqualTo(key.publicKey());
            assertThat(ldevid.isSignedBy(testbed.domainCa())).isTrue();
            assertThat(proxy.stop()).isZero();
        }
    }

    /** In blocks of 128 bytes, and trusting the server provisionally. */
    private Bytes post(String program, String url, int format, Bytes body) throws IOException {
        Path request = Files.write(folder.resolve("request"), body.toArray());
        Path reply = Files.write(folder.resolve("reply"), new byte[0]);
        ProgramRun run = ProgramRun.of(
                        folder,
                        program,
                        "-m",
                        "post",
                        "-t",
                        String.valueOf(format),
                        "-b",
                        "128",
                        "-f",
                        request.toString(),
                        "-o",
                        reply.toString(),
                        "-c",
                        "idevid.pem",
                        "-j",
                        "idevid.key",
                        "-n",
                        url)
                .succeeded();
        assertThat(run.out() + run.err()).doesNotContainPattern("(?m)^[45]\\.\\d\\d");
        return Bytes.of(Files.readAllBytes(reply));
    }
}
