package org.vouchsafe.voucher;

import static org.assertj.core.api.Assertions.assertThat;
import static org.vouchsafe.voucher.Samples.NONCE;
import static org.vouchsafe.voucher.Samples.NOW;
import static org.vouchsafe.voucher.Samples.REGISTRAR;
import static org.vouchsafe.voucher.Samples.REQUEST;
import static org.vouchsafe.voucher.Samples.VOUCHER;
import static org.vouchsafe.voucher.Samples.assertMalformed;

import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.data.Bytes;

class RulesTest {
    @Test
    @DisplayName("RFC 8366 section 5.3: serial-number is mandatory")
    void serialNumber() {
        assertInvalid("serial-number is missing", VOUCHER.without(Leaf.SERIAL_NUMBER));
        assertInvalid("serial-number is missing", REQUEST.without(Leaf.SERIAL_NUMBER));
    }

    @Test
    @DisplayName(
            "RFC 8366 section 5.3: created-on, assertion and a pin are always written, though its revision lets them be absent")
    void mandatoryForOlderPledges() {
        for (Leaf<?> leaf : List.of(Leaf.CREATED_ON, Leaf.ASSERTION, Leaf.PINNED_DOMAIN_CERT)) {
            assertOnlyRead(leaf + " is missing", VOUCHER.without(leaf));
        }
        assertValid(VOUCHER.without(Leaf.PINNED_DOMAIN_CERT)
                .withPin(new KeyReference.Key(REGISTRAR.key().publicKey())));
    }

    @Test
    @DisplayName("RFC 8366 section 5.3: a nonce is not written with expires-on, though its revision allows both")
    void nonceAndExpiry() {
        assertOnlyRead(
                "expires-on cannot be combined with a nonce",
                VOUCHER.with(Leaf.NONCE, NONCE).with(Leaf.EXPIRES_ON, DateTime.of(NOW)));
    }

    @Test
    @DisplayName("RFC 8366 section 5.3: last-renewal-date needs expires-on")
    void renewal() {
        VoucherData renewable = VOUCHER.with(Leaf.LAST_RENEWAL_DATE, DateTime.of(NOW));
        assertInvalid("last-renewal-date needs expires-on", renewable);
        assertValid(renewable.with(Leaf.EXPIRES_ON, DateTime.of(NOW)));
    }

    @Test
    @DisplayName("RFC 8366 section 5.3: expires-on does not exceed the pinned certificate's end")
    void outlivesPin() {
        Instant end = Samples.DOMAIN.certificate().notAfter();
        assertValid(VOUCHER.with(Leaf.EXPIRES_ON, DateTime.of(end)));
        assertInvalid("expires-on is later", VOUCHER.with(Leaf.EXPIRES_ON, DateTime.of(end.plusSeconds(1))));
    }

    @Test
    @DisplayName("RFC 8995 section 3.4: a request is not written with the leaves that mean nothing in one")
    void disregarded() {
        assertOnlyRead(
                "pinned-domain-cert is not allowed", REQUEST.with(Leaf.PINNED_DOMAIN_CERT, REGISTRAR.certificate()));
        assertOnlyRead("last-renewal-date is not allowed", REQUEST.with(Leaf.LAST_RENEWAL_DATE, DateTime.of(NOW)));
        assertOnlyRead(
                "domain-cert-revocation-checks is not allowed", REQUEST.with(Leaf.DOMAIN_CERT_REVOCATION_CHECKS, true));
    }

    @Test
    @DisplayName("RFC 8995 section 3.4: a request pins nothing")
    void requestPinsNothing() {
        assertThat(Samples.full(Structure.REQUEST).pins()).isEmpty();
    }

    @Test
    @DisplayName(
            "RFC 8366bis section 9: agent-proximity needs the registrar's certificate from a pledge, and the agent's from a registrar")
    void agentProximity() {
        VoucherData pledge = REQUEST.with(Leaf.ASSERTION, Assertion.AGENT_PROXIMITY);
        VoucherData registrar = pledge.with(Leaf.PRIOR_SIGNED_VOUCHER_REQUEST, Bytes.utf8("{}"));
        assertInvalid("agent-provided-proximity-registrar-cert is missing", pledge);
        assertInvalid("agent-sign-cert is missing", registrar);
        assertValid(pledge.with(Leaf.AGENT_PROVIDED_PROXIMITY_REGISTRAR_CERT, REGISTRAR.certificate()));
        assertValid(registrar.with(Leaf.AGENT_SIGN_CERT, REGISTRAR.chain()));
    }

    @Test
    @DisplayName(
            "RFC 8366bis sections 8 and 9: of several references to a key, the hash comes first, then the key, then the certificate")
    void preference() {
        Cert cert = REGISTRAR.certificate();
        List<KeyReference> ranked = List.of(
                new KeyReference.KeyHash(cert.key().fingerprint()),
                new KeyReference.Key(cert.key()),
                new KeyReference.Certificate(cert));
        VoucherData voucher = VOUCHER;
        VoucherData request = REQUEST;
        for (KeyReference better : List.of(ranked.get(2), ranked.get(1), ranked.get(0))) {
            voucher = voucher.withPin(better);
            request = request.withProximityRegistrar(better);
            assertThat(request.proximityRegistrar()).contains(better);
        }
        assertThat(voucher.pins())
                .isEqualTo(ranked)
                .allMatch(pin -> pin.matches(cert))
                .noneMatch(pin -> pin.matches(REGISTRAR.top()));
    }

    private static void assertValid(VoucherData data) {
        for (Encoding encoding : Encoding.values()) {
            assertThat(VoucherData.decode(data.encode(encoding), encoding)).isEqualTo(data);
        }
    }

    private static void assertOnlyRead(String cause, VoucherData data) {
        for (Encoding encoding : Encoding.values()) {
            assertMalformed(cause, () -> data.encode(encoding));
            assertThat(VoucherData.decode(data.encodeUnchecked(encoding), encoding))
                    .isEqualTo(data);
        }
    }

    private static void assertInvalid(String cause, VoucherData data) {
        for (Encoding encoding : Encoding.values()) {
            assertMalformed(cause, () -> data.encode(encoding));
            assertMalformed(cause, () -> VoucherData.decode(data.encodeUnchecked(encoding), encoding));
        }
    }
}
