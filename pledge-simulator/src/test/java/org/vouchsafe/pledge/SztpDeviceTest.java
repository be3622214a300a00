package org.vouchsafe.pledge;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.CertExtension;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyPurpose;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.Tls;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.sztp.BootImage;
import org.vouchsafe.sztp.BootstrappingData;
import org.vouchsafe.sztp.CertificateBag;
import org.vouchsafe.sztp.ConveyedArtifact;
import org.vouchsafe.sztp.ConveyedInformation;
import org.vouchsafe.sztp.CsrOffer;
import org.vouchsafe.sztp.CsrRequest;
import org.vouchsafe.sztp.DhcpOption;
import org.vouchsafe.sztp.KeyAlgorithms;
import org.vouchsafe.sztp.Keystore;
import org.vouchsafe.sztp.Media;
import org.vouchsafe.sztp.OnboardingInformation;
import org.vouchsafe.sztp.ProgressReport;
import org.vouchsafe.sztp.RedirectInformation;
import org.vouchsafe.sztp.Rpc;
import org.vouchsafe.sztp.RpcError;
import org.vouchsafe.sztp.YangData;
import org.vouchsafe.testing.MockServer;
import org.vouchsafe.voucher.Assertion;
import org.vouchsafe.voucher.DateTime;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.Signer;
import org.vouchsafe.voucher.VoucherData;

@DisplayName("RFC 8572 5: a device, against servers that a test scripts")
class SztpDeviceTest {
    private static final String PORT =
            "{\"ietf-interfaces:interfaces\":{\"interface\":[{\"name\":\"eth0\",\"type\":\"iana-if-type:ethernetCsmacd\",\"description\":\"day 0\"}]}}";
    private static final String FETCH = Rpc.GET_DATA;
    private static final Credential ROOT = Certificates.root("Domain");
    private static final Credential MASA = Certificates.root("MASA");
    private static final Credential IDEVID =
            Factory.named("Maker", InstantSource.system()).mint("R-1", KeyType.P256, Optional.empty());
    private static final Credential TLS =
            Certificates.issue(Certificates.named("Server").hosts(List.of(MockServer.HOST)), ROOT);

    private final MockServer server = new MockServer(Tls.provisional(TLS));
    private final MockServer images = new MockServer();
    private final SztpDevice.Builder builder =
            Pledge.builder(IDEVID, MASA.chain()).build().sztp().serverAnchors(ROOT.chain());

    @BeforeEach
    void takeReports() {
        server.on(Rpc.REPORT_PROGRESS, call -> new MockServer.Reply(204, Map.of(), new byte[0]));
    }

    @AfterEach
    void stop() {
        server.close();
        images.close();
    }

    @Test
    void itInstallsTheImageRebootsAndThenTakesEachStepInOrder() {
        images.on("bad", call -> MockServer.ok(new byte[] {2}, "application/octet-stream"));
        images.on("good", call -> MockServer.ok(new byte[] {1}, "application/octet-stream"));
        serve(unsigned(withImage("bad", "good"), true));
        SztpDevice device = builder.scripts(script ->
                        script.text().equals("pre") ? SztpDevice.ScriptResult.WARNING : SztpDevice.ScriptResult.SUCCESS)
                .build();

        boot(device);

        assertThat(device.osVersion()).isEqualTo("2");
        assertThat(String.join(" ", reports()))
                .isEqualTo(
                        "bootstrap-initiated parsing-initiated parsing-complete boot-image-initiated boot-image-mismatch boot-image-installed-rebooting"
                                + " bootstrap-initiated parsing-initiated parsing-complete boot-image-initiated boot-image-complete pre-script-initiated pre-script-warning pre-script-complete"
                                + " config-initiated config-complete post-script-initiated post-script-complete bootstrap-complete");
    }

    @Test
    void anImageWithAnotherHashIsNotInstalled() {
        images.on("bad", call -> MockServer.ok(new byte[] {2}, "application/octet-stream"));
        serve(unsigned(withImage("bad"), false));
        SztpDevice device = builder.build();

        assertThatThrownBy(() -> boot(device)).hasMessageContaining("does not match the expected hash");

        assertThat(device.osVersion()).isEqualTo("1.0");
        assertThat(reports()).containsExactly("bootstrap-initiated", "boot-image-error");
    }

    @Test
    void aChangeOfSomethingImmutableFailsWhole() {
        String loopback = "{\"name\":\"eth1\",\"type\":\"iana-if-type:softwareLoopback\"}";
        serve(unsigned(onboarding(PORT.replace("}]", "}," + loopback + "]")), false));

        assertUndone(builder.build(), "immutable");
        assertThat(reports()).containsExactly("bootstrap-initiated", "config-error");
    }

