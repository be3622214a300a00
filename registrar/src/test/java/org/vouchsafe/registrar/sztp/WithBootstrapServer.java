package org.vouchsafe.registrar.sztp;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Csr;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.PathBuilder;
import org.vouchsafe.crypto.SigningKey;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.registrar.Client;
import org.vouchsafe.registrar.Device;
import org.vouchsafe.registrar.Maker;
import org.vouchsafe.registrar.WithRegistrar;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.sztp.BootstrappingData;
import org.vouchsafe.sztp.CertificateBag;
import org.vouchsafe.sztp.ConveyedArtifact;
import org.vouchsafe.sztp.ConveyedInformation;
import org.vouchsafe.sztp.KeyAlgorithms;
import org.vouchsafe.sztp.OnboardingInformation;
import org.vouchsafe.sztp.Rpc;
import org.vouchsafe.sztp.RpcError;
import org.vouchsafe.sztp.YangData;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.VoucherData;

/** Calls of a device that checks nothing, and of its operator. */
abstract class WithBootstrapServer extends WithRegistrar {
    static final String JSON = "application/yang-data+json";
    static final String TRUSTING = "";
    static final String DISTRUSTING = "'signed-data-preferred':[null]";
    static final String OFFER =
            "'ietf-sztp-csr:csr-support':{'key-generation':{'supported-algorithms':{'algorithm-identifier':['"
                    + KeyAlgorithms.identifierOf(KeyType.RSA).base64() + "','"
                    + KeyAlgorithms.identifierOf(KeyType.P384).base64()
                    + "']}},'csr-generation':{'supported-formats':{'format-identifier':['ietf-ztp-types:p10-csr']}}}";
    static final String PORT =
            json("{'ietf-interfaces:interfaces':{'interface':[{'name':'eth0','type':'iana-if-type:ethernetCsmacd'}]}}");

    @Override
    protected String settings() {
        return "admit: approved\n";
    }

    static String json(String withSingleQuotes) {
        return withSingleQuotes.replace('\'', '"');
    }

    static JsonBuilder staging(String serial, String configuration) {
        return new JsonBuilder()
                .put("manufacturer", "acme")
                .put("devices", List.of(serial))
                .put("configuration", Bytes.utf8(configuration));
    }

    final Item.Members stage(JsonBuilder body) {
        return site.api().at("staged").send("POST", body);
    }

    /** One that is staged and has a loaded voucher. */
    final Device ready(String configuration) {
        Device device = device();
        stage(staging(device.serial(), configuration));
        load(voucher(device));
        return device;
    }

    final VoucherData voucher(Device device) {
        return Maker.voucher(device.serial()).with(Leaf.PINNED_DOMAIN_CERT, site.anchor());
    }

    final void load(VoucherData voucher) {
        site.load(Optional.of("acme"), acme.maker.sign(voucher, Format.CMS));
    }

    static WebClient.Reply call(Client client, String operation, String type, String body, String... headers) {
        return client.post("/restconf/operations/" + operation, type, Bytes.utf8(body), headers);
    }

    static WebClient.Reply ask(Device device, String members) {
        return call(
                device.client(), Rpc.GET_DATA, JSON, json("{'ietf-sztp-bootstrap-server:input':{" + members + "}}"));
    }

    static WebClient.Reply report(Device device, String type, String more) {
        return call(
                device.client(),
                Rpc.REPORT_PROGRESS,
                JSON,
                json("{'ietf-sztp-bootstrap-server:input':{'progress-type':'" + type + "'" + more + "}}"));
    }

    static String csr(Name subject, SigningKey key) {
        return "'ietf-sztp-csr:p10-csr':'" + Csr.create(subject, key).base64() + "'";
    }

    static BootstrappingData data(WebClient.Reply reply) {
        assertThat(reply.status()).as(reply.excerpt()).isEqualTo(200);
        return BootstrappingData.read(YangData.detect(reply.body()).read(reply.body()));
    }

    static ConveyedInformation information(WebClient.Reply reply) {
        return ConveyedArtifact.read(data(reply).conveyedInformation()).information();
    }

    static String configuration(WebClient.Reply reply) {
        return ((OnboardingInformation) information(reply))
                .configuration()
                .orElseThrow()
                .content()
                .text();
    }

    /** The owner certificate, once the signature and its path to the voucher's pin have verified. */
    final Cert signer(WebClient.Reply reply) {
        BootstrappingData data = data(reply);
        List<Cert> bag =
                CertificateBag.read(data.ownerCertificate().orElseThrow()).certificates();
        Cert pin = Artifact.read(data.ownershipVoucher().orElseThrow())
                .data()
                .get(Leaf.PINNED_DOMAIN_CERT)
                .orElseThrow();
        Cert owner = ConveyedArtifact.read(data.conveyedInformation())
                .seal()
                .orElseThrow()
                .verify(bag);
        return PathBuilder.at(site.clock.instant(), List.of(pin))
                .toAnchor(owner, bag)
                .leaf();
    }

    static void assertError(WebClient.Reply reply, int status, String tag, String words) {
        assertThat(reply.status()).as(reply.body().text()).isEqualTo(status);
        RpcError error = RpcError.read(YangData.detect(reply.body()).read(reply.body()));
        assertThat(error.tag()).isEqualTo(tag);
        assertThat(error.message().orElseThrow()).contains(words);
        assertThat(reply.headers().firstValue("Cache-Control")).isPresent();
    }

    static void assertDenied(WebClient.Reply reply, String words) {
        assertError(reply, 403, "access-denied", words);
    }

    final Item.Members shown(Device device) {
        return site.api().at("staged", device.serial()).get();
    }
}
