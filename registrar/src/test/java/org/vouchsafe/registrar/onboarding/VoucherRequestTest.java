package org.vouchsafe.registrar.onboarding;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import javax.net.ssl.SNIHostName;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyPurpose;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.SigningKey;
import org.vouchsafe.crypto.Tls;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.envelope.Cose;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.registrar.Certificates;
import org.vouchsafe.registrar.Client;
import org.vouchsafe.registrar.Device;
import org.vouchsafe.registrar.Maker;
import org.vouchsafe.registrar.MockMasa;
import org.vouchsafe.registrar.WithRegistrar;
import org.vouchsafe.server.http.Endpoint;
import org.vouchsafe.testing.MockServer;
import org.vouchsafe.voucher.Assertion;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.Nonce;
import org.vouchsafe.voucher.Signer;
import org.vouchsafe.voucher.VoucherData;

/** RFC 8995 sections 5.1 to 5.5: what a registrar checks of a pledge, and what it sends the MASA. */
class VoucherRequestTest extends WithRegistrar {
    @ParameterizedTest
    @EnumSource(Format.class)
    void theRegistrarSignsTheSerialNumberTheNonceAndThePledgesExactRequest(Format format) {
        Device device = device();
        VoucherData asked = device.request();
        Bytes signed = Signer.pledge(device.idevid()).sign(asked, format);

        assertThat(device.send(signed, format).status()).isEqualTo(200);

        MockServer.Call call = acme.server.calls().get(0);
        VoucherData sent = MockMasa.requestIn(call).data();
        assertThat(call.path()).isEqualTo("/.well-known/brski/requestvoucher");
        assertThat(List.of(call.type(), call.accept())).containsOnly(format.mediaType());
        assertThat(MockMasa.requestIn(call)
                        .verify(List.of(site.anchor()), Optional.empty())
                        .leaf())
                .isEqualTo(site.certificate());
        assertThat(sent.serialNumber()).isEqualTo(device.serial());
        assertThat(sent.get(Leaf.NONCE)).isEqualTo(asked.get(Leaf.NONCE));
        assertThat(sent.get(Leaf.PRIOR_SIGNED_VOUCHER_REQUEST)).contains(signed);
        assertThat(sent.get(Leaf.CREATED_ON)).isPresent();
        assertThat(sent.proximityRegistrar()).isEmpty();
        assertThat(sent.get(Leaf.IDEVID_ISSUER)).contains(Bytes.fromHex("041830168014" + device.issuer()));
    }

    @Test
    void aNonceIsRelayedAsThePledgeSpeltItAndNoneIsInvented() {
        Device device = device();
        device.ask(device.request().with(Leaf.NONCE, Nonce.parse("-_XE9zK9q8Ll1qylMtLKeg")), Format.CMS);
        device.ask(device.request().without(Leaf.NONCE), Format.CMS);

        assertThat(MockMasa.requestIn(acme.server.calls().get(0))
                        .envelope()
                        .payload()
                        .text())
                .contains("\"-_XE9zK9q8Ll1qylMtLKeg\"");
        assertThat(MockMasa.requestIn(acme.server.calls().get(1)).data().has(Leaf.NONCE))
                .isFalse();
    }

    @ParameterizedTest
    @EnumSource(Format.class)
    void theVoucherIsPassedOnAsTheMasaSignedIt(Format format) {
        Device device = device();
        Bytes voucher =
                acme.maker.sign(Maker.voucher(device.serial()).with(Leaf.PINNED_DOMAIN_CERT, site.anchor()), format);
        acme.server.on("requestvoucher", call -> MockServer.ok(voucher.toArray(), format.mediaType()));

        WebClient.Reply reply = device.ask(device.request(), format);

        assertThat(reply.body())
                .isEqualTo(format == Format.COSE ? Cose.withoutUnprotectedCertificates(voucher) : voucher);
        assertThat(reply.headers().firstValue("Content-Type")).contains(format.mediaType());
    }

    @ParameterizedTest
    @EnumSource(Format.class)
    void aRequestThatNamesAnotherRegistrarOrNoneGets401AndTheConnectionIsClosed(Format format) {
        Device device = device();
        for (VoucherData request : List.of(
                device.request().with(Leaf.PROXIMITY_REGISTRAR_CERT, site.anchor()),
                device.request().without(Leaf.PROXIMITY_REGISTRAR_CERT).without(Leaf.ASSERTION),
                device.request().with(Leaf.ASSERTION, Assertion.LOGGED))) {
            WebClient.Reply reply = device.ask(request, format);

            assertReply(reply, 401, "proximity");
            assertThat(reply.headers().firstValue("Connection")).contains("close");
        }
        assertThat(acme.server.calls()).isEmpty();
    }

    @ParameterizedTest
    @EnumSource(Format.class)
    void onlyAJwsRequestMayLeaveOutItsAssertion(Format format) {
        Device device = device();

        assertThat(device.ask(device.request().without(Leaf.ASSERTION), format).status())
                .isEqualTo(format == Format.JWS ? 200 : 401);
    }

