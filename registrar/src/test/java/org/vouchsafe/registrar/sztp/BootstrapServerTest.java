package org.vouchsafe.registrar.sztp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Csr;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.SigningKey;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.registrar.Certificates;
import org.vouchsafe.registrar.Client;
import org.vouchsafe.registrar.Device;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.sztp.ConveyedArtifact;
import org.vouchsafe.sztp.Encryption;
import org.vouchsafe.sztp.KeyAlgorithms;
import org.vouchsafe.sztp.Keystore;
import org.vouchsafe.sztp.RedirectInformation;
import org.vouchsafe.sztp.Rpc;
import org.vouchsafe.sztp.RpcError;
import org.vouchsafe.sztp.YangData;
import org.vouchsafe.voucher.DateTime;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.IdevidIssuer;
import org.vouchsafe.voucher.Leaf;

@DisplayName("RFC 8572 7 and RFC 9646: what an admitted device gets")
class BootstrapServerTest extends WithBootstrapServer {
    private static final String XML = "application/yang-data+xml";
    private static final String NAMESPACE = "urn:ietf:params:xml:ns:yang:ietf-sztp-bootstrap-server";

    @Override
    protected String globexSettings() {
        return "sztp: {sign: on-request, redirect-to-self: false, content-type: data}";
    }

    @Test
    void aDistrustingDeviceIsRedirectedHereWithTheAnchorAndTheVoucherAsItWasIssued() {
        Device device = device();
        Bytes voucher = acme.maker.sign(voucher(device), Format.CMS);
        site.load(Optional.of("acme"), voucher);
        stage(staging(device.serial(), "secret"));

        WebClient.Reply reply = ask(device, DISTRUSTING + "," + OFFER);

        assertThat(information(reply))
                .isEqualTo(new RedirectInformation(
                        List.of(RedirectInformation.Server.at(site.url().toString(), List.of(site.anchor())))));
        assertThat(data(reply).ownershipVoucher()).contains(voucher);
        assertThat(signer(reply).purposes()).isEmpty();
        assertThat(JsonMembers.text(site.entry(signer(reply)), "kind")).isEqualTo("owner");
    }

    @Test
    void aManufacturersSettingsChooseWhatIsSignedAndHow() {
        Device device = device(globex.mint());
        site.load(Optional.of("globex"), globex.maker.sign(voucher(device), Format.CMS));
        stage(staging(device.serial(), PORT).put("manufacturer", "globex"));

        WebClient.Reply signed =
                ask(device, DISTRUSTING + "," + csr(device.subject(), SigningKey.generate(KeyType.P256)));

        assertThat(signer(signed)).isNotNull();
        assertThat(configuration(signed))
                .as("no LDevID for a device that does not trust us")
                .isEqualTo(PORT);
        assertThat(ConveyedArtifact.read(data(signed).conveyedInformation()).type())
                .isEqualTo(ConveyedArtifact.ContentType.DATA);
        assertThat(data(ask(device, TRUSTING)).ownershipVoucher()).isEmpty();
    }

    @Test
    void withoutAUsableVoucherADistrustingDeviceGetsNoOnboardingInformationAndTheOperatorLearnsWhy() {
        Map<String, Consumer<Device>> cases = Map.of(
                "no voucher is loaded", device -> {},
                "supports only CMS",
                        device -> site.load(Optional.of("acme"), acme.maker.sign(voucher(device), Format.JWS)),
                "neither the owner certificate nor",
                        device -> load(voucher(device).with(Leaf.PINNED_DOMAIN_CERT, site.certificate())),
                "identifies a different IDevID CA",
                        device -> load(voucher(device)
                                .with(
                                        Leaf.IDEVID_ISSUER,
                                        IdevidIssuer.issuedBy(site.anchor()).value())),
                "expired on",
                        device -> {
                            load(voucher(device)
                                    .with(
                                            Leaf.EXPIRES_ON,
                                            DateTime.of(site.clock.instant().plusSeconds(60))));
                            site.clock.advance(Duration.ofSeconds(62));
                        });
        cases.forEach((why, loading) -> {
            Device device = device();
            stage(staging(device.serial(), "secret"));
            site.list("serial-number\n" + device.serial(), Optional.empty());
            loading.accept(device);

            assertDenied(ask(device, DISTRUSTING), why);
            assertThat(JsonMembers.text(shown(device), "message")).contains(why);
        });
    }

