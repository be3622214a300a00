package org.vouchsafe.server.http;

import java.math.BigInteger;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.bouncycastle.util.IPAddress;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.crypto.internal.Values;

/** A set of address ranges, such as {@code 10.0.0.0/8}. No name is ever looked up. */
public final class Networks {
    public static final Networks NONE = new Networks(List.of());

    private final List<Range> ranges;

    private Networks(List<Range> ranges) {
        this.ranges = ranges;
    }

    private record Range(int octets, int shift, BigInteger prefix) {
        boolean has(byte[] address) {
            return address.length == octets
                    && new BigInteger(1, address).shiftRight(shift).equals(prefix);
        }
    }

    /** Each entry is an address, a range, {@code loopback} or {@code none}. */
    public static Networks parse(List<String> entries) {
        return new Networks(entries.stream()
                .flatMap(entry -> entry.equals("loopback") ? Stream.of("127.0.0.0/8", "::1") : Stream.of(entry))
                .filter(entry -> !entry.equals("none"))
                .map(Networks::range)
                .toList());
    }

    /** Empty unless the text is an IP address. */
    public static Optional<InetAddress> address(String text) {
        try {
            return IPAddress.isValid(text)
                    ? Optional.of(InetAddress.getByName(text.contains(":") ? "[" + text + "]" : text))
                    : Optional.empty();
        } catch (UnknownHostException notOne) {
            return Optional.empty();
        }
    }

    public boolean isEmpty() {
        return ranges.isEmpty();
    }

    /** Whether a host, as a URL or a setting has it, can only be this machine. No name is looked up. */
    public static boolean isLoopback(String host) {
        return host.equals("localhost")
                || address(host.replaceAll("[\\[\\]]", ""))
                        .filter(InetAddress::isLoopbackAddress)
                        .isPresent();
    }

    public boolean has(InetAddress address) {
        return !ranges.isEmpty() && ranges.stream().anyMatch(range -> range.has(address.getAddress()));
    }

    private static Range range(String text) {
        String[] parts = text.split("/", 2);
        byte[] address = address(parts[0])
                .orElseThrow(() -> new MalformedException(SafeText.quoted(text)
                        + " is not valid. Use an IP address, a range like 10.0.0.0/8, loopback or none"))
                .getAddress();
        int shift = parts.length == 1 ? 0 : address.length * 8 - (int) Values.number(parts[1], 0, address.length * 8L);
        return new Range(address.length, shift, new BigInteger(1, address).shiftRight(shift));
    }
}
