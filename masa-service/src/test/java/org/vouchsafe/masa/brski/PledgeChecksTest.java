package org.vouchsafe.masa.brski;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.SigningKey;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.masa.InEachEnvelope;
import org.vouchsafe.masa.Scene;
import org.vouchsafe.masa.TestMasa;
import org.vouchsafe.masa.WithLiveMasa;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Assertion;
import org.vouchsafe.voucher.DateTime;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.Nonce;
import org.vouchsafe.voucher.VoucherData;

@DisplayName("RFC 8995 section 5.5.5: the MASA verifies the pledge's request, and which device made it")
class PledgeChecksTest extends WithLiveMasa {
    @InEachEnvelope
    @DisplayName("5.6: a sound request gets a voucher in its own format, with these leaves and no others")
    void sound(Format format) {
        Scene scene = scene(format);
        WebClient.Reply reply = scene.post(scene.byRegistrar(scene.data()));
        Credential pinned = format == Format.COSE ? scene.domainCa : scene.registrar;
        assertThat(scene.voucherIn(reply).fields())
                .isEqualTo(VoucherData.voucher(scene.serial)
                        .with(Leaf.CREATED_ON, DateTime.of(clock.instant()))
                        .with(Leaf.ASSERTION, Assertion.PROXIMITY)
                        .with(Leaf.NONCE, scene.nonce)
                        .with(Leaf.PINNED_DOMAIN_CERT, pinned.certificate())
                        .fields());
        assertThat(reply.headers().firstValue("Content-Type")).contains(format.mediaType());
        assertThat(Artifact.read(reply.body()).format()).isEqualTo(format);
    }

    @InEachEnvelope
    @DisplayName("5.5.5: the pledge's signature is by the key of its IDevID")
    void signature(Format format) {
        Scene scene = scene(format);
        scene.device = Forgeries.withAnotherKey(scene.device);
        scene.refused(scene.data(), 403, "(failed check: pledge-signature)");
    }

    @InEachEnvelope
    @DisplayName("2.3: the IDevID chains to a configured CA, not to a carried one of the same name")
    void foreignCa(Format format) {
        Scene scene = scene(format);
        Credential imitation = TestMasa.ca("Maker CA", clock);
        scene.device = scene.deviceUnder(imitation);
        scene.registrar = scene.registrarUnder(imitation);
        scene.refused(scene.data(), 403, "(failed check: idevid-chain)");
    }

    @InEachEnvelope
    @DisplayName("2.3: the IDevID may chain through a carried intermediate CA")
    void intermediate(Format format) {
        Scene scene = scene(format);
        scene.device = scene.deviceUnder(caUnder(maker, "Factory CA"));
        assertThat(scene.issued(scene.data()).get(Leaf.ASSERTION)).contains(Assertion.PROXIMITY);
    }

    @InEachEnvelope
    @DisplayName("RFC 5280 section 6.1.4: one device cannot issue the IDevID of another")
    void issuedByDevice(Format format) {
        Scene scene = scene(format);
        scene.device = scene.deviceUnder(scene(format).device);
        scene.refused(scene.data(), 403, "issued another certificate, but is not a CA");
    }

    @InEachEnvelope
    @DisplayName("2.3: a CA's certificate is no IDevID")
    void caAsDevice(Format format) {
        Scene scene = scene(format);
        scene.device = idevid(scene).ca().issuedBy(maker, KeyType.P256);
        scene.refused(scene.data(), 403, "is a CA, not a device");
    }

    @InEachEnvelope
    @DisplayName("RFC 5280 section 6.1.3: the IDevID has not expired")
    void expired(Format format) {
        Scene scene = scene(format);
        scene.device = idevid(scene).until(clock.instant().minusSeconds(1)).issuedBy(maker, KeyType.P256);
        scene.refused(scene.data(), 403, "(failed check: idevid-chain)");
    }

    @InEachEnvelope
    @DisplayName("RFC 8366bis section 6.3: idevid-issuer is the extension's value, its content or the bare identifier")
    void issuerForms(Format format) {
        Scene scene = scene(format);
        for (String header : List.of("041830168014", "30168014", "")) {
            VoucherData request = scene.data();
            Bytes right = Bytes.fromHex(header).concat(maker.certificate().key().keyId());
            Bytes wrong = Bytes.fromHex(header)
                    .concat(scene.domainCa.certificate().key().keyId());
            assertThat(scene.issued(request.with(Leaf.IDEVID_ISSUER, right)).get(Leaf.NONCE))
                    .contains(scene.nonce);
            scene.refused(request.with(Leaf.IDEVID_ISSUER, wrong), 403, "(failed check: idevid-issuer)");
        }
    }

    @InEachEnvelope
    @DisplayName("5.5: idevid-issuer may be absent")
    void noIssuer(Format format) {
        Scene scene = scene(format);
        assertThat(scene.issued(scene.data().without(Leaf.IDEVID_ISSUER)).get(Leaf.NONCE))
                .contains(scene.nonce);
    }

