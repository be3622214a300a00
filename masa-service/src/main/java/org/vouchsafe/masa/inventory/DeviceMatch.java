package org.vouchsafe.masa.inventory;

import java.util.List;
import java.util.Optional;

/**
 * The records that speak of one device.
 *
 * @param own its exact match, which says whose it is
 * @param possible the other sold or blocked records that could mean it
 * @param complete false if so many serial numbers resemble its own that not all were read
 */
public record DeviceMatch(Optional<Device> own, List<Device> possible, boolean complete) {
    public Optional<String> owner() {
        return own.flatMap(Device::owner);
    }

    /** The one owner that is not a stranger: its own, or else that of the first possible match that has one. */
    public Optional<String> soleClaimant() {
        return owner().or(() ->
                possible.stream().flatMap(record -> record.owner().stream()).findFirst());
    }

    /** The first record that keeps the device from this owner or, if there is none, from a stranger. */
    public Optional<Device> withholdingFrom(Optional<String> requester) {
        return possible.stream()
                .filter(record -> record.blocked() || !record.owner().equals(requester))
                .findFirst();
    }
}