    @Test
    void aStagedRedirectGoesUnsignedIfItHasTo() {
        Device device = device();
        Cert other = Certificates.root("Other").certificate();
        stage(new JsonBuilder()
                .put("manufacturer", "acme")
                .put("devices", List.of(device.serial()))
                .put("redirect", "https://[2001:db8::1]")
                .put("redirect-ca", other.pem()));
        site.list("serial-number\n" + device.serial(), Optional.empty());

        WebClient.Reply reply = ask(device, DISTRUSTING);

        assertThat(information(reply))
                .isEqualTo(new RedirectInformation(
                        List.of(new RedirectInformation.Server("2001:db8::1", 443, List.of(other)))));
        assertThat(data(reply).ownerCertificate()).isEmpty();
    }

    @Test
    void aCsrIsAskedForAndItsLdevidComesInTheKeystoreAndIsRevokedLikeAnyOther() {
        Device device = ready(PORT);
        WebClient.Reply asked = ask(device, OFFER);
        assertError(asked, 400, "missing-attribute", "p10-csr");
        assertThat(RpcError.read(YangData.JSON.read(asked.body()))
                        .csrRequest()
                        .orElseThrow()
                        .keyAlgorithm())
                .contains(KeyAlgorithms.identifierOf(KeyType.P384));
        SigningKey key = SigningKey.generate(KeyType.P384);

        Bytes configuration = Bytes.utf8(configuration(ask(device, csr(device.subject(), key))));

        Cert ldevid = KeyFiles.lowest(Keystore.certificatesIn(configuration, Keystore.NODES.get(0)));
        assertThat(ldevid.key()).isEqualTo(key.publicKey());
        assertThat(Keystore.certificatesIn(configuration, Keystore.NODES.get(1)))
                .containsExactly(site.anchor());
        assertThat(site.state(device)).isEqualTo("enrolled");
        site.rule("deny", device);
        assertThat(site.crl().lists(ldevid)).isTrue();
    }

    @Test
    void aCsrForAnotherDeviceOrWithAForgedSignatureIsRefused() {
        Device device = ready(PORT);
        SigningKey key = SigningKey.generate(KeyType.P256);
        byte[] forged = Csr.create(device.subject(), key).toArray();
        forged[forged.length - 1] ^= 1;

        assertDenied(ask(device, csr(Name.of("x").withSerialNumber("OTHER"), key)), "another device's");
        assertDenied(ask(device, "'ietf-sztp-csr:p10-csr':'" + Bytes.of(forged).base64() + "'"), "does not verify");
    }

    @Test
    void aVendorsSyntaxGetsAnLdevidOnlyWhereItHasAPlaceForOne() {
        assertThat(configuration(ask(ready("hostname r1"), OFFER))).isEqualTo("hostname r1");
        Device device = ready("certificate\n{{ldevid}}\nquit\n{{domain-cas}}\n");
        assertDenied(ask(device, TRUSTING), "offers no PKCS#10");
        SigningKey key = SigningKey.generate(KeyType.P256);

        String[] parts = configuration(ask(device, csr(device.subject(), key))).split("\nquit\n", -1);

        assertThat(KeyFiles.certificates(Bytes.utf8(parts[0])).get(0).key()).isEqualTo(key.publicKey());
        assertThat(parts[1]).isEqualTo(site.anchor().pem());
    }

