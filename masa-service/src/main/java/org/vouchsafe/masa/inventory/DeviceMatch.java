package org.vouchsafe.masa.inventory;

import java.util.List;
import java.util.Optional;

/**
 * The records that refer to one device.
 *
 * @param own its exact match, which determines its owner
 * @param possible the other sold or blocked records that could refer to it
 * @param complete false if so many serial numbers resemble the device's that not all were read
 */
public record DeviceMatch(Optional<Device> own, List<Device> possible, boolean complete) {
    public Optional<String> owner() {
        return own.flatMap(Device::owner);
    }

    /**
     * The only owner who may get a voucher: the device's owner, or else the owner of the first possible match that has
     * one.
     */
    public Optional<String> soleClaimant() {
        return owner().or(() ->
                possible.stream().flatMap(record -> record.owner().stream()).findFirst());
    }

    /**
     * The first record that prevents a voucher for this requester. The requester is empty if it is not a recorded
     * owner.
     */
    public Optional<Device> withholdingFrom(Optional<String> requester) {
        return possible.stream()
                .filter(record -> record.blocked() || !record.owner().equals(requester))
                .findFirst();
    }
}
