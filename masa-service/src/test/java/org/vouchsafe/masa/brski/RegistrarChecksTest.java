package org.vouchsafe.masa.brski;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyPurpose;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.internal.Threads;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.masa.InEachEnvelope;
import org.vouchsafe.masa.Scene;
import org.vouchsafe.masa.TestMasa;
import org.vouchsafe.masa.WithLiveMasa;
import org.vouchsafe.voucher.Assertion;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.VoucherData;

@DisplayName("RFC 8995 sections 5.5.2 to 5.5.4: the MASA verifies who signed the registrar's request")
class RegistrarChecksTest extends WithLiveMasa {
    @Override
    protected Map<String, String> products(Path folder) {
        return Map.of("default", "pin: top-ca");
    }

    @InEachEnvelope
    @DisplayName("5.5.3: the signature is by the key of the registrar's certificate")
    void signature(Format format) {
        Scene scene = scene(format);
        scene.registrar = Forgeries.withAnotherKey(scene.registrar);
        scene.refused(scene.data(), 403, "(failed check: registrar-signature)");
    }

    @InEachEnvelope
    @DisplayName("5.5.4: the signer has the extended key usage id-kp-cmcRA")
    void role(Format format) {
        Scene scene = scene(format);
        scene.registrar = scene.certificate("Web server")
                .purposes(KeyPurpose.SERVER_AUTH, KeyPurpose.CLIENT_AUTH)
                .issuedBy(scene.domainCa, KeyType.P256);
        scene.refused(scene.data(), 403, "(failed check: registrar-role)");
    }

    @InEachEnvelope
    @DisplayName("5.5.4: id-kp-cmcRA in another certificate, even the issuer's, does not make the signer a registrar")
    void borrowedRole(Format format) {
        Scene scene = scene(format);
        Credential ca = scene.certificate("RA and CA").ca().registrar().selfSigned(KeyType.P256);
        scene.registrar = scene.certificate("Printer").issuedBy(ca, KeyType.P256);
        scene.refused(scene.data(), 403, "(failed check: registrar-role)");
    }

    @InEachEnvelope
    @DisplayName("5.5.4: id-kp-cmcRA alone is enough")
    void roleAlone(Format format) {
        Scene scene = scene(format);
        scene.registrar = scene.certificate("RA").purposes(KeyPurpose.CMC_RA).issuedBy(scene.domainCa, KeyType.P256);
        assertThat(scene.issued(scene.data()).get(Leaf.ASSERTION)).contains(Assertion.PROXIMITY);
    }

    @InEachEnvelope
    @DisplayName("RFC 5280 section 6.1.3: the registrar's certificate has not expired")
    void expired(Format format) {
        Scene scene = scene(format);
        scene.registrar = lapsed(scene.certificate("Old").registrar()).issuedBy(scene.domainCa, KeyType.P256);
        scene.refused(scene.data(), 403, "the certificate \"CN=Old\" expired", "(failed check: registrar-chain)");
    }

    @InEachEnvelope
    @DisplayName("RFC 5280 section 6.1.3: the registrar's certificate is valid already")
    void premature(Format format) {
        Scene scene = scene(format);
        scene.registrar = scene.certificate("Early")
                .registrar()
                .from(clock.instant().plusSeconds(1))
                .issuedBy(scene.domainCa, KeyType.P256);
        scene.refused(scene.data(), 403, "is not valid before");
    }

    @InEachEnvelope
    @DisplayName("RFC 5280 section 6.1.3: the registrar's CA has not expired")
    void expiredCa(Format format) {
        Scene scene = scene(format);
        scene.registrar =
                scene.registrarUnder(lapsed(scene.certificate("Old CA").ca()).selfSigned(KeyType.P256));
        scene.refused(scene.data(), 403, "the certificate \"CN=Old CA\" expired", "(failed check: registrar-chain)");
    }

    @InEachEnvelope
    @DisplayName("RFC 5280 section 6.1.4: whoever issued the registrar's certificate is a CA")
    void issuerIsNoCa(Format format) {
        Scene scene = scene(format);
        scene.registrar = scene.registrarUnder(scene.certificate("Laptop").issuedBy(scene.domainCa, KeyType.P256));
        scene.refused(scene.data(), 403, "issued another certificate, but is not a CA");
    }

    @InEachEnvelope
    @DisplayName("5.5.2: a carried CA that issued nothing in the path is never pinned")
    void stray(Format format) {
        Scene scene = scene(format);
        Cert stray = TestMasa.ca("Stray CA", clock).certificate();
        scene.registrar = Forgeries.carrying(scene.registrar, stray, scene.domainCa.certificate(), stray);
        assertThat(scene.issued(scene.data()).get(Leaf.PINNED_DOMAIN_CERT)).contains(scene.domainCa.certificate());
    }

