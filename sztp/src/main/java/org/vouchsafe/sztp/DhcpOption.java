package org.vouchsafe.sztp;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;

/**
 * The value of DHCPv4 option 143 and DHCPv6 option 136: a list of bootstrap server URIs, each preceded by its length
 * (RFC 8572 section 8).
 */
public final class DhcpOption {
    public static final int V4_CODE = 143;
    public static final int V6_CODE = 136;

    private DhcpOption() {}

    public static Bytes write(List<RedirectInformation.Server> servers) {
        Bytes value = Bytes.EMPTY;
        for (RedirectInformation.Server server : servers) {
            byte[] uri = server.url().toASCIIString().getBytes(US_ASCII);
            value = value.concat(Bytes.of(ByteBuffer.allocate(2 + uri.length)
                    .putShort((short) uri.length)
                    .put(uri)
                    .array()));
        }
        return value;
    }

    /**
     * Skips each URI that is not valid for a bootstrap server, and reports it to {@code skipped}. Throws if no valid
     * URI is left.
     */
    public static RedirectInformation read(Bytes value, Consumer<String> skipped) {
        List<RedirectInformation.Server> servers = new ArrayList<>();
        for (int at = 0; at < value.length(); ) {
            int start = at + 2;
            int end = start > value.length() ? start : start + (value.at(at) << 8 | value.at(at + 1));
            if (end > value.length()) {
                throw new MalformedException(
                        "the DHCP option is not a list of URIs, each preceded by a two-byte length");
            }
            try {
                servers.add(
                        RedirectInformation.Server.at(value.slice(start, end).text(), List.of()));
            } catch (MalformedException bad) {
                skipped.accept(requireNonNull(bad.getMessage()));
            }
            at = end;
        }
        if (servers.isEmpty()) {
            throw new MalformedException("the DHCP option lists no valid bootstrap server");
        }
        return new RedirectInformation(servers);
    }
}