    @Test
    void aFailedPostScriptOrARefusedLastReportUndoesTheConfiguration() {
        serve(unsigned(onboarding(PORT), false));
        assertUndone(
                builder.scripts(script -> script.text().equals("post")
                                ? SztpDevice.ScriptResult.ERROR
                                : SztpDevice.ScriptResult.SUCCESS)
                        .build(),
                "post-script-error");

        server.on(
                Rpc.REPORT_PROGRESS,
                call -> new MockServer.Reply(
                        Bytes.of(call.body()).text().contains("complete") ? 500 : 204, Map.of(), new byte[0]));
        assertUndone(
                builder.scripts(script -> SztpDevice.ScriptResult.SUCCESS).build(),
                "when reporting bootstrap-complete");
    }

    @Test
    void aServerFromDhcpIsNotTrustedAndIsToldNothing() {
        serve(signed(onboarding(PORT), Certificates.named("Owner")));

        builder.build().bootstrap(BootstrapSource.dhcp(DhcpOption.write(List.of(here(List.of())))));

        assertThat(server.calls())
                .singleElement()
                .extracting(call -> Bytes.of(call.body()).text())
                .isEqualTo("{\"ietf-sztp-bootstrap-server:input\":{\"signed-data-preferred\":[null]}}");
    }

    @Test
    void aCertificateForAnotherHostOrForAClientEarnsNoTrust() {
        serve(unsigned(onboarding(PORT), false));
        for (CertBuilder other : List.of(
                Certificates.named("Server").hosts(List.of("other.example")),
                Certificates.named("Device").hosts(List.of(MockServer.HOST)).purposes(KeyPurpose.CLIENT_AUTH))) {
            server.replaceWith(Tls.provisional(Certificates.issue(other, ROOT)));

            assertUndone(builder.build(), "its source is not trusted");
        }
    }

    @Test
    void anotherDeviceOfTheDomainCannotSignEvenThroughATrustedServer() {
        serve(signed(onboarding(PORT), Certificates.named("Device").purposes(KeyPurpose.CLIENT_AUTH)));

        assertUndone(builder.build(), "a TLS client certificate");
        assertThat(reports()).isEmpty();
    }

    @Test
    void norCanOneWhoseLdevidAlsoServes8021x() {
        List<String> purposes = List.of(KeyPurpose.CLIENT_AUTH.oid(), "1.3.6.1.5.5.7.3.14");
        serve(signed(onboarding(PORT), Certificates.named("Device").with(CertExtension.purposes(purposes))));

        assertUndone(builder.build(), "a TLS client certificate");
    }

    @Test
    void aTrustedRedirectsAnchorHasToVouchForTheNextServer() {
        serve(unsigned(onboarding(PORT), false));
        server.once(FETCH, call -> reply(unsigned(new RedirectInformation(List.of(here(MASA.chain()))), false)));
        assertUndone(builder.build(), "does not chain to a trusted CA");
        assertThat(server.calls()).hasSize(1);

        RedirectInformation.Server away =
                RedirectInformation.Server.at(MockServer.closedAddress().toString(), List.of());
        server.once(FETCH, call -> reply(unsigned(new RedirectInformation(List.of(away, here(ROOT.chain()))), false)));
        assertThat(boot(builder.build()).configuration()).contains(Bytes.utf8(PORT));
    }

    @Test
    void redirectsAndRequestsForACsrAreBounded() {
        serve(unsigned(new RedirectInformation(List.of(here(ROOT.chain()))), false));
        assertUndone(builder.build(), "more than 10 redirects");

        server.on(FETCH, call -> csrRequest());
        assertUndone(builder.build(), "asked for a CSR 4 times");
        server.forget();
        server.on(FETCH, call -> csrRequest());
        assertUndone(builder.serverAnchors(List.of()).build(), "answered 400");
        assertThat(server.calls()).as("no CSR for an untrusted server").hasSize(1);
    }

    @Test
    void aCertificateForAnotherKeyIsRefused() {
        serve(unsigned(
                onboarding(new Keystore(TLS.chain(), ROOT.chain())
                        .addTo(Bytes.utf8(PORT))
                        .text()),
                false));
        server.once(FETCH, call -> csrRequest());

        assertUndone(builder.build(), "does not match the key of the CSR");
    }