    @InEachEnvelope
    @DisplayName("5.5.5: an idevid-issuer in the pledge's request fits the IDevID too")
    void innerIssuer(Format format) {
        Scene scene = scene(format);
        scene.refused(
                scene.around(scene.pledgeData().with(Leaf.IDEVID_ISSUER, Bytes.random(20))),
                403,
                "(failed check: idevid-issuer)");
    }

    @InEachEnvelope
    @DisplayName("5.5.5: the registrar's serial-number is the IDevID's, exactly")
    void outerSerial(Format format) {
        Scene scene = scene(format);
        scene.refused(
                scene.data().with(Leaf.SERIAL_NUMBER, scene.serial.toLowerCase(Locale.ROOT)),
                403,
                "(failed check: serial-number)");
    }

    @InEachEnvelope
    @DisplayName("5.5.5: the pledge's serial-number is the IDevID's")
    void innerSerial(Format format) {
        Scene scene = scene(format);
        scene.refused(
                scene.around(scene.pledgeData().with(Leaf.SERIAL_NUMBER, "OTHER")),
                403,
                "(failed check: serial-number)");
    }

    @InEachEnvelope
    @DisplayName("5.5.5: a device cannot ask in another's name, though both requests agree")
    void anotherDevice(Format format) {
        Scene scene = scene(format);
        scene.serial = "VICTIM";
        scene.refused(scene.data(), 403, "(failed check: serial-number)");
    }

    @InEachEnvelope
    @DisplayName("2.3.1: the IDevID's subject has a serialNumber")
    void noSerial(Format format) {
        Scene scene = scene(format);
        scene.device = scene.certificate(scene.serial).issuedBy(maker, KeyType.P256);
        scene.refused(scene.data(), 403, "does not have exactly one serialNumber");
    }

    @InEachEnvelope
    @DisplayName("5.5.5: a pledge request that cannot be read is not taken for an absent one")
    void unreadable(Format format) {
        Scene scene = scene(format);
        scene.refused(
                scene.data().with(Leaf.PRIOR_SIGNED_VOUCHER_REQUEST, Bytes.utf8("noise")),
                400,
                "(failed check: pledge-request)");
    }

    @InEachEnvelope
    @DisplayName("3.4: the pledge's request obeys the schema")
    void faulty(Format format) {
        Scene scene = scene(format);
        VoucherData pledge = scene.pledgeData().with(Leaf.NONCE, Nonce.of(Bytes.random(7)));
        scene.refused(scene.around(pledge), 400, "nonce", "(failed check: pledge-request)");
    }

    @InEachEnvelope
    @DisplayName("5.5.5: a voucher of ours in place of the pledge's request proves nothing")
    void voucherAsPrior(Format format) {
        Scene scene = scene(format);
        Bytes voucher = scene.post(scene.byRegistrar(scene.data())).body();
        scene.refused(scene.data().with(Leaf.PRIOR_SIGNED_VOUCHER_REQUEST, voucher), 404, "(failed check: device)");
    }

    @InEachEnvelope
    @DisplayName("5.6: the reason names every check that failed")
    void severalFaults(Format format) {
        Scene scene = scene(format);
        VoucherData request = scene.data().with(Leaf.NONCE, Nonce.random()).with(Leaf.SERIAL_NUMBER, "OTHER");
        scene.registrar = scene.certificate("Laptop").issuedBy(scene.domainCa, KeyType.P256);
        assertThat(scene.post(scene.byRegistrar(request)).body().text())
                .contains(
                        "(failed check: registrar-role)",
                        "(failed check: serial-number)",
                        "(failed check: proximity)",
                        "(failed check: nonce)");
    }

    @ParameterizedTest
    @MethodSource("org.vouchsafe.crypto.KeyType#classical")
    @DisplayName("5.5.3 and 5.5.5: registrars, their CAs and pledges may have any kind of key")
    void keyTypes(KeyType type) {
        SigningKey deviceKey = SigningKey.generate(type);
        SigningKey registrarKey = SigningKey.generate(type);
        Credential ca = new CertBuilder(Name.of("CA"), clock.instant()).ca().selfSigned(type);
        for (Format format : Format.values()) {
            Scene scene = scene(format);
            scene.device = idevid(scene).issuedBy(maker, deviceKey);
            scene.registrar = scene.certificate("Registrar").registrar().issuedBy(ca, registrarKey);
            assertThat(scene.issued(scene.data())
                            .get(Leaf.PINNED_DOMAIN_CERT)
                            .orElseThrow()
                            .key()
                            .type())
                    .contains(type);
        }
    }

    private CertBuilder idevid(Scene scene) {
        return new CertBuilder(Name.of("Device").withSerialNumber(scene.serial), clock.instant());
    }
}
