package org.vouchsafe.registrar.onboarding;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Instant;
import java.util.Optional;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.registrar.Certificates;
import org.vouchsafe.registrar.Device;
import org.vouchsafe.registrar.Maker;
import org.vouchsafe.registrar.ca.CertificateRequest;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.DateTime;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.Signer;
import org.vouchsafe.voucher.prm.EnrollRequest;
import org.vouchsafe.voucher.prm.Signed;

@DisplayName("What a registrar stores has a limit")
class StoredSizesTest extends WithAgent {
    private final Bytes largeCsr = Certificates.csr(Name.of("x".repeat(CertificateRequest.MAX_BYTES)));

    @Test
    @DisplayName("a certification request, from a pledge or through an agent")
    void certificationRequest() {
        ask(client, request(agent));
        Bytes carried = EnrollRequest.sign(largeCsr, DateTime.of(Instant.now()), device.idevid());
        assertReply(client.post("brski/requestenroll", Signed.MEDIA_TYPE, carried), 400, "larger than 32 KiB");
        assertThat(device.client().est("simpleenroll", largeCsr).status()).isEqualTo(413);
        assertThat(enroll(device.idevid()).status()).isEqualTo(200);
    }

    @Test
    @DisplayName("an agent's own certification request")
    void agent() {
        assertThatThrownBy(() -> site.api()
                        .at("agents")
                        .send("POST", new JsonBuilder().put("name", "large").put("csr", largeCsr)))
                .hasMessageContaining("larger than 32 KiB");
    }

    @Test
    @DisplayName("the registrar's voucher request, which grows around the pledge's")
    void voucherRequest() {
        String payload = device.request().encode(Format.CMS.encoding()).text() + " ".repeat(200_000);
        Bytes request = Signer.pledge(device.idevid()).signPayload(Bytes.utf8(payload), Format.CMS);
        assertReply(device.send(request, Format.CMS), 400, "exceeds 256 KiB");
        assertThat(acme.server.calls()).isEmpty();
        assertThat(site.reason(device)).contains("too large");
    }

    @Test
    @DisplayName("a loaded voucher")
    void loadedVoucher() {
        String payload = Maker.voucher(device.serial())
                        .with(Leaf.PINNED_DOMAIN_CERT, site.certificate())
                        .encodeUnchecked(Format.CMS.encoding())
                        .text()
                + " ".repeat(Artifact.MAX_BYTES);
        Bytes voucher = Signer.masa(acme.maker.signer, false).signPayload(Bytes.utf8(payload), Format.CMS);
        assertThatThrownBy(() -> site.load(Optional.of("acme"), voucher)).hasMessageContaining("larger than 256 KiB");
    }

    @Test
    @DisplayName("a serial number, listed or in an IDevID, and what a pledge gives as its reason")
    void texts() {
        String serial = "9".repeat(256);
        assertThatThrownBy(() -> site.list(serial, Optional.empty())).hasMessageContaining("more than 255");
        assertReply(device(acme.mint(serial)).client().report("voucher_status", Device.SUCCESS), 404, "not trusted");
        device.ask();
        device.client().report("voucher_status", Device.FAILURE.replace("cheese", "x".repeat(5000)));
        assertThat(site.reason(device)).startsWith("the pledge reported").hasSizeLessThanOrEqualTo(1000);
    }
}
