package org.vouchsafe.registrar.upstream;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.KeyPurpose;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.Tls;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.registrar.Certificates;
import org.vouchsafe.registrar.Device;
import org.vouchsafe.registrar.Maker;
import org.vouchsafe.registrar.MockMasa;
import org.vouchsafe.registrar.Site;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.sztp.BootstrappingData;
import org.vouchsafe.sztp.ConveyedArtifact;
import org.vouchsafe.sztp.Rpc;
import org.vouchsafe.sztp.YangData;
import org.vouchsafe.testing.Eventually;
import org.vouchsafe.testing.MockServer;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Leaf;

/** A registrar that is an RA, before a mock of a CA with a root and an issuing CA. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class WithUpstream {
    final Credential root = Certificates.root("Corporate Root");
    final Credential issuing =
            Certificates.issue(Certificates.named("Corporate Issuing CA").ca(), root);
    final Credential ra =
            Certificates.issue(Certificates.named("Registrar").registrar().hosts(List.of(MockServer.HOST)), issuing);
    final MockServer ca = new MockServer(Tls.provisional(
            Certificates.issue(Certificates.named("CA server").hosts(List.of(MockServer.HOST)), issuing)));
    final MockMasa masa = new MockMasa("Acme");
    Path folder;
    Site site;

    /** The keys of ca.upstream, beside its certificates. */
    abstract String upstream();

    final String settings(String upstream) {
        return "admit: any\ntls: {certificate: ra.pem}\nldevid: {lifetime: 30d, san: ['dns:{serial}.devices.example']}\n"
                + "ca:\n  upstream: {certificates: [cas.pem], timeout: 2m, " + upstream + "}\n"
                + "manufacturers:\n" + masa.settings("acme", folder, "timeout: 2m");
    }

    final Device admitted() {
        return new Device(site, masa.mint()).imprint();
    }

    final CertBuilder certificateFor(Name subject) {
        return new CertBuilder(subject, site.clock.instant())
                .until(site.clock.instant().plus(Duration.ofDays(30)))
                .purposes(KeyPurpose.CLIENT_AUTH);
    }

    /** Asks as a staged SZTP device that has a loaded voucher, and does not trust this server. */
    final WebClient.Reply askForSignedData() {
        Device device = new Device(site, masa.mint());
        site.api()
                .at("staged")
                .send(
                        "POST",
                        new JsonBuilder()
                                .put("devices", List.of(device.serial()))
                                .put("configuration", Bytes.utf8("x")));
        site.load(
                Optional.of("acme"),
                masa.maker.sign(
                        Maker.voucher(device.serial()).with(Leaf.PINNED_DOMAIN_CERT, root.certificate()), Format.CMS));
        return device.client()
                .post(
                        "/restconf/operations/" + Rpc.GET_DATA,
                        YangData.JSON.mediaType(),
                        Bytes.utf8("{\"ietf-sztp-bootstrap-server:input\":{\"signed-data-preferred\":[null]}}"));
    }

    /** That the owner certificate of a reply to that is the CA's, on record and on disk. */
    final void assertSignedUnderTheCa(WebClient.Reply reply) {
        assertThat(reply.status()).as(reply.excerpt()).isEqualTo(200);
        BootstrappingData data = BootstrappingData.read(YangData.JSON.read(reply.body()));
        Cert owner = ConveyedArtifact.read(data.conveyedInformation())
                .seal()
                .orElseThrow()
                .verify(List.of());
        assertThat(owner.isSignedBy(issuing.certificate())).isTrue();
        assertThat(isRecorded(owner)).isTrue();
        assertThat(folder.resolve("keys/sztp-owner.pem")).exists();
    }

    final boolean isRecorded(Cert certificate) {
        return site.api()
                .at("certificates")
                .all()
                .anyMatch(each -> JsonMembers.text(each, "number")
                        .equals(certificate.number().toString(16)));
    }

    final void awaitIncident(String category, String words) {
        Eventually.holds(
                "there is the incident " + category,
                () -> site.api()
                        .at("incidents")
                        .all()
                        .map(each -> Json.write(each).text())
                        .anyMatch(each -> each.contains(category) && each.contains(words)));
    }

    static void assertReply(WebClient.Reply reply, int status, String words) {
        assertThat(reply.status()).as(reply.excerpt()).isEqualTo(status);
        assertThat(reply.excerpt()).contains(words);
    }

    @BeforeAll
    final void start(@TempDir Path temporary) {
        folder = temporary;
        KeyFiles.write(ra, folder.resolve("ra.pem"));
        KeyFiles.write(issuing.chain(), folder.resolve("cas.pem"));
        LocalFiles.writeSecret(folder.resolve("password"), Bytes.utf8("sesame\n"));
        site = new Site(folder, settings(upstream()));
    }

    @AfterAll
    final void stop() {
        Stream.<Runnable>of(site::close, masa::close, ca::close).forEach(Runnable::run);
    }
}
