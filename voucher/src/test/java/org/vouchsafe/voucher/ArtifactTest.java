package org.vouchsafe.voucher;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.vouchsafe.voucher.Samples.DOMAIN;
import static org.vouchsafe.voucher.Samples.MASA;
import static org.vouchsafe.voucher.Samples.NOW;
import static org.vouchsafe.voucher.Samples.PLEDGE;
import static org.vouchsafe.voucher.Samples.REGISTRAR;
import static org.vouchsafe.voucher.Samples.REQUEST;
import static org.vouchsafe.voucher.Samples.VENDOR;
import static org.vouchsafe.voucher.Samples.VOUCHER;
import static org.vouchsafe.voucher.Samples.assertMalformed;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.envelope.Cms;
import org.vouchsafe.crypto.envelope.Cose;
import org.vouchsafe.crypto.envelope.Jws;

class ArtifactTest {
    private static final Signer SIGNER = Signer.masa(MASA, false);

    @ParameterizedTest
    @EnumSource
    @DisplayName(
            "RFC 8995 section 5.6.1: a voucher verifies under the manufacturer's anchor, in its time, and under no other")
    void voucher(Format format) {
        Artifact artifact = Artifact.read(SIGNER.sign(VOUCHER, format));
        assertThat(artifact.format()).isEqualTo(format);
        assertThat(artifact.kind()).isEqualTo(Artifact.Kind.VOUCHER);
        assertThat(artifact.data()).isEqualTo(VOUCHER);
        assertThat(artifact.verify(VENDOR.chain(), Optional.of(NOW)).certificates())
                .isEqualTo(MASA.chain());
        assertThatThrownBy(() -> artifact.verify(DOMAIN.chain(), Optional.empty()))
                .isInstanceOf(VerificationException.class)
                .hasMessageContaining("does not chain to a trusted CA");
        assertThatThrownBy(() -> artifact.verify(VENDOR.chain(), Optional.of(Instant.EPOCH)))
                .isInstanceOf(VerificationException.class)
                .hasMessageContaining("not valid before");
    }

    @ParameterizedTest
    @EnumSource
    @DisplayName(
            "RFC 8995 section 5.6.1: carrying the manufacturer's certificates does not make a stranger's signature good")
    void forged(Format format) {
        Artifact artifact = Artifact.read(
                Signer.masa(new Credential(DOMAIN.key(), MASA.chain()), false).sign(VOUCHER, format));
        assertThatThrownBy(() -> artifact.verify(VENDOR.chain(), Optional.empty()))
                .isInstanceOf(VerificationException.class)
                .hasMessageContaining("does not verify");
    }

    @ParameterizedTest
    @EnumSource
    @DisplayName("RFC 8995 section 5.5: a registrar's request carries its chain, and the pledge's request whole")
    void requests(Format format) {
        Bytes prior = Signer.pledge(PLEDGE)
                .sign(REQUEST.with(Leaf.PROXIMITY_REGISTRAR_CERT, REGISTRAR.certificate()), format);
        Artifact request = Artifact.read(Signer.registrar(REGISTRAR, PLEDGE.chain())
                .sign(REQUEST.with(Leaf.PRIOR_SIGNED_VOUCHER_REQUEST, prior), format));
        assertThat(request.kind()).isEqualTo(Artifact.Kind.REGISTRAR_REQUEST);
        assertThat(request.seal().carried()).containsAll(REGISTRAR.chain());
        assertThat(request.verify(DOMAIN.chain(), Optional.of(NOW)).leaf()).isEqualTo(REGISTRAR.certificate());
        Artifact inner = Artifact.read(
                request.data().get(Leaf.PRIOR_SIGNED_VOUCHER_REQUEST).orElseThrow());
        assertThat(inner.kind()).isEqualTo(Artifact.Kind.PLEDGE_REQUEST);
        assertThat(inner.seal().verify(request.seal().carried())).isEqualTo(PLEDGE.certificate());
    }

    @ParameterizedTest
    @EnumSource
    @DisplayName("A registrar's signature names its certificate, so that no other for the same key can stand in")
    void registrarIsBound(Format format) {
        Cert twin =
                Samples.named("Registrar").registrar().certify(REGISTRAR.key().publicKey(), VENDOR);
        assertThat(Artifact.read(Signer.registrar(REGISTRAR, List.of(twin)).sign(REQUEST, format))
                        .seal()
                        .candidates(List.of(twin)))
                .containsExactly(REGISTRAR.certificate());
    }

