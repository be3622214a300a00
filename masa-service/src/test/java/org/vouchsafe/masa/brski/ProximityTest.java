package org.vouchsafe.masa.brski;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.masa.InEachEnvelope;
import org.vouchsafe.masa.Scene;
import org.vouchsafe.masa.WithLiveMasa;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Assertion;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.KeyReference;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.Nonce;
import org.vouchsafe.voucher.VoucherData;

@DisplayName("RFC 8995 sections 5.5.5 and 5.5.6: the pledge is at this registrar, now")
class ProximityTest extends WithLiveMasa {
    @InEachEnvelope
    @DisplayName("5.5.5: the pledge names the registrar by certificate, key or key hash, and no other will do")
    void named(Format format) {
        Scene scene = scene(format);
        for (KeyReference own : references(scene.registrar)) {
            assertThat(scene.issued(naming(scene, own)).get(Leaf.ASSERTION)).contains(Assertion.PROXIMITY);
        }
        for (KeyReference sibling : references(scene.registrarUnder(scene.domainCa))) {
            scene.refused(naming(scene, sibling), 403, "(failed check: proximity)");
        }
    }

    @InEachEnvelope
    @DisplayName("5.5.5: the key that the pledge names may be that of a CA in the verified path")
    void namesCa(Format format) {
        Scene scene = scene(format);
        VoucherData request = naming(scene, new KeyReference.Certificate(scene.domainCa.certificate()));
        assertThat(scene.issued(request).get(Leaf.ASSERTION)).contains(Assertion.PROXIMITY);
    }

    @InEachEnvelope
    @DisplayName("5.5.5: a certificate that the signer merely carries is not in its path")
    void merelyCarried(Format format) {
        Scene scene = scene(format);
        VoucherData request = scene.data();
        Credential intruder = scene(format).registrar;
        scene.registrar =
                Forgeries.carrying(intruder, intruder.top(), scene.registrar.certificate(), scene.registrar.top());
        scene.refused(request, 403, "(failed check: proximity)");
    }

    @InEachEnvelope
    @DisplayName("5.5.5: certifying the named key does not put it in one's own path")
    void certifiedBelow(Format format) {
        Scene scene = scene(format);
        VoucherData request = scene.data();
        Credential intruder = scene.certificate("Intruder").ca().registrar().selfSigned(KeyType.P256);
        Cert below = scene.certificate("Registrar")
                .registrar()
                .certify(scene.registrar.certificate().key(), intruder);
        scene.registrar = Forgeries.carrying(intruder, below);
        scene.refused(request, 403, "(failed check: proximity)");
    }

    @InEachEnvelope
    @DisplayName("5.5.5: only the pledge's own request can name the registrar")
    void namesNobody(Format format) {
        Scene scene = scene(format);
        VoucherData request = scene.around(scene.pledgeData().without(Leaf.PROXIMITY_REGISTRAR_CERT));
        scene.refused(
                request.with(Leaf.PROXIMITY_REGISTRAR_CERT, scene.registrar.certificate()),
                403,
                "(failed check: proximity)");
    }

    @InEachEnvelope
    @DisplayName("5.2: the pledge asserts proximity")
    void otherAssertion(Format format) {
        Scene scene = scene(format);
        for (Assertion other : List.of(Assertion.LOGGED, Assertion.VERIFIED)) {
            scene.refused(scene.around(scene.pledgeData().with(Leaf.ASSERTION, other)), 403, "not proximity");
        }
    }

    @InEachEnvelope
    @DisplayName("5.2: only in JWS, whose examples do so, may the pledge assert nothing")
    void noAssertion(Format format) {
        Scene scene = scene(format);
        VoucherData request = scene.around(scene.pledgeData().without(Leaf.ASSERTION));
        assertThat(scene.post(scene.byRegistrar(request)).status()).isEqualTo(format == Format.JWS ? 200 : 403);
    }

