package org.vouchsafe.server.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.Socket;
import java.net.SocketException;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import javax.net.ssl.SSLException;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.Tls;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.server.Metrics;
import org.vouchsafe.server.settings.Fields;

/** A real listener on loopback, with a route that waits until the test lets it go, one that echoes and one that hashes. */
@Path("/")
public final class Listener implements AutoCloseable {
    private static final Credential KEY = new CertBuilder(Name.of("Server"), Instant.now()).selfSigned(KeyType.P256);

    final Semaphore entered = new Semaphore(0);
    final Semaphore released = new Semaphore(0);
    final CompletableFuture<OpenReply> kept = new CompletableFuture<>();
    final Metrics metrics = new Metrics();
    final HttpsServer server;

    /** The settings are JSON, with single quotes. */
    Listener(String settings) {
        this(settings, Proxying.DEFAULT);
    }

    Listener(String settings, Proxying proxying) {
        Limits limits = Limits.read(
                Fields.of(Json.read(Bytes.utf8(settings.replace('\'', '"'))).asMembers("settings")));
        server = new HttpsServer(
                new Endpoint(Endpoint.LOOPBACK, 0), () -> KEY, new Routes(List.of(this)), limits, proxying, metrics);
    }

    @GET
    @Path("wait")
    public Response hold() {
        entered.release();
        released.acquireUninterruptibly();
        return Replies.text("done");
    }

    @GET
    @Path("open")
    public Response keepOpen(@Context ContainerRequestContext context) {
        Incoming.of(context).keepOpen(kept::complete);
        return Response.ok().build();
    }

    @POST
    @Path("echo")
    public Response echo(@Context ContainerRequestContext context) {
        return Replies.text(Incoming.of(context).body(100).text());
    }

    @POST
    @Path("digest")
    public Response digest(@Context ContainerRequestContext context) {
        return Replies.text(Incoming.of(context).body(4 << 20).sha256().hex());
    }

    @GET
    @Path("client")
    public Response client(@Context ContainerRequestContext context) {
        return Replies.text(Incoming.of(context).clientAddress());
    }

    /** A TLS connection whose handshake, which has yet to be made, comes after these bytes. */
    Socket after(byte[]... parts) throws IOException {
        Socket plain = new Socket(Endpoint.LOOPBACK, server.endpoint().port());
        plain.setTcpNoDelay(true);
        plain.setSoTimeout(25_000);
        for (byte[] part : parts) {
            plain.getOutputStream().write(part);
        }
        return Tls.pinned(KEY.key().publicKey().fingerprint())
                .getSocketFactory()
                .createSocket(plain, Endpoint.LOOPBACK, plain.getPort(), true);
    }

    /** A TLS connection on which this much has been sent. */
    Socket send(String text) throws IOException {
        Socket socket = Tls.pinned(KEY.key().publicKey().fingerprint())
                .getSocketFactory()
                .createSocket(Endpoint.LOOPBACK, server.endpoint().port());
        socket.getOutputStream().write(text.getBytes(UTF_8));
        return socket;
    }

    /** A request after which the server closes the connection. Each further line ends with CRLF. */
    static String head(String request, String lines) {
        return request + " HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n" + lines + "\r\n";
    }

    String call(String request, String lines) throws IOException {
        return rest(send(head(request, lines)));
    }

    /** All that arrives until the server ends the connection, whether or not it does so politely. */
    static String rest(Socket socket) throws IOException {
        ByteArrayOutputStream all = new ByteArrayOutputStream();
        try (socket) {
            socket.setSoTimeout(25_000);
            socket.getInputStream().transferTo(all);
        } catch (SocketException | SSLException cut) {
            return all.toString(UTF_8);
        }
        return all.toString(UTF_8);
    }

    boolean hasInProgress(int requests) {
        return metrics.scrape().contains("vouchsafe_http_in_progress " + requests + ".0");
    }

    @Override
    public void close() {
        released.release(100);
        server.close();
    }
}