    @Test
    void mediaNeedsASignatureAndItsImageHasToBeOnIt(@TempDir Path folder) throws IOException {
        Path stick = folder.resolve("stick");
        Files.createDirectories(stick.resolve("EN9/R-1/bootstrapping-data"));
        Function<String, OnboardingInformation> naming = uri -> new OnboardingInformation(
                Optional.of(image(List.of(URI.create(uri)))), Optional.empty(), Optional.empty(), Optional.empty());
        Consumer<BootstrappingData> write = data ->
                Media.files(9, "R-1", data).forEach((name, content) -> LocalFiles.write(stick.resolve(name), content));
        List.of(folder, stick).forEach(place -> LocalFiles.write(place.resolve("os.iso"), Bytes.fromHex("01")));
        SztpDevice device = builder.build();

        write.accept(unsigned(naming.apply("file:///disk2:/os.iso"), false));
        assertThatThrownBy(() -> device.bootstrap(BootstrapSource.media(stick))).hasMessageContaining("not signed");
        write.accept(signed(naming.apply("file:///../os.iso"), Certificates.named("Owner")));
        assertThatThrownBy(() -> device.bootstrap(BootstrapSource.media(stick)))
                .hasMessageContaining("not a file on the media");
        write.accept(signed(naming.apply("file:///disk2:/os.iso"), Certificates.named("Owner")));
        device.bootstrap(BootstrapSource.media(stick));

        assertThat(device.osVersion()).isEqualTo("2");
    }

    private Bootstrapped boot(SztpDevice device) {
        return device.bootstrap(BootstrapSource.server(server.url()));
    }

    private void assertUndone(SztpDevice device, String why) {
        assertThatThrownBy(() -> boot(device))
                .isInstanceOf(BootstrapException.class)
                .hasMessageContaining(why);
        assertThat(device.router().running().json().text()).doesNotContain("day 0");
    }

    private List<String> reports() {
        return server.calls(Rpc.REPORT_PROGRESS).stream()
                .map(call -> ProgressReport.read(YangData.JSON.read(Bytes.of(call.body())))
                        .type()
                        .toString())
                .toList();
    }

    private RedirectInformation.Server here(List<Cert> anchor) {
        return RedirectInformation.Server.at(server.url().toString(), anchor);
    }

    private void serve(BootstrappingData data) {
        server.on(FETCH, call -> reply(data));
    }

    private OnboardingInformation withImage(String... names) {
        OnboardingInformation rest = onboarding(PORT);
        return new OnboardingInformation(
                Optional.of(image(Stream.of(names)
                        .map(name -> images.url().resolve("/" + name))
                        .toList())),
                rest.preScript(),
                rest.configuration(),
                rest.postScript());
    }

    private static BootImage image(List<URI> uris) {
        return new BootImage(
                Optional.of("os"),
                Optional.of("2"),
                uris,
                Optional.of(Bytes.fromHex("01").sha256()));
    }

    private static OnboardingInformation onboarding(String configuration) {
        return new OnboardingInformation(
                Optional.empty(),
                Optional.of(Bytes.utf8("pre")),
                Optional.of(new OnboardingInformation.Configuration(
                        OnboardingInformation.Handling.MERGE, Bytes.utf8(configuration))),
                Optional.of(Bytes.utf8("post")));
    }

    private static BootstrappingData unsigned(ConveyedInformation information, boolean verbose) {
        return new BootstrappingData(
                ConveyedArtifact.unsigned(information, ConveyedArtifact.ContentType.JSON),
                Optional.empty(),
                Optional.empty(),
                verbose);
    }

    private static BootstrappingData signed(ConveyedInformation information, CertBuilder signer) {
        Credential owner = Certificates.issue(signer, ROOT);
        VoucherData voucher = VoucherData.voucher("R-1")
                .with(Leaf.CREATED_ON, DateTime.of(Instant.now()))
                .with(Leaf.ASSERTION, Assertion.VERIFIED)
                .with(Leaf.PINNED_DOMAIN_CERT, ROOT.certificate());
        return new BootstrappingData(
                ConveyedArtifact.signed(information, ConveyedArtifact.ContentType.JSON, owner),
                Optional.of(new CertificateBag(owner.chain(), List.of()).encoded()),
                Optional.of(Signer.masa(MASA, false).sign(voucher, Format.CMS)),
                false);
    }

    private static MockServer.Reply reply(BootstrappingData data) {
        return MockServer.ok(YangData.JSON.write(data.document()).toArray(), YangData.JSON.mediaType());
    }

    private static MockServer.Reply csrRequest() {
        CsrRequest request = new CsrRequest(
                Optional.of(KeyAlgorithms.identifierOf(KeyType.P256)), CsrOffer.PKCS10, Optional.empty());
        return new MockServer.Reply(
                400,
                Map.of(),
                YangData.JSON
                        .write(new RpcError("missing-attribute", Optional.empty(), Optional.of(request)).document())
                        .toArray());
    }
}
