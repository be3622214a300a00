package org.vouchsafe.router;

import java.util.List;

/**
 * Where a frame was delivered.
 *
 * @param interfaceName the interface that received it, or the port through which it left
 * @param tags its tags after all rewrites, outermost first
 */
public record Delivery(String interfaceName, List<VlanTag> tags) {
    public Delivery {
        tags = List.copyOf(tags);
    }
}
