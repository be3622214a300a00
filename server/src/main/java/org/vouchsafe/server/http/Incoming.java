package org.vouchsafe.server.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import jakarta.ws.rs.container.ContainerRequestContext;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.URLDecoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.LongConsumer;
import javax.net.ssl.SSLSession;
import org.glassfish.grizzly.http.server.Request;
import org.glassfish.grizzly.ssl.SSLUtils;
import org.glassfish.jersey.server.ContainerRequest;
import org.jspecify.annotations.Nullable;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.Tls;
import org.vouchsafe.crypto.UnavailableException;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.crypto.internal.Folders;

/** A request as resources see it: raw headers, a body that is read within a limit, and the TLS client. */
public final class Incoming {
    private static final String CHAIN = Incoming.class.getName();
    private static final String AFTER_BODY = CHAIN + ".afterBody";

    private final Function<String, @Nullable String> headers;
    private final String query;
    private final InputStream stream;
    private final Optional<Exchange> exchange;
    private final Runnable afterBody;

    private Incoming(ContainerRequest request) {
        headers = request::getHeaderString;
        query = requireNonNullElse(request.getRequestUri().getRawQuery(), "");
        stream = request.getEntityStream();
        exchange = Optional.ofNullable((Exchange) request.getProperty(Exchange.TRANSPORT));
        afterBody = request.getProperty(AFTER_BODY) instanceof Runnable check ? check : () -> {};
    }

    /** For {@link DirectRoutes}. */
    Incoming(Exchange direct) {
        headers = direct::header;
        query = direct.query();
        stream = direct.body();
        exchange = Optional.of(direct);
        afterBody = () -> {};
    }

    /** From what a resource method gets as {@code @Context ContainerRequestContext}. */
    public static Incoming of(ContainerRequestContext context) {
        return new Incoming((ContainerRequest) context.getRequest());
    }

    /**
     * Registers a check that runs once the body has arrived, before it is used. This matters because a client can delay
     * the body.
     */
    public static void checkAfterBody(ContainerRequestContext context, Runnable check) {
        context.setProperty(AFTER_BODY, check);
    }

    /** The header's values joined by commas, or "". */
    public String header(String name) {
        return Objects.requireNonNullElse(headers.apply(name), "");
    }

    /** The Content-Type in lower case and without parameters, or "". */
    public String mediaType() {
        return header("Content-Type").split(";", 2)[0].strip().toLowerCase(Locale.ROOT);
    }

    /** The query's parameters. An empty one counts as absent, as a form's empty field should. */
    public Item.Members query() {
        return form(query);
    }

    /** Reads application/x-www-form-urlencoded. */
    public static Item.Members form(String encoded) {
        Map<Item, Item> members = new LinkedHashMap<>();
        for (String pair : encoded.split("&", Item.MAX_MEMBERS)) {
            String[] parts = pair.split("=", 2);
            if (parts.length == 2 && !parts[1].isEmpty() && members.put(decode(parts[0]), decode(parts[1])) != null) {
                throw new MalformedException("the parameter " + SafeText.quoted(parts[0]) + " is given twice");
            }
        }
        return new Item.Members(members);
    }

    /** Saves a large body to a file in a private temporary directory, which is removed after the function returns. */
    public <T> T bodyAsFile(long maxBytes, Function<Path, T> user) {
        refuseDeclaredOver(maxBytes);
        Path folder = Folders.scratch();
        try {
            Path file = folder.resolve("upload");
            try (OutputStream out = Files.newOutputStream(file)) {
                long total = 0;
                for (byte[] part = read(1 << 16); part.length > 0; part = read(1 << 16)) {
                    total += part.length;
                    if (total > maxBytes) {
                        throw tooLarge(maxBytes);
                    }
                    out.write(part);
                }
            } catch (IOException e) {
                throw new UnavailableException("the server cannot save the upload: " + LocalFiles.reason(e), e);
            }
            afterBody.run();
            return user.apply(file);
        } finally {
            Folders.delete(folder);
        }
    }