    @Test
    @DisplayName("cBRSKI sections 9.2.2 and 9.2.3: a pledge sends no certificate, and gets only those that it needs")
    void coseCertificates() {
        assertThat(Artifact.read(Signer.pledge(PLEDGE).sign(REQUEST, Format.COSE))
                        .seal()
                        .carried())
                .isEmpty();
        assertThat(relayed(SIGNER).seal().carried()).containsExactly(MASA.certificate());
        assertThat(relayed(Signer.masa(MASA, true)).seal().carried()).isEmpty();
        assertThat(relayed(Signer.masa(VENDOR, false))
                        .verify(VENDOR.chain(), Optional.empty())
                        .certificates())
                .isEqualTo(VENDOR.chain());
    }

    @Test
    @DisplayName("RFC 8366 section 5.4: eContentType is id-ct-animaJSONVoucher; id-data is read too, and nothing else")
    void contentType() {
        Bytes payload = VOUCHER.encode(Encoding.JSON);
        assertThat(Artifact.read(SIGNER.sign(VOUCHER, Format.CMS)).envelope().contentType())
                .contains("1.2.840.113549.1.9.16.1.40");
        assertThat(Artifact.read(Cms.sign(payload, "1.2.840.113549.1.7.1", MASA, false))
                        .data())
                .isEqualTo(VOUCHER);
        assertMalformed("eContentType is \"1.2.3\"", () -> Artifact.read(Cms.sign(payload, "1.2.3", MASA, false)));
    }

    @Test
    @DisplayName("RFC 7515 section 4.1.9: typ is voucher-jws+json, in any case and with or without application/")
    void type() {
        Bytes payload = VOUCHER.encode(Encoding.JSON);
        assertThat(Artifact.read(SIGNER.sign(VOUCHER, Format.JWS)).envelope().contentType())
                .contains("voucher-jws+json");
        assertThat(Artifact.read(Jws.sign(payload, "Application/Voucher-JWS+json", MASA))
                        .data())
                .isEqualTo(VOUCHER);
        assertMalformed("typ is \"JWT\"", () -> Artifact.read(Jws.sign(payload, "JWT", MASA)));
    }

    @ParameterizedTest
    @EnumSource
    @DisplayName("Data that breaks the schema is not signed, and is read only on request")
    void faults(Format format) {
        VoucherData bad = VOUCHER.without(Leaf.SERIAL_NUMBER);
        Bytes signed = SIGNER.signPayload(bad.encodeUnchecked(format.encoding()), format);
        assertMalformed("serial-number is missing", () -> SIGNER.sign(bad, format));
        assertMalformed("serial-number is missing", () -> Artifact.read(signed, format));
        assertThat(Artifact.readDespiteFaults(signed).faults()).containsExactly("serial-number is missing");
    }

    @Test
    @DisplayName("RFC 8995 section 5.2: a body is raw, of the declared format, and of a bounded size")
    void wrongBody() {
        Bytes cms = SIGNER.sign(VOUCHER, Format.CMS);
        assertMalformed("looks like CMS", () -> Artifact.read(cms, Format.COSE));
        assertMalformed("base64 is not accepted", () -> Artifact.read(Bytes.utf8(cms.base64()), Format.CMS));
        assertMalformed("empty", () -> Artifact.read(Bytes.EMPTY));
        assertMalformed(
                "larger than 256 KiB",
                () -> Artifact.read(SIGNER.sign(
                        VOUCHER.with(Leaf.MANUFACTURER_PROPRIETARY, Bytes.random(Artifact.MAX_BYTES)), Format.COSE)));
    }

    @ParameterizedTest
    @CsvSource({
        "application/voucher-cms+json,CMS",
        "Application/Voucher-JWS+JSON ; charset=utf-8,JWS",
        "application/voucher+cose,COSE",
        "application/voucher-cose+cbor,COSE",
        "application/json,",
        "'',"
    })
    @DisplayName("RFC 9110 section 8.3.1: a media type names its format whatever its case and parameters")
    void mediaTypes(String contentType, Format format) {
        assertThat(Format.ofMediaType(contentType)).isEqualTo(Optional.ofNullable(format));
    }

    private static Artifact relayed(Signer masa) {
        return Artifact.read(Cose.withoutUnprotectedCertificates(masa.sign(VOUCHER, Format.COSE)));
    }
}
