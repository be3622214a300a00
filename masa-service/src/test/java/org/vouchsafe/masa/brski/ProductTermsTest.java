package org.vouchsafe.masa.brski;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.URI;
import java.nio.file.Path;
import java.time.Instant;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.VerifyingKey;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.masa.InEachEnvelope;
import org.vouchsafe.masa.Scene;
import org.vouchsafe.masa.TestMasa;
import org.vouchsafe.masa.WithLiveMasa;
import org.vouchsafe.masa.inventory.Product;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.DateTime;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.KeyReference;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.VoucherData;

@DisplayName("RFC 8995 section 5.6: the device's product decides what its voucher says")
class ProductTermsTest extends WithLiveMasa {
    private final Map<KeyType, Credential> signers = new EnumMap<>(KeyType.class);

    @Override
    protected Map<String, String> products(Path folder) {
        Map<String, String> products = new HashMap<>(Map.of(
                "unnamed", "idevid-issuer: never",
                "cms-only", "formats: [cms]",
                "strict", "max-request-age: 10m",
                "lean", "pledge-knows-signer: true",
                "extras", "manufacturer-proprietary: AQID, additional-configuration-url: 'https://config.example/a'"));
        Stream.of(Product.PinPolicy.values()).map(Values::word).forEach(pin -> products.put(pin, "pin: " + pin));
        for (KeyType type : KeyType.values()) {
            signers.put(type, new CertBuilder(Name.of("Signer"), clock.instant()).selfSigned(type));
            KeyFiles.write(signers.get(type), folder.resolve(type.name() + ".pem"));
            products.put(type.name(), "signing: {certificate: " + type.name() + ".pem}");
        }
        Credential lapsed = new CertBuilder(Name.of("Signer"), clock.instant())
                .until(clock.instant().minusSeconds(1))
                .selfSigned(KeyType.P256);
        KeyFiles.write(lapsed, folder.resolve("lapsed.pem"));
        products.put("lapsed", "signing: {certificate: lapsed.pem}");
        return products;
    }

    @InEachEnvelope
    @DisplayName("5.5.2: policy picks the pin from the verified path, and a bare key is always the registrar's")
    void pins(Format format) {
        Credential issuing = caUnder(TestMasa.ca("Root", clock), "Issuing CA");
        Credential registrar = scene(format).registrarUnder(issuing);
        VerifyingKey key = registrar.certificate().key();
        Map<String, KeyReference> expected = Map.of(
                "registrar", new KeyReference.Certificate(registrar.certificate()),
                "issuing-ca", new KeyReference.Certificate(issuing.certificate()),
                "top-ca", new KeyReference.Certificate(issuing.top()),
                "public-key", new KeyReference.Key(key),
                "public-key-sha256", new KeyReference.KeyHash(key.spki().sha256()));
        expected.forEach((policy, pin) -> {
            Scene scene = scene(policy, format);
            scene.registrar = registrar;
            assertThat(scene.issuedOverTls(scene.data()).pins()).as(policy).containsExactly(pin);
        });
    }

    @InEachEnvelope
    @DisplayName("cBRSKI section 8.2: a registrar that comes without its CA is itself pinned")
    void alone(Format format) {
        Scene scene = scene("issuing-ca", format);
        scene.registrar = scene.registrar.withoutRoot();
        assertThat(scene.issued(scene.data()).get(Leaf.PINNED_DOMAIN_CERT)).contains(scene.registrar.certificate());
    }

    @InEachEnvelope
    @DisplayName("RFC 8366bis section 6.3: with several IDevID CAs, idevid-issuer is the whole extension value")
    void issuerNamed(Format format) {
        Scene scene = scene(format);
        Bytes keyId = maker.certificate().key().keyId();
        assertThat(scene.issued(scene.data().with(Leaf.IDEVID_ISSUER, keyId)).get(Leaf.IDEVID_ISSUER))
                .contains(Bytes.fromHex("041830168014").concat(keyId));
    }

    @InEachEnvelope
    @DisplayName("RFC 8366 section 5.3: a product may leave idevid-issuer out")
    void issuerNever(Format format) {
        Scene scene = scene("unnamed", format);
        assertThat(scene.issued(scene.data()).has(Leaf.IDEVID_ISSUER)).isFalse();
    }