    @ParameterizedTest
    @EnumSource(Format.class)
    void theRequestHasToBeSignedWithTheKeyOfTheTlsClient(Format format) {
        Device device = device();
        Credential forger = new Credential(
                SigningKey.generate(KeyType.P256), device.idevid().chain());

        for (Credential signer : List.of(forger, acme.mint(device.serial()))) {
            assertReply(device.send(Signer.pledge(signer).sign(device.request(), format), format), 403, "sign");
        }
        assertThat(acme.server.calls()).isEmpty();
    }

    @ParameterizedTest
    @EnumSource(Format.class)
    void theSerialNumberHasToBeThatOfTheIdevid(Format format) {
        Device device = device();

        assertReply(device.ask(device.request("ANOTHER"), format), 403, "but the IDevID is for");
        assertThat(site.state(device)).isEqualTo("refused");
        assertThat(acme.server.calls()).isEmpty();
    }

    @ParameterizedTest
    @EnumSource(Format.class)
    void whatIsNoVoucherRequestGets400(Format format) {
        Device device = device();

        assertReply(device.send(Bytes.utf8("nonsense"), format), 400, "the artifact is not");
        assertReply(
                device.ask(Maker.voucher(device.serial()).with(Leaf.PINNED_DOMAIN_CERT, site.anchor()), format),
                400,
                "this is a voucher");
    }

    @Test
    void anUnknownMediaTypeGets415() {
        Device device = device();

        assertReply(
                device.client().post("brski/requestvoucher", "text/plain", Bytes.utf8("x")),
                415,
                Format.CMS.mediaType());
        assertReply(device.send(Bytes.utf8("x"), Format.CMS, "Accept", "text/html"), 415, "Accept");
    }

    @Test
    void theMasaIsOfferedTheKnownPartOfThePledgesAcceptList() {
        Device device = device();
        String known = Format.CMS.mediaType() + ", " + Format.JWS.mediaType();

        device.send(
                Signer.pledge(device.idevid()).sign(device.request(), Format.CMS),
                Format.CMS,
                "Accept",
                "text/html, " + known);

        assertThat(acme.server.calls().get(0).accept()).isEqualTo(known);
    }

    @ParameterizedTest
    @ValueSource(strings = {"requestvoucher", "voucher_status", "enrollstatus"})
    void aClientWithoutACertificateGets401(String operation) {
        assertReply(Client.anonymous(site).report(operation, Device.SUCCESS), 401, "IDevID");
    }

    @Test
    void theMasaUriOfAnIdevidThatDoesNotValidateIsNeverCalled() {
        CertBuilder expired = Certificates.expired(idevid());
        for (Credential untrusted : List.of(
                new Maker("Acme").mint("LOOK-ALIKE", acme.server.url()),
                Certificates.issue(expired, acme.maker.idevidCa),
                Certificates.issue(idevid().ca(), acme.maker.idevidCa),
                Certificates.issue(idevid(), acme.mint()))) {
            assertReply(device(untrusted).ask(), 404, "not trusted by this registrar");
        }
        assertThat(acme.server.calls()).isEmpty();
        assertThat(site.api().at("pledges").with("search", Optional.of("LOOK")).all())
                .isEmpty();
    }

    @Test
    void aMasaUriWithAPathIsUsedAsItIs() {
        device(acme.maker.mint(Maker.newSerial(), acme.server.url().resolve("/products/a")))
                .ask();

        assertThat(acme.server.calls()).extracting(MockServer.Call::path).containsExactly("/products/a/requestvoucher");
    }

    @Test
    void aMasaUriHasToBeThereAndToBeHttps() {
        Device plain = device(Certificates.issue(
                idevid().masaUri("http://" + acme.server.url().getAuthority()), acme.maker.idevidCa));
        Device none = device(Certificates.issue(Maker.idevid(Maker.newSerial()), acme.maker.idevidCa));

        assertReply(plain.ask(), 400, "https");
        assertReply(none.ask(), 403, "has no MASA URL");
    }

    @ParameterizedTest
    @CsvSource({"TLSv1.3,", "TLSv1.3,wrong.example", "TLSv1.2,", "TLSv1.2,wrong.example"})
    void theHandshakeDoesNotDependOnTheServerNameAndShowsARegistrarsCertificate(String protocol, String name)
            throws IOException {
        try (SSLSocket socket = (SSLSocket) Tls.provisional(acme.mint())
                .getSocketFactory()
                .createSocket(Endpoint.LOOPBACK, site.url().getPort())) {
            SSLParameters parameters = socket.getSSLParameters();
            parameters.setProtocols(new String[] {protocol});
            parameters.setServerNames(name == null ? List.of() : List.of(new SNIHostName(name)));
            socket.setSSLParameters(parameters);
            socket.startHandshake();

            Cert shown = Tls.peerChain(socket.getSession()).get(0);
            assertThat(shown.isSignedBy(site.anchor())).isTrue();
            assertThat(shown.subjectKeyId()).isPresent();
            assertThat(KeyPurpose.values()).allMatch(shown::hasPurpose);
        }
    }

    private CertBuilder idevid() {
        return Maker.idevid(Maker.newSerial()).masaUri(acme.server.url().getAuthority());
    }
}
