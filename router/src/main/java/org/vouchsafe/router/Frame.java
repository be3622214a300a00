package org.vouchsafe.router;

import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.interfaces.internal.Addresses;

/** An Ethernet frame, as far as an interface looks at it. */
public final class Frame {
    private static final int SMALLEST = 64;
    private static final int TAG_SIZE = 4;

    private final List<VlanTag> tags;
    private final int size;
    private final Optional<String> destination;

    private Frame(List<VlanTag> tags, int size, Optional<String> destination) {
        this.tags = List.copyOf(tags);
        this.size = size;
        this.destination = destination;
    }

    /** A short frame with these tags, outermost first, for whichever port receives it. */
    public static Frame tagged(VlanTag... tags) {
        return new Frame(List.of(tags), SMALLEST + TAG_SIZE * tags.length, Optional.empty());
    }

    /** The same with this many octets, which include the header, the tags and the FCS. */
    public Frame ofSize(int octets) {
        if (octets < SMALLEST || octets > 0xFFFF) {
            throw new IllegalArgumentException("a frame has from 64 to 65535 octets");
        }
        return new Frame(tags, octets, destination);
    }

    /** The same for a MAC address, written as in {@code 00:00:5e:00:53:01}. */
    public Frame to(String macAddress) {
        String address = Addresses.MAC
                .canonical()
                .apply(macAddress)
                .orElseThrow(() -> new IllegalArgumentException(SafeText.quoted(macAddress) + " is not a MAC address"));
        return new Frame(tags, size, Optional.of(address));
    }

    List<VlanTag> tags() {
        return tags;
    }

    int size() {
        return size;
    }

    Frame retagged(List<VlanTag> others) {
        return new Frame(others, Math.max(SMALLEST, size + TAG_SIZE * (others.size() - tags.size())), destination);
    }

    /** The word for its destination in the names of counters. */
    String cast() {
        if (destination.isEmpty() || Integer.parseInt(destination.get().substring(0, 2), 16) % 2 == 0) {
            return "unicast";
        }
        return destination.get().equals("ff:ff:ff:ff:ff:ff") ? "broadcast" : "multicast";
    }

    boolean isFor(String macAddress) {
        return !cast().equals("unicast") || destination.orElse(macAddress).equals(macAddress);
    }
}
