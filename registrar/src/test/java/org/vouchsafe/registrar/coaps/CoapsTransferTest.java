package org.vouchsafe.registrar.coaps;

import static org.assertj.core.api.Assertions.assertThat;
import static org.vouchsafe.registrar.coaps.Coaps.assertCode;
import static org.vouchsafe.registrar.coaps.Coaps.content;

import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.eclipse.californium.core.coap.CoAP;
import org.eclipse.californium.core.coap.MessageObserverAdapter;
import org.eclipse.californium.core.coap.Request;
import org.eclipse.californium.core.coap.Response;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.vouchsafe.coap.Dtls;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.registrar.Certificates;
import org.vouchsafe.registrar.Site;
import org.vouchsafe.testing.MockServer;
import org.vouchsafe.voucher.Artifact;

@DisplayName("The registrar's CoAP transfers")
class CoapsTransferTest extends WithCoaps {
    /** Block sizes as CoAP writes them: 64 and 512 bytes. */
    private static final int SMALL = 2;

    private static final int LARGE = 5;

    @Test
    @DisplayName("RFC 9148 4.6: a request and its response both go in blocks of the pledge's size")
    void blocksBothWays() throws IOException {
        Bytes body = signedRequest();
        try (Coaps raw = Coaps.blockByBlock(device.idevid(), site, 0)) {
            int last = (body.length() - 1) / 64;
            for (int number = 0; number < last; number++) {
                assertCode(raw.send(block("brski/rv", 836, body, SMALL, number)), "2.31", "");
            }
            Request end = block("brski/rv", 836, body, SMALL, last);
            end.getOptions().setBlock2(SMALL, false, 0);
            Response response = raw.send(end);
            Bytes voucher = content(response, "2.04", 836);
            for (int number = 1; response.getOptions().getBlock2().isM(); number++) {
                assertThat(response.getPayloadSize()).isEqualTo(64);
                Request next = Coaps.post("brski/rv", 836, Bytes.EMPTY);
                next.getOptions().setBlock2(SMALL, false, number);
                response = raw.send(next);
                voucher = voucher.concat(Bytes.of(response.getPayload()));
            }

            assertThat(Artifact.read(voucher).data().serialNumber()).isEqualTo(device.serial());
            assertThat(acme.server.calls("requestvoucher")).hasSize(1);
        }
    }

    @Test
    @DisplayName("RFC 7959 2.9.3: a transfer gets 4.13 once it is too large, or says that it will be")
    void oversized() throws IOException {
        Bytes body = Bytes.random(2 * Dtls.MAX_REQUEST_BYTES);
        try (Coaps raw = Coaps.blockByBlock(device.idevid(), site, 0)) {
            int fitting = Dtls.MAX_REQUEST_BYTES / 512;
            for (int number = 0; number < fitting; number++) {
                assertCode(raw.send(block("brski/rv", 836, body, LARGE, number)), "2.31", "");
            }
            Request announced = block("brski/rv", 836, body, LARGE, 0);
            announced.getOptions().setSize1(body.length());

            assertCode(raw.send(block("brski/rv", 836, body, LARGE, fitting)), "4.13", "");
            assertCode(raw.send(announced), "4.13", "");
        }
    }

    @Test
    @DisplayName("RFC 7959 2.9.2: another DTLS peer at the same address cannot finish a pledge's transfer")
    void takenOver() throws IOException {
        device.imprint();
        Bytes csr = Certificates.csr(device.subject());
        int port;
        try (Coaps own = Coaps.blockByBlock(device.idevid(), site, 0)) {
            port = own.port();
            assertCode(own.send(block("est/sen", 286, csr, SMALL, 0)), "2.31", "");
        }

        try (Coaps other = Coaps.blockByBlock(acme.mint(), site, port)) {
            assertThat(IntStream.rangeClosed(1, (csr.length() - 1) / 64)
                            .mapToObj(number -> other.send(block("est/sen", 286, csr, SMALL, number))
                                    .getCode()
                                    .text))
                    .containsOnly("4.08");
        }
        assertThat(site.state(device)).isEqualTo("admitted");
    }

    @Test
    @DisplayName("RFC 9148 4.7: while the MASA is slow the request is acknowledged, and the voucher follows by itself")
    void separateResponse() throws IOException {
        CompletableFuture<Boolean> acknowledged = new CompletableFuture<>();
        acme.stall(new CompletableFuture<>(), acknowledged);
        Request request = voucherRequest();
        request.addMessageObserver(new MessageObserverAdapter() {
            @Override
            public void onAcknowledgement() {
                acknowledged.complete(true);
            }
        });

        try (Coaps raw = Coaps.blockByBlock(device.idevid(), site, 0)) {
            Response response = raw.send(request);

            content(response, "2.04", 836);
            assertThat(response.getType()).isEqualTo(CoAP.Type.CON);
        }
    }

    @Test
    @DisplayName("RFC 9148 4.7: \"not yet\" is 5.03 with Max-Age, and the same request succeeds later")
    void notYet() {
        acme.server.on("requestauditlog", call -> MockServer.text(503, "busy"));
        device.imprint();

        Response deferred = client.send(enrollment());
        acme.reset();

        assertCode(deferred, "5.03", "audit log");
        assertThat(deferred.getOptions().getMaxAge()).isEqualTo(5);
        assertCode(client.send(enrollment()), "2.04", "");
    }

    @Test
    @DisplayName("RFC 8516 3: a client over its rate gets 4.29 with Max-Age")
    void rate(@TempDir Path own) throws IOException {
        try (Site strict = new Site(own, settings() + "limits: {exempt: [], requests-per-second: 1, burst: 1}\n");
                Coaps eager = Coaps.as(device.idevid(), strict)) {
            Response refused = Stream.generate(() -> eager.send(Coaps.get("est/att")))
                    .limit(100)
                    .filter(Response::isError)
                    .findFirst()
                    .orElseThrow();

            assertCode(refused, "4.29", "too many");
            assertThat(refused.getOptions().hasMaxAge()).isTrue();
        }
    }

    @Test
    @DisplayName("cBRSKI 6.1.2.1, 6.3: TLS_ECDHE_ECDSA_WITH_AES_128_CCM_8 is served, under any server name")
    void mandatorySuite() {
        Response response = client.send(Coaps.get("est/att"));

        assertThat(response.getSourceContext().entries().values()).contains("TLS_ECDHE_ECDSA_WITH_AES_128_CCM_8");
        assertThat(Dtls.senderOf(response)).startsWith(site.certificate());
    }

    @Test
    @DisplayName("cBRSKI 6.1.3: a client without a certificate gets no session")
    void anonymous() throws IOException {
        Request request = Coaps.get("est/crts");
        try (Coaps nobody = Coaps.anonymous(site)) {
            assertThat(nobody.attempt(request)).isEmpty();
            assertThat(request.getSendError()).hasMessageContaining("alert");
        }
    }

    private static Request block(String path, int format, Bytes body, int sizeExponent, int number) {
        int size = 16 << sizeExponent;
        int end = Math.min(body.length(), (number + 1) * size);
        Request request = Coaps.post(path, format, body.slice(number * size, end));
        request.getOptions().setBlock1(sizeExponent, end < body.length(), number);
        return request;
    }
}
