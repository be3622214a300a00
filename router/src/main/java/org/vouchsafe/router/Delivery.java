package org.vouchsafe.router;

import java.util.List;

/**
 * Where a frame ended.
 *
 * @param interfaceName the interface that took it, or the port by which it left
 * @param tags its tags after every rewrite, outermost first
 */
public record Delivery(String interfaceName, List<VlanTag> tags) {
    public Delivery {
        tags = List.copyOf(tags);
    }
}