    @ParameterizedTest
    @EnumSource(KeyType.class)
    @DisplayName("5.6.1: a product's vouchers are signed with its own key, of any kind")
    void ownKey(KeyType type) {
        for (Format format : Format.values()) {
            Scene scene = scene(type.name(), format);
            Artifact voucher =
                    Artifact.read(scene.post(scene.byRegistrar(scene.data())).body());
            assertThat(voucher.verify(signers.get(type).chain(), Optional.empty())
                            .leaf())
                    .isEqualTo(signers.get(type).certificate());
        }
    }

    @InEachEnvelope
    @DisplayName("5.6: nothing is signed under a certificate that has expired")
    void lapsedSigner(Format format) {
        Scene scene = scene("lapsed", format);
        scene.refused(scene.data(), 503, "signing certificate has expired or is not yet valid");
    }

    @InEachEnvelope
    @DisplayName("5.6: a format that the pledge cannot use gets 406, and the next best is served")
    void formats(Format format) {
        Scene scene = scene("cms-only", format);
        Scene.refused(
                accepting(scene, Format.COSE.mediaType()),
                406,
                "allows only these voucher formats: " + Format.CMS.mediaType());
        WebClient.Reply reply = accepting(scene, Format.COSE.mediaType() + ", " + Format.CMS.mediaType() + ";q=0.1");
        assertThat(reply.headers().firstValue("Content-Type")).contains(Format.CMS.mediaType());
        assertThat(Artifact.read(reply.body()).format()).isEqualTo(Format.CMS);
    }

    @Test
    @DisplayName("cBRSKI section 9.2.3: the signer's certificate is under the signature only if the pledge needs it")
    void protectedBag() {
        assertThat(carriedToPledge(scene(Format.COSE))).hasSize(1);
        assertThat(carriedToPledge(scene("lean", Format.COSE))).isEmpty();
    }

    @InEachEnvelope
    @DisplayName("RFC 8366bis section 8: the manufacturer's own leaves come from the product, never from the request")
    void extras(Format format) {
        Scene scene = scene("extras", format);
        URI hostile = URI.create("https://hostile.example/");
        VoucherData voucher = scene.issued(
                scene.data().with(Leaf.ADDITIONAL_CONFIGURATION_URL, hostile).with(Leaf.EST_DOMAIN, hostile));
        assertThat(voucher.get(Leaf.MANUFACTURER_PROPRIETARY)).contains(Bytes.fromHex("010203"));
        assertThat(voucher.get(Leaf.ADDITIONAL_CONFIGURATION_URL)).contains(URI.create("https://config.example/a"));
        assertThat(voucher.has(Leaf.EST_DOMAIN)).isFalse();
    }

    @InEachEnvelope
    @DisplayName("5.6: a request dated outside the product's window, either way, is stale")
    void window(Format format) {
        Scene scene = scene("strict", format);
        for (int sign : List.of(-1, 1)) {
            assertThat(scene.issued(dated(scene.data(), sign * 600)).get(Leaf.NONCE))
                    .contains(scene.nonce);
            scene.refused(dated(scene.data(), sign * 601), 403, "(failed check: freshness)");
        }
    }

    @InEachEnvelope
    @DisplayName("5.2 and 5.8: the window applies neither to the pledge's date nor to a request for the log")
    void outsideTheWindow(Format format) {
        Scene scene = scene("strict", format);
        scene.issued(scene.around(scene.pledgeData().with(Leaf.CREATED_ON, DateTime.of(Instant.EPOCH))));
        assertThat(logOf(scene, dated(scene.data(), -100_000)).events()).hasSize(1);
    }

    @InEachEnvelope
    @DisplayName("5.6: by default only a request without a nonce goes stale, after a day")
    void defaultWindow(Format format) {
        Scene scene = scene(format);
        VoucherData old = dated(scene.data(), -86_401);
        assertThat(scene.issued(old).get(Leaf.CREATED_ON)).contains(DateTime.of(clock.instant()));
        scene.refused(old.without(Leaf.NONCE), 403, "(failed check: freshness)");
    }

    private VoucherData dated(VoucherData request, long secondsFromNow) {
        return request.with(Leaf.CREATED_ON, DateTime.of(clock.instant().plusSeconds(secondsFromNow)));
    }

    private static List<Cert> carriedToPledge(Scene scene) {
        Artifact voucher =
                Artifact.read(scene.post(scene.byRegistrar(scene.data())).body());
        return Artifact.read(voucher.forPledge()).seal().carried();
    }
}
