package org.vouchsafe.router;

import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.interfaces.internal.Addresses;

/** An Ethernet frame, reduced to what an interface examines: its tags, size and destination. */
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

    /** A minimum-size frame with these tags, outermost first. It is addressed to whichever port receives it. */
    public static Frame tagged(VlanTag... tags) {
        return new Frame(List.of(tags), SMALLEST + TAG_SIZE * tags.length, Optional.empty());
    }

    /** Returns a copy with this size in octets, including the header, the tags and the FCS. */
    public Frame ofSize(int octets) {
        if (octets < SMALLEST || octets > 0xFFFF) {
            throw new IllegalArgumentException("a frame must have 64 to 65535 octets");
        }
        return new Frame(tags, octets, destination);
    }

    /** Returns a copy with this destination MAC address, written as in {@code 00:00:5e:00:53:01}. */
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

    /** The type of destination, as it appears in counter names: unicast, multicast or broadcast. */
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
