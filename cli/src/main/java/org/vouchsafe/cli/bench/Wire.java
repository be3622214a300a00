package org.vouchsafe.cli.bench;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.URI;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.voucher.Artifact;

/** A TLS connection that speaks just enough HTTP, so that the load generator takes little CPU time from the MASA. */
final class Wire implements AutoCloseable {
    private final SSLContext tls;
    private final URI endpoint;
    private final String head;
    private final boolean closesEachTime;
    private Optional<Open> open = Optional.empty();

    record Answer(int status, Bytes body) {}

    private record Open(SSLSocket socket, InputStream in, OutputStream out) {}

    Wire(SSLContext tls, URI endpoint, String mediaType, boolean closesEachTime) {
        this.closesEachTime = closesEachTime;
        this.tls = tls;
        this.endpoint = endpoint;
        head = "POST " + endpoint.getRawPath() + " HTTP/1.1\r\nHost: " + endpoint.getRawAuthority()
                + "\r\nContent-Type: " + mediaType + "\r\nAccept: " + mediaType + "\r\nContent-Length: ";
    }

    Answer post(byte[] body) throws IOException {
        Open connection = open.isPresent() ? open.get() : connect();
        connection.out.write((head + body.length + "\r\n\r\n").getBytes(US_ASCII));
        connection.out.write(body);
        connection.out.flush();
        String status = line(connection.in);
        Map<String, String> headers = new HashMap<>();
        for (String line = line(connection.in);
                line.indexOf(':') > 0 && headers.size() < 100;
                line = line(connection.in)) {
            headers.put(
                    line.substring(0, line.indexOf(':')).toLowerCase(Locale.ROOT),
                    line.substring(line.indexOf(':') + 1).strip());
        }
        try {
            String length = headers.get("content-length");
            byte[] reply = length == null ? chunks(connection.in) : exactly(connection.in, Integer.parseInt(length));
            if (closesEachTime) {
                // Otherwise the next handshake would resume this session.
                connection.socket.getSession().invalidate();
            }
            if (closesEachTime || "close".equalsIgnoreCase(headers.get("connection"))) {
                close();
            }
            return new Answer(Integer.parseInt(status.substring(9, 12)), Bytes.of(reply));
        } catch (NumberFormatException | IndexOutOfBoundsException e) {
            throw new IOException("the response is not HTTP/1.1", e);
        }
    }

    @Override
    public void close() {
        try {
            if (open.isPresent()) {
                open.get().socket.close();
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } finally {
            open = Optional.empty();
        }
    }

    private Open connect() throws IOException {
        SSLSocket socket = (SSLSocket) tls.getSocketFactory()
                .createSocket(endpoint.getHost(), endpoint.getPort() < 0 ? 443 : endpoint.getPort());
        socket.setTcpNoDelay(true);
        socket.setSoTimeout(60_000);
        open = Optional.of(new Open(
                socket,
                new BufferedInputStream(socket.getInputStream()),
                new BufferedOutputStream(socket.getOutputStream(), 16 * 1024)));
        return open.get();
    }

    private static byte[] chunks(InputStream in) throws IOException {
        ByteArrayOutputStream all = new ByteArrayOutputStream();
        for (int size = -1; size != 0 && all.size() <= Artifact.MAX_BYTES; line(in)) {
            size = Integer.parseInt(line(in), 16);
            all.writeBytes(exactly(in, size));
        }
        return all.toByteArray();
    }

    private static byte[] exactly(InputStream in, int length) throws IOException {
        byte[] bytes = in.readNBytes(Math.max(0, Math.min(length, Artifact.MAX_BYTES)));
        if (bytes.length != length) {
            throw new IOException("the response is truncated or too large");
        }
        return bytes;
    }

    private static String line(InputStream in) throws IOException {
        StringBuilder line = new StringBuilder();
        for (int next = in.read(); next != '\n'; next = in.read()) {
            if (next < 0 || line.length() > 8192) {
                throw new IOException("the connection was closed, or a line of the response is too long");
            }
            line.append((char) next);
        }
        return line.toString().strip();
    }
}
