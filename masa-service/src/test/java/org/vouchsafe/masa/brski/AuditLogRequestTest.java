package org.vouchsafe.masa.brski;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.DisplayName;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.masa.InEachEnvelope;
import org.vouchsafe.masa.Scene;
import org.vouchsafe.masa.WithLiveMasa;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.Nonce;
import org.vouchsafe.voucher.VoucherData;

@DisplayName("RFC 8995 section 5.8: a device's audit log, at a MASA with one IDevID CA")
class AuditLogRequestTest extends WithLiveMasa {
    @Override
    protected Map<String, String> products(Path folder) {
        return Map.of("default", "pin: issuing-ca, allow-logged: true");
    }

    @InEachEnvelope
    @DisplayName("5.8.1: an event has a date, a domainID, a nonce and an assertion, and nothing else")
    void content(Format format) {
        Scene scene = scene(format);
        scene.issued(scene.data());
        WebClient.Reply reply = scene.auditLog(scene.data());
        String expected = """
                {"version": 1, "events": [{"date": "%s", "domainID": "%s", "nonce": "%s", "assertion": "proximity"}]}
                """.formatted(clock.instant(), domainIdOf(scene).base64(), scene.nonce);
        assertThat(reply.headers().firstValue("Content-Type")).contains("application/json");
        assertThat(Json.read(reply.body())).isEqualTo(Json.read(Bytes.utf8(expected)));
    }

    @InEachEnvelope
    @DisplayName("5.8: present and former domains see every voucher; refusals and readings leave no event")
    void history(Format format) {
        Scene former = scene(format);
        Scene present = elsewhere(former);
        former.issued(former.data());
        present.refused(present.data().with(Leaf.NONCE, Nonce.random()), 403, "(failed check: nonce)");
        present.issued(present.data());
        for (Scene reader : List.of(former, present, former)) {
            assertThat(domainsIn(reader)).containsExactly(domainIdOf(former), domainIdOf(present));
        }
    }

    @InEachEnvelope
    @DisplayName("5.8: another registrar under the pinned CA may read, with a request of its own")
    void sibling(Format format) {
        Scene scene = scene(format);
        scene.issued(scene.data());
        scene.registrar = scene.registrarUnder(scene.domainCa);
        assertThat(logOf(scene, VoucherData.request(scene.serial)).events()).hasSize(1);
    }

    @InEachEnvelope
    @DisplayName("5.8: a stranger gets the same 404 for a device with a history as for none")
    void stranger(Format format) {
        Scene scene = scene(format);
        Scene stranger = elsewhere(scene);
        Bytes before = stranger.auditLog(stranger.data()).body();
        scene.issued(scene.data());
        stranger.registrar =
                Forgeries.carrying(stranger.registrar, scene.registrar.certificate(), scene.registrar.top());
        WebClient.Reply after = stranger.auditLog(stranger.data());
        Scene.refused(after, 404, "no device");
        assertThat(after.body()).isEqualTo(before);
    }

    @InEachEnvelope
    @DisplayName("5.8: the request's signature, role and path are verified as for a voucher")
    void verified(Format format) {
        Scene scene = scene(format);
        scene.issued(scene.data());
        CertBuilder expired =
                scene.certificate("Old").registrar().until(clock.instant().minusSeconds(1));
        Map.of(
                        "(failed check: registrar-signature)", Forgeries.withAnotherKey(scene.registrar),
                        "(failed check: registrar-role)",
                                scene.certificate("Laptop").issuedBy(scene.domainCa, KeyType.P256),
                        "(failed check: registrar-chain)", expired.issuedBy(scene.domainCa, KeyType.P256))
                .forEach((reason, signer) -> {
                    scene.registrar = signer;
                    Scene.refused(scene.auditLog(scene.data()), 403, reason);
                });
    }

