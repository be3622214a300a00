package org.vouchsafe.pledge;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.eclipse.californium.core.coap.CoAP;
import org.eclipse.californium.core.coap.Request;
import org.eclipse.californium.core.coap.Response;
import org.eclipse.californium.core.coap.Token;
import org.eclipse.californium.core.network.CoapEndpoint;
import org.eclipse.californium.elements.AddressEndpointContext;
import org.vouchsafe.coap.ContentFormats;
import org.vouchsafe.coap.Discovery;
import org.vouchsafe.coap.Dtls;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.SafeText;

/** CoAP over DTLS (cBRSKI section 6). Paths are written out, since not every registrar knows their abbreviations. */
final class CoapsLink implements Link {
    private static final int DEFAULT_PORT = 5684;
    private static final Duration RESPONSE_TIMEOUT = Duration.ofSeconds(100);

    private final URI server;
    private final InetSocketAddress address;
    private final CoapEndpoint endpoint;
    private final AtomicReference<List<Cert>> serverChain = new AtomicReference<>(List.of());

    /** A {@code coap} URL is used for discovery: it is the address of a join proxy or of a multicast group. */
    CoapsLink(URI server, Credential own) {
        this.server = server;
        try {
            boolean discovers = server.getScheme().equals("coap");
            InetSocketAddress given = new InetSocketAddress(
                    InetAddress.getByName(server.getHost()),
                    server.getPort() >= 0 ? server.getPort() : discovers ? Discovery.PORT : DEFAULT_PORT);
            address = discovers ? Discovery.find(given) : given;
        } catch (IOException e) {
            throw failure(server, e instanceof UnknownHostException ? "no such host" : String.valueOf(e.getMessage()));
        }
        AtomicReference<List<Cert>> first = serverChain;
        endpoint = Dtls.client(
                new InetSocketAddress(address.getAddress().isLoopbackAddress() ? address.getAddress() : null, 0),
                own,
                chain -> chain.equals(first.updateAndGet(known -> known.isEmpty() ? chain : known)));
        try {
            endpoint.start();
            // A pledge needs the server's certificate before its first request, so a ping is sent to trigger the
            // handshake.
            Request ping = Request.newPing();
            ping.setToken(Token.EMPTY);
            if (exchange(ping).isEmpty() && !ping.isRejected()) {
                throw new IOException(why(ping));
            }
        } catch (IOException e) {
            endpoint.destroy();
            throw failure(server, String.valueOf(e.getMessage()));
        }
    }

    @Override
    public List<Cert> serverChain() {
        return requireNonNull(serverChain.get());
    }

    @Override
    public Reply call(Call call, Bytes body) {
        Request request = switch (call) {
            case REQUEST_VOUCHER -> post("brski/rv", body, ContentFormats.VOUCHER, ContentFormats.VOUCHER);
            case VOUCHER_STATUS -> post("brski/vs", body, ContentFormats.CBOR, -1);
            case ENROLL_STATUS -> post("brski/es", body, ContentFormats.CBOR, -1);
            case CMP_CA_CERTIFICATES, CMP_REQUEST_TEMPLATE, CMP_INITIALIZATION, CMP_KEY_UPDATE ->
                throw new IllegalArgumentException("CMP is not supported over CoAP");
            case CA_CERTIFICATES -> request(CoAP.Code.GET, "est/crts", ContentFormats.CERTS_ONLY);
            case CSR_ATTRIBUTES -> request(CoAP.Code.GET, "est/att", ContentFormats.CSR_ATTRIBUTES);
            case ENROLL -> post("est/sen", body, ContentFormats.PKCS10, ContentFormats.CERTIFICATE);
            case REENROLL -> post("est/sren", body, ContentFormats.PKCS10, ContentFormats.CERTIFICATE);
        };
        Response response = exchange(request).orElseThrow(() -> failure(server, why(request)));
        int status = response.isSuccess() ? 200 : response.getCode().codeClass * 100 + response.getCode().codeDetail;
        Optional<Duration> retry = Optional.of(response.getOptions())
                .filter(options -> options.hasMaxAge() && status != 401)
                .map(options -> Duration.ofSeconds(options.getMaxAge()));
        return new Reply(status, Bytes.of(response.getPayload()), retry, Optional.empty());
    }

    @Override
    public void close() {
        endpoint.destroy();
    }

    private static Request post(String path, Bytes body, int format, int accept) {
        Request request = request(CoAP.Code.POST, path, accept);
        request.setPayload(body.toArray()).getOptions().setContentFormat(format);
        return request;
    }

    private static Request request(CoAP.Code method, String path, int accept) {
        Request request = new Request(method);
        request.getOptions().setUriPath(".well-known/" + path);
        if (accept >= 0) {
            request.getOptions().setAccept(accept);
        }
        return request;
    }

    private Optional<Response> exchange(Request request) {
        request.setDestinationContext(new AddressEndpointContext(address));
        endpoint.sendRequest(request);
        try {
            return Optional.ofNullable(request.waitForResponse(RESPONSE_TIMEOUT.toMillis()));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw failure(server, "interrupted");
        }
    }

    private static String why(Request request) {
        return Stream.of(request.getSendError(), request.getOnResponseError())
                .filter(Objects::nonNull)
                .map(Throwable::getMessage)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse("the server did not respond");
    }

    private static UncheckedIOException failure(URI server, String why) {
        return new UncheckedIOException(SafeText.of(server.getAuthority() + ": " + why), new IOException(why));
    }
}
