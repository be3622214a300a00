package org.vouchsafe.registrar.onboarding;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigInteger;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Csr;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.SigningKey;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.registrar.Certificates;
import org.vouchsafe.registrar.Client;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.voucher.DateTime;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Signer;
import org.vouchsafe.voucher.prm.EnrollRequest;
import org.vouchsafe.voucher.prm.Signed;
import org.vouchsafe.voucher.prm.SignedStatus;

@DisplayName("An agent that repeats what it has carried")
class ReplayTest extends WithAgent {
    private Bytes voucherRequest;
    private Bytes enrollRequest;
    private SigningKey key;

    @BeforeEach
    void collect() {
        key = SigningKey.generate(KeyType.P256);
        voucherRequest = Signer.pledge(device.idevid()).sign(request(agent), Format.JWS);
        enrollRequest =
                EnrollRequest.sign(Csr.create(device.subject(), key), DateTime.of(Instant.now()), device.idevid());
    }

    @Test
    @DisplayName("gets the same certificate while the attempt is under way, and nothing once it has ended")
    void sameAttempt() {
        Credential ldevid = submit();
        assertThat(submit().certificate()).isEqualTo(ldevid.certificate());
        assertReply(report(client, SignedStatus.ENROLLMENT, true, ldevid), 200, "");

        assertReply(sendVoucherRequest(), 403, "has already been used");
        assertReply(sendEnrollRequest(), 403, "recently accepted");
        assertThat(site.state(device)).isEqualTo("onboarded");
    }

    @Test
    @DisplayName("gets no voucher for a revoked device, and no certificate for its old key in a later attempt")
    void laterAttempt() {
        submit();
        site.api().at("pledges", device.serial(), "revoke").send("POST", new JsonBuilder().put("reason", "superseded"));
        assertReply(sendVoucherRequest(), 403, "has already been used");

        assertReply(ask(client, request(agent)), 200, "");
        assertReply(sendEnrollRequest(), 403, "has already been used");
    }

    @Test
    @DisplayName("cannot have a later LDevID revoked with an old failure, even with its signature changed")
    void oldFailure() {
        submit();
        Bytes failure = SignedStatus.ENROLLMENT.sign(Optional.of("out of cheese"), "details", device.idevid());
        assertReply(client.post("brski/enrollstatus", Signed.MEDIA_TYPE, failure), 200, "");
        Credential later = ldevid();

        for (Bytes copy : List.of(failure, withNegatedS(failure))) {
            assertReply(client.post("brski/enrollstatus", Signed.MEDIA_TYPE, copy), 403, "already submitted");
        }
        assertThat(site.crl().lists(later.certificate())).isFalse();
    }

    @Test
    @DisplayName("is on the CRL once it is revoked, and its certificate is no LDevID")
    void revokedAgent() {
        Credential other = site.agent("other", "1d");
        assertReply(reenroll(other), 403, "valid LDevID");

        site.api().at("agents", "other").send("DELETE", new JsonBuilder());
        assertThat(site.crl().lists(other.certificate())).isTrue();
    }

    @Test
    @DisplayName("is refused once its certificate alone is revoked")
    void revokedCertificate() {
        Credential other = site.agent("third", "1d");
        site.api()
                .at("certificates", other.certificate().number().toString(16), "revoke")
                .send("POST", new JsonBuilder());

        assertReply(Client.as(other, site).get("brski/wrappedcacerts"), 403, "revoked");
    }

    private Credential submit() {
        assertReply(sendVoucherRequest(), 200, "");
        return new Credential(key, Certificates.in(sendEnrollRequest()));
    }

    private WebClient.Reply sendVoucherRequest() {
        return client.post("brski/requestvoucher", Format.JWS.mediaType(), voucherRequest);
    }

    private WebClient.Reply sendEnrollRequest() {
        return client.post("brski/requestenroll", Signed.MEDIA_TYPE, enrollRequest);
    }

    private static Bytes withNegatedS(Bytes jws) {
        String old = jws.text().replaceFirst("(?s).*\"signature\":\\s*\"([^\"]+)\".*", "$1");
        Bytes signature = Bytes.fromBase64(old);
        BigInteger order = new BigInteger("ffffffff00000000ffffffffffffffffbce6faada7179e84f3b9cac2fc632551", 16);
        BigInteger s = order.subtract(new BigInteger(1, signature.slice(32, 64).toArray()));
        return Bytes.utf8(jws.text()
                .replace(
                        old,
                        signature
                                .slice(0, 32)
                                .concat(Bytes.fromHex("%064x".formatted(s)))
                                .base64Url()));
    }
}
