package org.vouchsafe.pledge;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;
import org.apache.hc.core5.http.ClassicHttpRequest;
import org.apache.hc.core5.http.ClassicHttpResponse;
import org.apache.hc.core5.http.Header;
import org.apache.hc.core5.http.HttpException;
import org.apache.hc.core5.http.config.Http1Config;
import org.apache.hc.core5.http.impl.io.DefaultBHttpClientConnection;
import org.apache.hc.core5.http.impl.io.HttpRequestExecutor;
import org.apache.hc.core5.http.io.entity.ByteArrayEntity;
import org.apache.hc.core5.http.message.BasicClassicHttpRequest;
import org.apache.hc.core5.http.protocol.HttpCoreContext;
import org.apache.hc.core5.io.CloseMode;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Tls;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.SafeText;

/**
 * HTTPS over a directly managed socket, because a device needs the server's certificate before its first request, and
 * must check the certificate of each new connection (RFC 8995 section 5, RFC 8572 section 5.3). Calls fail with an
 * {@link UncheckedIOException}.
 */
final class HttpsConnection implements AutoCloseable {
    private static final int CONNECT_MILLIS = 10_000;
    private static final int REPLY_MILLIS = 60_000;
    private static final Http1Config LIMITS =
            Http1Config.custom().setMaxLineLength(8192).setMaxHeaderCount(100).build();

    private final URI server;
    private final Supplier<InetSocketAddress> address;
    private final SSLContext tls;
    private final HttpRequestExecutor executor = new HttpRequestExecutor();
    private DefaultBHttpClientConnection connection;
    private List<Cert> serverChain;
    private long lastUse = System.nanoTime();

    /** {@code address} is called for each new connection. */
    HttpsConnection(URI server, Supplier<InetSocketAddress> address, Credential own) {
        this.server = server;
        this.address = address;
        tls = Tls.provisional(own);
        try {
            connection = connect(address.get(), tls);
        } catch (IOException e) {
            throw failure(server, e);
        }
        serverChain = Tls.peerChain(connection.getSSLSession());
    }

    record Answer(ClassicHttpResponse head, Bytes body) {
        Optional<String> header(String name) {
            return Optional.ofNullable(head.getFirstHeader(name)).map(Header::getValue);
        }
    }

    static int portOf(URI server) {
        return server.getPort() < 0 ? 443 : server.getPort();
    }

    List<Cert> serverChain() {
        return serverChain;
    }

    /** Reconnects if the server has closed the connection. The server's chain may be different afterwards. */
    void reopen() {
        try {
            boolean idled = System.nanoTime() - lastUse > Duration.ofSeconds(1).toNanos();
            if (!connection.isOpen() || (idled && connection.isStale())) {
                close();
                connection = connect(address.get(), tls);
                serverChain = Tls.peerChain(connection.getSSLSession());
            }
        } catch (IOException e) {
            throw failure(server, e);
        }
    }

    ClassicHttpRequest request(String method, String path, String accept) {
        ClassicHttpRequest request = new BasicClassicHttpRequest(method, path);
        request.addHeader("Host", server.getRawAuthority());
        request.addHeader("Accept", accept);
        return request;
    }

    ClassicHttpRequest post(String path, Bytes body, String type, String accept) {
        ClassicHttpRequest request = request("POST", path, accept);
        request.addHeader("Content-Type", type);
        request.addHeader("Content-Length", body.length());
        request.setEntity(new ByteArrayEntity(body.toArray(), null));
        return request;
    }

    Answer exchange(ClassicHttpRequest request, int maxBytes) {
        try {
            HttpCoreContext context = HttpCoreContext.create();
            ClassicHttpResponse response = executor.execute(request, connection, context);
            byte[] content = response.getEntity() == null
                    ? new byte[0]
                    : response.getEntity().getContent().readNBytes(maxBytes + 1);
            if (content.length > maxBytes) {
                throw new IOException("the response is larger than " + maxBytes / 1024 + " KiB");
            }
            if (!executor.keepAlive(request, response, connection, context)) {
                close();
            }
            return new Answer(response, Bytes.of(content));
        } catch (IOException | HttpException e) {
            close();
            throw failure(server, e);
        } finally {
            lastUse = System.nanoTime();
        }
    }

    @Override
    public void close() {
        connection.close(CloseMode.GRACEFUL);
    }

    private static UncheckedIOException failure(URI server, Exception cause) {
        String why = cause instanceof UnknownHostException ? "no such host" : String.valueOf(cause.getMessage());
        return new UncheckedIOException(SafeText.of(server.getAuthority() + ": " + why), new IOException(cause));
    }

    private static DefaultBHttpClientConnection connect(InetSocketAddress address, SSLContext tls) throws IOException {
        SSLSocket socket = (SSLSocket) tls.getSocketFactory().createSocket();
        try {
            socket.setEnabledProtocols(Tls.PROTOCOLS.toArray(String[]::new));
            socket.setTcpNoDelay(true);
            socket.setSoTimeout(REPLY_MILLIS);
            socket.connect(address, CONNECT_MILLIS);
            socket.startHandshake();
            DefaultBHttpClientConnection connection = new DefaultBHttpClientConnection(LIMITS);
            connection.bind(socket);
            return connection;
        } catch (IOException e) {
            socket.close();
            throw e;
        }
    }
}