    /** The whole body. One over the limit gets 413, and the rest of it is not read. */
    public Bytes body(int maxBytes) {
        refuseDeclaredOver(maxBytes);
        byte[] body = read(maxBytes + 1);
        if (body.length > maxBytes) {
            throw tooLarge(maxBytes);
        }
        afterBody.run();
        return Bytes.of(body);
    }

    /** As {@link #body(int)}, and reports to {@code charge} the heap that each part takes as it arrives. */
    public Bytes body(int maxBytes, LongConsumer charge) {
        refuseDeclaredOver(maxBytes);
        ByteArrayOutputStream body = new ByteArrayOutputStream();
        for (byte[] part = read(1 << 16); part.length > 0; part = read(1 << 16)) {
            if (body.size() + part.length > maxBytes) {
                throw tooLarge(maxBytes);
            }
            charge.accept(3L * part.length);
            body.writeBytes(part);
        }
        afterBody.run();
        return Bytes.of(body.toByteArray());
    }

    /** Counts a request from the network against an owner's share of the workers. Throws 503 if that is used up. */
    public void chargeTo(String owner) {
        exchange.ifPresent(exchange -> exchange.chargeTo(owner));
    }

    /** Sets the failure reason for the log, for responses that are an HTML page rather than the reason itself. */
    public void logAs(String reason) {
        exchange.ifPresent(exchange -> exchange.logAs(reason));
    }

    public boolean isFromNetwork() {
        return exchange.isPresent();
    }

    /** Runs something once the response to a request from the network has ended, however it does. */
    public void onEnd(Runnable ending) {
        exchange.orElseThrow().onEnd(ending);
    }

    /**
     * If the resource now returns 200 with no entity, its worker is released and the writer receives the open response
     * to continue it. The writer must end the response before the listener closes, or the listener will wait for it.
     */
    public void keepOpen(Consumer<OpenReply> writer) {
        exchange.orElseThrow().keepOpen(writer);
    }

    /** The query as it was sent, or "". */
    public String rawQuery() {
        return query;
    }

    /**
     * The certificate chain that the client sent, leaf certificate first. TLS has proved only that the client holds the
     * leaf's private key. The chain has not been validated.
     */
    public List<Cert> clientChain() {
        return transport()
                .map(http -> SSLUtils.getSSLEngine(http.getContext().getConnection()))
                .map(engine -> chainOf(engine.getSession()))
                .orElse(List.of());
    }

    /**
     * The client's address, as reported by a trusted proxy if there is one. For a call within this process it is the
     * loopback address.
     */
    public InetAddress client() {
        return exchange.map(Exchange::client).orElse(InetAddress.getLoopbackAddress());
    }

    /** Whether its connection began with a PROXY header. */
    public boolean usedProxyProtocol() {
        return transport()
                .flatMap(http -> ProxyProtocolFilter.clientOf(http.getContext().getConnection()))
                .isPresent();
    }

    public String clientAddress() {
        return client().getHostAddress();
    }

    private void refuseDeclaredOver(long maxBytes) {
        if (transport().map(Request::getContentLengthLong).orElse(0L) > maxBytes) {
            throw tooLarge(maxBytes);
        }
    }

    private byte[] read(int upTo) {
        try {
            // With a known length, the stream allocates its buffer only once.
            long declared = transport().map(Request::getContentLengthLong).orElse(-1L);
            return stream.readNBytes(declared < 0 ? upTo : (int) Math.min(upTo, declared));
        } catch (IOException e) {
            throw new HttpError(
                    400, "the request body was incomplete or arrived too slowly", Map.of("Connection", "close"));
        }
    }

    private static Item decode(String encoded) {
        try {
            String text = URLDecoder.decode(encoded, UTF_8);
            if (text.indexOf(0) >= 0) {
                throw new IllegalArgumentException("NUL");
            }
            return Item.of(text);
        } catch (IllegalArgumentException e) {
            throw new MalformedException("a parameter has invalid percent-encoding", e);
        }
    }

    private Optional<Request> transport() {
        return exchange.map(Exchange::request);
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

    private static HttpError tooLarge(long maxBytes) {
        return new HttpError(
                413, "the body is larger than the limit of " + maxBytes / 1024 + " KiB", Map.of("Connection", "close"));
    }

    private record Chain(List<Cert> certificates) {}
}