    @InEachEnvelope
    @DisplayName("5.5.2: a CA with the issuer's name and key identifier, but another key, is never pinned")
    void lookAlike(Format format) {
        Scene scene = scene(format);
        Cert genuine = scene.domainCa.certificate();
        Cert lookAlike = scene.certificate("Domain CA")
                .ca()
                .extension(
                        "2.5.29.14",
                        false,
                        Bytes.fromHex("0414").concat(genuine.key().keyId()))
                .selfSigned(KeyType.P256)
                .certificate();
        scene.registrar = Forgeries.carrying(scene.registrar, lookAlike, genuine);
        assertThat(scene.issued(scene.data()).get(Leaf.PINNED_DOMAIN_CERT)).contains(genuine);
        scene.registrar = Forgeries.carrying(scene.registrar, lookAlike);
        assertThat(scene.issued(scene.data()).get(Leaf.PINNED_DOMAIN_CERT)).contains(scene.registrar.certificate());
    }

    @InEachEnvelope
    @DisplayName("5.5.2: a CA that certified the registrar's key anew, unseen by the pledge, is never pinned")
    void recertified(Format format) {
        Scene scene = scene(format);
        VoucherData request = scene.data();
        scene.registrar = recertified(scene);
        assertThat(scene.issued(request).get(Leaf.PINNED_DOMAIN_CERT)).contains(scene.registrar.certificate());
    }

    @ParameterizedTest
    @EnumSource(names = {"CMS", "COSE"})
    @DisplayName("RFC 5035 and RFC 9360: a signed hash of the signer's certificate keeps a relay from swapping it")
    void swappedOnTheWay(Format format) throws IOException {
        Scene scene = scene(format);
        List<Cert> bag = new ArrayList<>(recertified(scene).chain());
        bag.add(scene.device.certificate());
        Bytes request = Forgeries.relayed(scene.byRegistrar(scene.data()), format, bag);
        Scene.refused(scene.post(request), 403, "(failed check: registrar-signature)");
    }

    @InEachEnvelope
    @DisplayName("5.5.2: a registrar that renewed its certificate and kept its key has the current one pinned")
    void renewed(Format format) {
        Scene scene = scene(format);
        scene.registrar = scene.registrar.withoutRoot();
        Optional<Cert> first = scene.issued(scene.data()).get(Leaf.PINNED_DOMAIN_CERT);
        scene.registrar = scene.certificate("Registrar")
                .registrar()
                .issuedBy(scene.domainCa, scene.registrar.key())
                .withoutRoot();
        assertThat(scene.issued(scene.data()).get(Leaf.PINNED_DOMAIN_CERT))
                .contains(scene.registrar.certificate())
                .isNotEqualTo(first);
    }

    @ParameterizedTest
    @EnumSource(names = {"CMS", "COSE"})
    @DisplayName("5.4: the TLS client's certificates stand in for those that the request lacks")
    void clientCertificate(Format format) throws IOException {
        Scene scene = scene(format);
        Bytes bare = Forgeries.relayed(scene.byRegistrar(scene.data()), format, List.of(scene.device.certificate()));
        Scene.refused(scene.post(bare), 403, "(failed check: registrar-signature)");
        Scene.refused(
                postAs(scene.registrarUnder(scene.domainCa), format, bare), 403, "(failed check: registrar-signature)");
        assertThat(scene.voucherIn(postAs(scene.registrar, format, bare)).get(Leaf.PINNED_DOMAIN_CERT))
                .contains(scene.domainCa.certificate());
    }

    @InEachEnvelope
    @DisplayName("5.5.2: a TLS client that merely relays a request is not the one pinned")
    void relayingClient(Format format) {
        Scene scene = scene(format);
        WebClient.Reply reply = postAs(scene(format).registrar, format, scene.byRegistrar(scene.data()));
        assertThat(scene.voucherIn(reply).get(Leaf.PINNED_DOMAIN_CERT)).contains(scene.domainCa.certificate());
    }

    @InEachEnvelope
    @DisplayName("3.4: pinned-domain-cert in a request is disregarded")
    void requestedPin(Format format) {
        Scene scene = scene(format);
        VoucherData request = scene.data().with(Leaf.PINNED_DOMAIN_CERT, maker.certificate());
        assertThat(scene.issued(request).get(Leaf.PINNED_DOMAIN_CERT)).contains(scene.domainCa.certificate());
    }

    private WebClient.Reply postAs(Credential client, Format format, Bytes request) {
        return Threads.await(masa.client(Optional.of(client)).send(masa.brski("requestvoucher", format, request)));
    }

    private Credential recertified(Scene scene) {
        return scene.certificate("Registrar")
                .registrar()
                .issuedBy(TestMasa.ca("Domain CA", clock), scene.registrar.key());
    }

    private CertBuilder lapsed(CertBuilder certificate) {
        return certificate.until(clock.instant().minusSeconds(1));
    }
}