    @InEachEnvelope
    @DisplayName("5.8.2: without a subject key identifier, the domainID is the SHA-256 of the pinned key")
    void noKeyIdentifier(Format format) {
        Scene scene = scene(format);
        Credential ca = scene.certificate("CA").ca().without("2.5.29.14").selfSigned(KeyType.P256);
        scene.registrar = scene.registrarUnder(ca);
        scene.issued(scene.data());
        assertThat(domainsIn(scene))
                .containsExactly(ca.certificate().key().spki().sha256());
    }

    @InEachEnvelope
    @DisplayName("11.2: a copied key identifier neither opens the log nor hides a voucher in it")
    void copiedKeyIdentifier(Format format) {
        Scene victim = scene(format);
        victim.issued(victim.data());
        Scene thief = elsewhere(victim);
        Credential ca = thief.certificate("Domain CA")
                .ca()
                .extension("2.5.29.14", false, Bytes.fromHex("0414").concat(domainIdOf(victim)))
                .selfSigned(KeyType.P256);
        thief.registrar = thief.registrarUnder(ca);
        Scene.refused(thief.auditLog(thief.data()), 404, "no device");
        thief.issued(thief.data());
        assertThat(domainsIn(victim))
                .containsExactly(
                        domainIdOf(victim), ca.certificate().key().spki().sha256());
    }

    @InEachEnvelope
    @DisplayName("5.8: one serial number under two issuers is two devices, whose logs share only what names no issuer")
    void twins(Format format) {
        Scene one = scene(format);
        Scene other = twin(one, caUnder(maker, "Second factory"));
        one.issued(one.data());
        other.issued(other.data());
        assertThat(domainsIn(one)).containsExactly(domainIdOf(one));
        assertThat(domainsIn(other)).containsExactly(domainIdOf(one), domainIdOf(other));
        one.device = other.device;
        Scene.refused(one.auditLog(one.data()), 404, "no device");
    }

    @InEachEnvelope
    @DisplayName("5.8: a domain that has had both twins has to say which it means")
    void ambiguous(Format format) {
        Scene scene = scene(format);
        Credential first = scene.device;
        scene.issued(scene.data());
        scene.device = scene.deviceUnder(caUnder(maker, "Second factory"));
        scene.issued(scene.data());
        Scene.refused(scene.auditLog(scene.data().without(Leaf.IDEVID_ISSUER)), 403, "specify which");
        scene.device = first;
        assertThat(domainsIn(scene)).hasSize(1);
    }

    @InEachEnvelope
    @DisplayName("RFC 8366 section 5.3: vouchers carry idevid-issuer once the log knows their serial under two issuers")
    void issuerOnceAmbiguous(Format format) {
        Scene one = scene(format);
        assertThat(one.issued(one.data()).has(Leaf.IDEVID_ISSUER)).isFalse();
        for (Scene each : List.of(twin(one, caUnder(maker, "Second factory")), one)) {
            assertThat(each.issued(each.data()).get(Leaf.IDEVID_ISSUER))
                    .isEqualTo(each.data().get(Leaf.IDEVID_ISSUER));
        }
    }

    @InEachEnvelope
    @DisplayName("5.8.1: a voucher given on a registrar's word is in the log of every device that would accept it")
    void unprovenVoucherIsNotHidden(Format format) {
        Scene thief = scene(format);
        Scene buyer = twin(thief, caUnder(maker, "Factory CA"));
        VoucherData stolen = thief.issued(thief.data().without(Leaf.PRIOR_SIGNED_VOUCHER_REQUEST));
        assertThat(stolen.has(Leaf.IDEVID_ISSUER)).isFalse();
        buyer.issued(buyer.data());
        assertThat(domainsIn(buyer)).containsExactly(domainIdOf(thief), domainIdOf(buyer));
    }

    private static Bytes domainIdOf(Scene scene) {
        return scene.domainCa.certificate().subjectKeyId().orElseThrow();
    }

    private static List<Bytes> domainsIn(Scene reader) {
        return logOf(reader, reader.data()).events().stream()
                .map(event -> event.domainId().orElseThrow())
                .toList();
    }
}
