package org.vouchsafe.masa;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Optional;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.internal.Threads;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Assertion;
import org.vouchsafe.voucher.DateTime;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.IdevidIssuer;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.Nonce;
import org.vouchsafe.voucher.Signer;
import org.vouchsafe.voucher.VoucherData;

/** One new device meeting one new domain, in one envelope. A test changes one thing and looks at the answer. */
public final class Scene {
    public final TestMasa masa;
    public final Format format;
    public final Credential domainCa;
    public String serial = "SN-" + Bytes.random(6).hex();
    public Credential device;
    public Credential registrar;
    public Nonce nonce = Nonce.random();

    public Scene(TestMasa masa, Credential maker, Format format) {
        this.masa = masa;
        this.format = format;
        domainCa = TestMasa.ca("Domain CA", masa.clock);
        device = deviceUnder(maker);
        registrar = registrarUnder(domainCa);
    }

    public CertBuilder certificate(String name) {
        return new CertBuilder(Name.of(name), masa.clock.instant());
    }

    public Credential deviceUnder(Credential maker) {
        return new CertBuilder(Name.of("Device").withSerialNumber(serial), masa.clock.instant())
                .issuedBy(maker, KeyType.P256);
    }

    public Credential registrarUnder(Credential ca) {
        return certificate("Registrar").registrar().issuedBy(ca, KeyType.P256);
    }

    public VoucherData pledgeData() {
        return VoucherData.request(serial)
                .with(Leaf.ASSERTION, Assertion.PROXIMITY)
                .with(Leaf.NONCE, nonce)
                .with(Leaf.PROXIMITY_REGISTRAR_CERT, registrar.certificate());
    }

    public Bytes byPledge(VoucherData data) {
        return Signer.pledge(device).signPayload(data.encodeUnchecked(format.encoding()), format);
    }

    /** A good registrar request around a pledge request with this data. */
    public VoucherData around(VoucherData pledgeData) {
        return VoucherData.request(serial)
                .with(Leaf.CREATED_ON, DateTime.of(masa.clock.instant()))
                .with(Leaf.IDEVID_ISSUER, IdevidIssuer.of(device.certificate()).value())
                .with(Leaf.NONCE, nonce)
                .with(Leaf.PRIOR_SIGNED_VOUCHER_REQUEST, byPledge(pledgeData));
    }

    /** A good registrar request. */
    public VoucherData data() {
        return around(pledgeData());
    }

    /** One that asks for a voucher without a nonce, on the registrar's word alone. */
    public VoucherData nonceless() {
        return data().without(Leaf.NONCE).without(Leaf.PRIOR_SIGNED_VOUCHER_REQUEST);
    }

    public Bytes byRegistrar(VoucherData data) {
        return Signer.registrar(registrar, device.withoutRoot().chain())
                .signPayload(data.encodeUnchecked(format.encoding()), format);
    }

    public WebClient.Reply post(Bytes request) {
        return masa.send(masa.brski("requestvoucher", format, request));
    }

    public WebClient.Reply auditLog(VoucherData data) {
        return masa.send(masa.brski("requestauditlog", format, byRegistrar(data)));
    }

    /** The data of the voucher that has to come back, verified under the MASA's anchor. */
    public VoucherData issued(VoucherData data) {
        return voucherIn(post(byRegistrar(data)));
    }

    /** The same, where the registrar also shows its chain in the handshake. */
    public VoucherData issuedOverTls(VoucherData data) {
        return voucherIn(Threads.await(
                masa.client(Optional.of(registrar)).send(masa.brski("requestvoucher", format, byRegistrar(data)))));
    }

    public VoucherData voucherIn(WebClient.Reply reply) {
        assertThat(reply.status()).as(reply.excerpt()).isEqualTo(200);
        Artifact voucher = Artifact.read(reply.body());
        voucher.verify(masa.masa.anchors(), Optional.of(masa.clock.instant()));
        assertThat(voucher.data().serialNumber()).isEqualTo(serial);
        return voucher.data();
    }

    public void refused(VoucherData data, int status, String... reasons) {
        refused(post(byRegistrar(data)), status, reasons);
    }

    public static void refused(WebClient.Reply reply, int status, String... reasons) {
        assertThat(reply.status()).as(reply.excerpt()).isEqualTo(status);
        assertThat(reply.headers().firstValue("Content-Type").orElseThrow()).startsWith("text/plain");
        assertThat(reply.body().text()).contains(reasons).doesNotContain("Exception");
    }
}
