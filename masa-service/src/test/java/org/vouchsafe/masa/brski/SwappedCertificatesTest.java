package org.vouchsafe.masa.brski;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.envelope.Cose;
import org.vouchsafe.masa.BackOffice;
import org.vouchsafe.masa.Scene;
import org.vouchsafe.masa.TestMasa;
import org.vouchsafe.voucher.Encoding;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.KeyReference;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.VoucherData;

@DisplayName(
        "RFC 8995 section 5.5.2: a relay that swaps the unsigned certificates of a request for a device with no owner")
class SwappedCertificatesTest extends BackOffice {
    @Test
    @DisplayName(
            "does not get its own CA pinned, where the pledge names a bare key and the registrar signs no certificate")
    void bareKey() {
        Scene scene = new Scene(masa, maker, Format.COSE);
        Credential recertified =
                scene.certificate("Registrar").registrar().issuedBy(TestMasa.ca("Relay", clock), scene.registrar.key());
        assertThat(pinFor(scene, recertified, false).fingerprint())
                .isEqualTo(scene.registrar.certificate().key().fingerprint());
        assertThat(pinFor(scene, scene.registrar, true))
                .isEqualTo(new KeyReference.Certificate(scene.domainCa.certificate()));
    }

    @Test
    @DisplayName("does not get its own root pinned under top-ca, by certifying the domain's CA")
    void crossCertificate() {
        Scene scene = new Scene(masa, product("pin", "top-ca").ca(), Format.COSE);
        Credential relay = TestMasa.ca("Relay", clock);
        Cert crossed = new CertBuilder(scene.domainCa.certificate().subject(), clock.instant())
                .ca()
                .certify(scene.domainCa.certificate().key(), relay);
        Credential swapped = new Credential(
                scene.registrar.key(), List.of(scene.registrar.certificate(), crossed, relay.certificate()));
        assertThat(pinFor(scene, swapped, true).fingerprint())
                .isEqualTo(scene.domainCa.certificate().key().fingerprint());
    }

    private static KeyReference pinFor(Scene scene, Credential carried, boolean signsItsCertificate) {
        VoucherData data = scene.around(scene.pledgeData()
                .without(Leaf.PROXIMITY_REGISTRAR_CERT)
                .with(
                        Leaf.PROXIMITY_REGISTRAR_PUBK,
                        scene.registrar.certificate().key()));
        List<Cert> bag = Stream.concat(carried.chain().stream(), Stream.of(scene.device.certificate()))
                .toList();
        Bytes request =
                Cose.sign(data.encode(Encoding.CBOR), carried, new Cose.Headers(bag, List.of(), signsItsCertificate));
        return scene.voucherIn(scene.post(request)).pins().get(0);
    }
}
