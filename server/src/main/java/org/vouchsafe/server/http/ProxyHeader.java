package org.vouchsafe.server.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Optional;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;

/**
 * The header that a proxy sends at the start of a connection: HAProxy's PROXY protocol, version 1 or 2.
 *
 * @param length the length of the header, in bytes
 * @param client empty if the proxy specifies no client, as in its own health checks
 */
public record ProxyHeader(int length, Optional<InetAddress> client) {
    /** Version 2 allows 64 KiB of extensions. Proxies send some hundred bytes of them, and none is read here. */
    static final int MAX_BYTES = 4096;

    private static final byte[] TEXT = "PROXY ".getBytes(ISO_8859_1);
    private static final int MAX_TEXT_BYTES = 107;

    private static final byte[] BINARY = "\r\n\r\n\0\r\nQUIT\n".getBytes(ISO_8859_1);
    private static final int FIXED_BYTES = 16;
    private static final byte LOCAL = 0x20;
    private static final byte PROXY = 0x21;
    private static final byte TCP4 = 0x11;
    private static final byte TCP6 = 0x21;
    private static final int PORTS_BYTES = 4;

    /** Version 2, for a TCP connection, whose two ends are of one family. */
    public static Bytes write(InetSocketAddress client, InetSocketAddress server) {
        byte[] from = client.getAddress().getAddress();
        byte[] to = server.getAddress().getAddress();
        if (from.length != to.length) {
            throw new IllegalArgumentException(client + " and " + server + " are not the ends of one connection");
        }
        int length = 2 * from.length + PORTS_BYTES;
        return Bytes.of(ByteBuffer.allocate(FIXED_BYTES + length)
                .put(BINARY)
                .put(PROXY)
                .put(from.length == 4 ? TCP4 : TCP6)
                .putShort((short) length)
                .put(from)
                .put(to)
                .putShort((short) client.getPort())
                .putShort((short) server.getPort())
                .array());
    }

    /**
     * Parses the header at the start of these bytes. Empty until all of it has arrived.
     *
     * @throws MalformedException as soon as the bytes cannot be the start of a valid header
     */
    static Optional<ProxyHeader> read(byte[] arrived) {
        if (mayBeginWith(arrived, TEXT)) {
            return text(arrived);
        }
        require(mayBeginWith(arrived, BINARY), "is missing");
        return arrived.length < FIXED_BYTES ? Optional.empty() : binary(arrived);
    }

    private static Optional<ProxyHeader> text(byte[] arrived) {
        String start = new String(arrived, 0, Math.min(arrived.length, MAX_TEXT_BYTES), ISO_8859_1);
        int end = start.indexOf("\r\n");
        if (end < 0) {
            require(arrived.length < MAX_TEXT_BYTES, "is not terminated within " + MAX_TEXT_BYTES + " bytes");
            return Optional.empty();
        }
        String[] words = start.substring(0, end).split(" ", -1);
        if (words[1].equals("UNKNOWN")) {
            return Optional.of(new ProxyHeader(end + 2, Optional.empty()));
        }
        require(words.length == 6 && words[1].matches("TCP[46]"), "is not for TCP4 or TCP6");
        boolean six = words[1].equals("TCP6");
        require(
                isAddress(words[2], six) && isAddress(words[3], six) && isPort(words[4]) && isPort(words[5]),
                "has a malformed address or port");
        return Optional.of(new ProxyHeader(end + 2, Networks.address(words[2])));
    }

    private static Optional<ProxyHeader> binary(byte[] arrived) {
        ByteBuffer in = ByteBuffer.wrap(arrived).position(BINARY.length);
        byte command = in.get();
        byte family = in.get();
        int length = FIXED_BYTES + Short.toUnsignedInt(in.getShort());
        require(command == LOCAL || command == PROXY, "has an unknown version or command");
        require(length <= MAX_BYTES, "is longer than " + MAX_BYTES + " bytes");
        if (arrived.length < length) {
            return Optional.empty();
        }
        if (command == LOCAL) {
            return Optional.of(new ProxyHeader(length, Optional.empty()));
        }
        if (family != TCP4 && family != TCP6) {
            // The protocol lets a receiver treat other address families, such as Unix sockets, as unspecified.
            require((family & 0xf0) <= 0x30 && (family & 0x0f) <= 2, "has an unknown address family");
            return Optional.of(new ProxyHeader(length, Optional.empty()));
        }
        byte[] client = new byte[family == TCP4 ? 4 : 16];
        require(length >= FIXED_BYTES + 2 * client.length + PORTS_BYTES, "is too short for its addresses");
        in.get(client);
        try {
            return Optional.of(new ProxyHeader(length, Optional.of(InetAddress.getByAddress(client))));
        } catch (UnknownHostException e) {
            throw new IllegalStateException("an address has 4 or 16 bytes", e);
        }
    }

    private static boolean mayBeginWith(byte[] arrived, byte[] signature) {
        int length = Math.min(arrived.length, signature.length);
        return Arrays.equals(arrived, 0, length, signature, 0, length);
    }

    private static boolean isAddress(String word, boolean six) {
        return word.contains(":") == six && Networks.address(word).isPresent();
    }

    private static boolean isPort(String word) {
        return word.matches("0|[1-9]\\d{0,4}") && Integer.parseInt(word) <= 65_535;
    }

    private static void require(boolean holds, String otherwise) {
        if (!holds) {
            throw new MalformedException("its PROXY header " + otherwise);
        }
    }
}