    @InEachEnvelope
    @DisplayName("3.4: the registrar's own assertion is disregarded")
    void registrarsAssertion(Format format) {
        Scene scene = scene(format);
        assertThat(scene.issued(scene.data().with(Leaf.ASSERTION, Assertion.VERIFIED))
                        .get(Leaf.ASSERTION))
                .contains(Assertion.PROXIMITY);
    }

    @InEachEnvelope
    @DisplayName("5.5.6: the registrar's nonce is the pledge's")
    void otherNonce(Format format) {
        Scene scene = scene(format);
        scene.refused(scene.data().with(Leaf.NONCE, Nonce.random()), 403, "the nonce differs", "(failed check: nonce)");
    }

    @InEachEnvelope
    @DisplayName("5.5.6: the registrar cannot add a nonce that the pledge never sent")
    void addedNonce(Format format) {
        Scene scene = scene(format);
        scene.refused(scene.around(scene.pledgeData().without(Leaf.NONCE)), 403, "the pledge's request has no nonce");
    }

    @ParameterizedTest
    @EnumSource(names = {"CMS", "JWS"})
    @DisplayName("5.6: nonces are compared as octets, and the voucher has the pledge's spelling")
    void spelling(Format format) {
        Scene scene = scene(format);
        scene.nonce = Nonce.parse("-_XE9zK9q8Ll1qylMtLKeg");
        VoucherData request = scene.data().with(Leaf.NONCE, Nonce.parse("+/XE9zK9q8Ll1qylMtLKeg=="));
        assertThat(Artifact.read(scene.post(scene.byRegistrar(request)).body())
                        .envelope()
                        .payload()
                        .text())
                .contains("\"nonce\":\"-_XE9zK9q8Ll1qylMtLKeg\"");
    }

    @Test
    @DisplayName("RFC 9254 section 6.8: a nonce of ASCII octets comes back as a CBOR byte string")
    void asciiNonce() {
        Scene scene = scene(Format.COSE);
        scene.nonce = Nonce.of(Bytes.utf8("abcd1234"));
        Bytes payload = Artifact.read(
                        scene.post(scene.byRegistrar(scene.data())).body())
                .envelope()
                .payload();
        assertThat(payload.hex()).contains("48" + scene.nonce.octets().hex());
    }

    @InEachEnvelope
    @DisplayName("RFC 8366 section 5.3: a nonce has 8 to 32 octets")
    void nonceLength(Format format) {
        Scene scene = scene(format);
        Map.of(7, 400, 8, 200, 32, 200, 33, 400).forEach((length, status) -> {
            scene.nonce = Nonce.of(Bytes.random(length));
            assertThat(scene.post(scene.byRegistrar(scene.data())).status())
                    .as("%d octets", length)
                    .isEqualTo(status);
        });
    }

    @InEachEnvelope
    @DisplayName("5.5.4: proximity alone earns no voucher without a nonce, whether or not the pledge sent one")
    void nonceless(Format format) {
        Scene scene = scene(format);
        for (VoucherData pledge : List.of(scene.pledgeData(), scene.pledgeData().without(Leaf.NONCE))) {
            scene.refused(
                    scene.around(pledge).without(Leaf.NONCE),
                    403,
                    "a voucher without a nonce",
                    "(failed check: ownership)");
        }
    }

    @InEachEnvelope
    @DisplayName("5.6: without the pledge's request, a device that is not listed is unknown")
    void noPledgeRequest(Format format) {
        Scene scene = scene(format);
        scene.refused(scene.data().without(Leaf.PRIOR_SIGNED_VOUCHER_REQUEST), 404, scene.serial);
    }

    private static VoucherData naming(Scene scene, KeyReference registrar) {
        return scene.around(
                scene.pledgeData().without(Leaf.PROXIMITY_REGISTRAR_CERT).withProximityRegistrar(registrar));
    }

    private static List<KeyReference> references(Credential registrar) {
        Cert certificate = registrar.certificate();
        return List.of(
                new KeyReference.Certificate(certificate),
                new KeyReference.Key(certificate.key()),
                new KeyReference.KeyHash(certificate.key().fingerprint()));
    }
}
