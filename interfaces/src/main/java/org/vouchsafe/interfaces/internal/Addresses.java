package org.vouchsafe.interfaces.internal;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The address types of RFC 6991, without zones. No DNS lookup is ever made. */
public final class Addresses {
    private static final String OCTET = "(?:25[0-5]|2[0-4][0-9]|1[0-9][0-9]|[1-9]?[0-9])";
    private static final String QUAD = OCTET + "(?:\\." + OCTET + "){3}";
    private static final Pattern GROUP = Pattern.compile("[0-9a-fA-F]{1,4}");
    private static final int GROUPS = 8;

    public static final LeafType MAC =
            LeafType.pattern("a MAC address, such as 00:00:5e:00:53:01", "[0-9a-f]{2}(?::[0-9a-f]{2}){5}");
    static final LeafType PHYSICAL =
            LeafType.pattern("octets in hexadecimal, with colons between them", "(?:[0-9a-f]{2}(?::[0-9a-f]{2})*+)?");
    static final LeafType IPV4 = LeafType.pattern("an IPv4 address", QUAD);
    static final LeafType NETMASK = LeafType.pattern("a netmask, such as 255.255.255.0", QUAD);
    static final LeafType IPV6 = new LeafType(
            LeafType.Form.STRING, "an IPv6 address", text -> groups(text).map(Addresses::shortest));

    private Addresses() {}

    private static Optional<List<String>> groups(String address) {
        String[] halves = withoutQuad(address).split("::", -1);
        List<String> groups = new ArrayList<>(parts(halves[0]));
        if (halves.length == 2) {
            List<String> tail = parts(halves[1]);
            groups.addAll(Collections.nCopies(Math.max(1, GROUPS - groups.size() - tail.size()), "0"));
            groups.addAll(tail);
        }
        if (halves.length > 2 || groups.size() != GROUPS || !groups.stream().allMatch(GROUP.asMatchPredicate())) {
            return Optional.empty();
        }
        return Optional.of(groups.stream()
                .map(group -> Integer.toHexString(Integer.parseInt(group, 16)))
                .toList());
    }

    private static List<String> parts(String half) {
        return half.isEmpty() ? List.of() : List.of(half.split(":", -1));
    }

    /** The last 32 bits may be written as an IPv4 address. */
    private static String withoutQuad(String address) {
        int start = address.lastIndexOf(':') + 1;
        String last = address.substring(start);
        if (IPV4.canonical().apply(last).isEmpty()) {
            return address;
        }
        int[] octets =
                Stream.of(last.split("\\.", -1)).mapToInt(Integer::parseInt).toArray();
        return address.substring(0, start) + "%02x%02x:%02x%02x".formatted(octets[0], octets[1], octets[2], octets[3]);
    }

    /** RFC 5952 section 4: the first of the longest runs of two or more zeros is left out. */
    private static String shortest(List<String> groups) {
        for (int run = GROUPS; run >= 2; run--) {
            int start = Collections.indexOfSubList(groups, Collections.nCopies(run, "0"));
            if (start >= 0) {
                return String.join(":", groups.subList(0, start)) + "::"
                        + String.join(":", groups.subList(start + run, GROUPS));
            }
        }
        return String.join(":", groups);
    }
}
