package org.vouchsafe.server.http;

import jakarta.ws.rs.container.ContainerRequestContext;
import java.io.IOException;
import java.math.BigInteger;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import javax.net.ssl.SSLSession;
import org.glassfish.grizzly.http.server.Request;
import org.glassfish.grizzly.ssl.SSLUtils;
import org.glassfish.jersey.server.ContainerRequest;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Tls;
import org.vouchsafe.crypto.data.Bytes;

/** A request as resources see it: raw headers, a body that is read within a limit, and the TLS client. */
public final class Incoming {
    private static final String CHAIN = Incoming.class.getName();

    private final ContainerRequest request;

    private Incoming(ContainerRequest request) {
        this.request = request;
    }

    /** From what a resource method gets as {@code @Context ContainerRequestContext}. */
    public static Incoming of(ContainerRequestContext context) {
        return new Incoming((ContainerRequest) context.getRequest());
    }

    /** The header's values joined by commas, or "". */
    public String header(String name) {
        return Objects.requireNonNullElse(request.getHeaderString(name), "");
    }

    /** The Content-Type in lower case and without parameters, or "". */
    public String mediaType() {
        return header("Content-Type").split(";", 2)[0].strip().toLowerCase(Locale.ROOT);
    }

    /** The whole body. One over the limit gets 413, and the rest of it is not read. */
    public Bytes body(int maxBytes) {
        String declared = header("Content-Length");
        if (declared.matches("\\d+") && new BigInteger(declared).compareTo(BigInteger.valueOf(maxBytes)) > 0) {
            throw tooLarge(maxBytes);
        }
        try {
            byte[] body = request.getEntityStream().readNBytes(maxBytes + 1);
            if (body.length > maxBytes) {
                throw tooLarge(maxBytes);
            }
            return Bytes.of(body);
        } catch (IOException e) {
            throw new HttpError(400, "the body did not arrive whole and in time", Map.of("Connection", "close"));
        }
    }

    /** The certificates that the client sent, its own first. It holds the first one's key; nothing else is known. */
    public List<Cert> clientChain() {
        return transport()
                .map(http -> SSLUtils.getSSLEngine(http.getContext().getConnection()))
                .map(engine -> chainOf(engine.getSession()))
                .orElse(List.of());
    }

    /** The client's IP address. */
    public String clientAddress() {
        return transport().map(Request::getRemoteAddr).orElse("local");
    }

    private Optional<Request> transport() {
        return Optional.ofNullable((Request) request.getProperty(Exchange.TRANSPORT));
    }

    /** Parsed once for each TLS session. */
    private static List<Cert> chainOf(SSLSession session) {
        if (session.getValue(CHAIN) instanceof Chain known) {
            return known.certificates();
        }
        List<Cert> chain = Tls.peerChain(session);
        session.putValue(CHAIN, new Chain(chain));
        return chain;
    }

    private static HttpError tooLarge(int maxBytes) {
        return new HttpError(
                413, "the body is larger than the limit of " + maxBytes / 1024 + " KiB", Map.of("Connection", "close"));
    }

    private record Chain(List<Cert> certificates) {}
}