    @Test
    void theReplyIsInTheEncodingThatWasAskedFor() {
        Client client = ready("x").client();
        String input = "<input xmlns='" + NAMESPACE + "'><signed-data-preferred/></input>";

        assertThat(call(client, Rpc.GET_DATA, XML, input).body().text()).startsWith("<output xmlns=\"" + NAMESPACE);
        assertThat(information(call(client, Rpc.GET_DATA, "application/yang.data+xml", input)))
                .isInstanceOf(RedirectInformation.class);
        assertThat(call(client, Rpc.GET_DATA, XML, input, "Accept", JSON)
                        .headers()
                        .firstValue("Content-Type"))
                .contains(JSON);
        assertError(call(client, Rpc.GET_DATA, JSON, "", "Accept", "text/html"), 406, "invalid-value", "Accept");
        assertError(call(client, Rpc.GET_DATA, "text/plain", "x"), 415, "invalid-value", "Content-Type");
        assertThat(Client.anonymous(site).get("host-meta").body().text()).contains("href=\"/restconf\"");
    }

    @Test
    void badInputIsNamed() {
        Device device = ready("x");
        String entity = "<!DOCTYPE input [<!ENTITY e 'text'>]><input xmlns='" + NAMESPACE
                + "'><hw-model>&e;</hw-model></input>";

        assertError(call(device.client(), Rpc.GET_DATA, XML, entity), 400, "malformed-message", "DOCTYPE");
        assertError(call(device.client(), Rpc.GET_DATA, JSON, "{"), 400, "malformed-message", "JSON");
        assertError(ask(device, "'colour':'red'"), 400, "unknown-element", "colour");
        assertError(ask(device, "'nonce':'AAAA'"), 400, "invalid-value", "16 to 32");
        assertError(report(device, "done", ""), 400, "invalid-value", "progress-type");
        assertThat(configuration(ask(device, "'nonce':''"))).isEqualTo("x");
    }

    @Test
    void reportsEndTheAttemptAndAreKeptWithinBounds() {
        Device device = ready("x");
        data(ask(device, TRUSTING));
        report(device, "config-error", ",'message':'line 3\\n" + "y".repeat(9000) + "'");
        assertThat(site.state(device)).isEqualTo("enrollment-failed");
        assertThat(JsonMembers.text(shown(device), "message"))
                .startsWith("line 3\\u000ay")
                .hasSizeLessThan(2100);
        assertThat(site.incidents("bootstrap-failed")).anyMatch(detail -> detail.contains("line 3"));

        data(ask(device, TRUSTING));
        report(
                device,
                "bootstrap-complete",
                ",'ssh-host-keys':{'ssh-host-key':[{'algorithm':'ssh-ed25519','key-data':'AAAA'}]},'trust-anchor-certs':{'trust-anchor-cert':['AAAA']}");
        IntStream.range(0, 105).forEach(i -> report(device, "informational", ",'message':'" + i + "'"));

        assertThat(site.state(device)).isEqualTo("onboarded");
        assertThat(shown(device).require("ssh-host-keys")).isEqualTo(Item.array(Item.of("ssh-ed25519 AAAA")));
        assertThat(JsonMembers.objects(shown(device), "events"))
                .hasSize(101)
                .last()
                .matches(event -> JsonMembers.text(event, "message").equals("104"));
    }

    @Test
    void mediaIsSignedAndCanBeEncryptedForTheOneDevice() {
        Device device = ready("secret");
        Function<Device, Item.Members> media = to -> site.api()
                .at("staged", device.serial(), "media")
                .send(
                        "POST",
                        new JsonBuilder()
                                .put("enterprise-number", 9)
                                .put("idevid", to.idevid().certificate().pem()));

        Item.Members conveyed =
                JsonMembers.objects(media.apply(device), "files").get(2);

        assertThat(JsonMembers.text(conveyed, "path"))
                .isEqualTo("EN9/" + device.serial() + "/bootstrapping-data/conveyed-information.cms");
        Bytes content = Bytes.fromBase64(JsonMembers.text(conveyed, "content"));
        assertThat(ConveyedArtifact.read(Encryption.decrypt(content, device.idevid()))
                        .seal())
                .isPresent();
        assertThatThrownBy(() -> Encryption.decrypt(content, device().idevid())).hasMessageContaining("another device");
        assertThatThrownBy(() -> media.apply(device()))
                .hasMessageContaining("the IDevID belongs to a different device");
        assertThatThrownBy(() -> media.apply(device(globex.mint(device.serial()))))
                .hasMessageContaining("from globex");
    }
}
