package org.vouchsafe.registrar.coaps;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.security.cert.X509Certificate;
import java.util.Optional;
import org.eclipse.californium.core.coap.CoAP;
import org.eclipse.californium.core.coap.Request;
import org.eclipse.californium.core.coap.Response;
import org.eclipse.californium.core.coap.option.MapBasedOptionRegistry;
import org.eclipse.californium.core.coap.option.StandardOptionRegistry;
import org.eclipse.californium.core.config.CoapConfig;
import org.eclipse.californium.core.network.CoapEndpoint;
import org.eclipse.californium.elements.AddressEndpointContext;
import org.eclipse.californium.elements.config.Configuration;
import org.eclipse.californium.elements.config.SystemConfig;
import org.eclipse.californium.scandium.DTLSConnector;
import org.eclipse.californium.scandium.config.DtlsConfig;
import org.eclipse.californium.scandium.config.DtlsConnectorConfig;
import org.eclipse.californium.scandium.dtls.CertificateType;
import org.eclipse.californium.scandium.dtls.cipher.CipherSuite;
import org.eclipse.californium.scandium.dtls.x509.SingleCertificateProvider;
import org.eclipse.californium.scandium.dtls.x509.StaticNewAdvancedCertificateVerifier;
import org.vouchsafe.coap.Dtls;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.registrar.Site;

/** Sends a registrar whatever a test likes over DTLS. It has the mandatory cipher suite alone, and names another server. */
final class Coaps implements AutoCloseable {
    private final InetSocketAddress server;
    private final CoapEndpoint endpoint;

    private Coaps(URI url, Optional<Credential> own, int port, int largestBody) throws IOException {
        server = new InetSocketAddress(url.getHost(), url.getPort());
        Configuration settings = new Configuration(
                        SystemConfig.DEFINITIONS, CoapConfig.DEFINITIONS, DtlsConfig.DEFINITIONS)
                .set(DtlsConfig.DTLS_ROLE, DtlsConfig.DtlsRole.CLIENT_ONLY)
                .set(DtlsConfig.DTLS_RECOMMENDED_CIPHER_SUITES_ONLY, false)
                .setAsList(DtlsConfig.DTLS_CIPHER_SUITES, CipherSuite.TLS_ECDHE_ECDSA_WITH_AES_128_CCM_8)
                .set(DtlsConfig.DTLS_USE_SERVER_NAME_INDICATION, true)
                .set(DtlsConfig.DTLS_VERIFY_SERVER_CERTIFICATES_SUBJECT, false)
                .set(CoapConfig.MAX_RESOURCE_BODY_SIZE, largestBody);
        DtlsConnectorConfig.Builder dtls = DtlsConnectorConfig.builder(settings)
                .setAddress(new InetSocketAddress(InetAddress.getLoopbackAddress(), port))
                .setAdvancedCertificateVerifier(StaticNewAdvancedCertificateVerifier.builder()
                        .setTrustAllCertificates()
                        .build());
        own.ifPresent(given -> dtls.setCertificateIdentityProvider(new SingleCertificateProvider(
                given.key().toJca(), new X509Certificate[] {given.certificate().toJca()}, CertificateType.X_509)));
        endpoint = CoapEndpoint.builder()
                .setConfiguration(settings)
                .setConnector(new DTLSConnector(dtls.build()))
                .setOptionRegistry(
                        new MapBasedOptionRegistry(StandardOptionRegistry.STANDARD_OPTIONS, Dtls.PATH_ABBREVIATION))
                .build();
        endpoint.start();
    }

    static Coaps as(Credential own, Site site) throws IOException {
        return new Coaps(site.coapsUrl(), Optional.of(own), 0, 64 * 1024);
    }

    static Coaps anonymous(Site site) throws IOException {
        return new Coaps(site.coapsUrl(), Optional.empty(), 0, 0);
    }

    /** One that leaves the blocks to the test. */
    static Coaps blockByBlock(Credential own, Site site, int port) throws IOException {
        return new Coaps(site.coapsUrl(), Optional.of(own), port, 0);
    }

    static Request get(String path) {
        return to(CoAP.Code.GET, path);
    }

    static Request post(String path, int format, Bytes body) {
        Request request = to(CoAP.Code.POST, path);
        request.setPayload(body.toArray()).getOptions().setContentFormat(format);
        return request;
    }

    static Request accepting(int format, Request request) {
        request.getOptions().setAccept(format);
        return request;
    }

    /** The payload of a response that has to have this code and content format. */
    static Bytes content(Response response, String code, int format) {
        assertCode(response, code, "");
        assertThat(response.getOptions().getContentFormat()).isEqualTo(format);
        return Bytes.of(response.getPayload());
    }

    static void assertCode(Response response, String code, String words) {
        assertThat(response.getCode().text).as(response.getPayloadString()).isEqualTo(code);
        assertThat(response.getPayloadString()).contains(words);
    }

    int port() {
        return endpoint.getAddress().getPort();
    }

    Response send(Request request) {
        return attempt(request).orElseThrow(() -> new AssertionError("no response", request.getSendError()));
    }

    Optional<Response> attempt(Request request) {
        request.setDestinationContext(new AddressEndpointContext(server, "another-name.invalid", null));
        endpoint.sendRequest(request);
        try {
            return Optional.ofNullable(request.waitForResponse(60_000));
        } catch (InterruptedException e) {
            throw new AssertionError(e);
        }
    }

    @Override
    public void close() {
        endpoint.destroy();
    }

    private static Request to(CoAP.Code method, String path) {
        Request request = new Request(method);
        if (!path.isEmpty()) {
            request.getOptions().setUriPath(".well-known/" + path);
        }
        return request;
    }
}
