package org.vouchsafe.masa.groups;

import java.time.InstantSource;
import org.vouchsafe.masa.inventory.Inventory;
import org.vouchsafe.masa.inventory.Owners;
import org.vouchsafe.masa.issuance.Orders;

/** All of OVGS's use cases, for a transport to serve. */
public record Ovgs(
        Groups groups,
        Delegations delegations,
        Grants grants,
        Components components,
        DomainCerts certificates,
        GroupOrders orders) {
    /** The default maximum message size of gRPC clients. */
    public static final int MAX_REPLY_BYTES = 4 << 20;

    /** {@code ien} is the IANA enterprise number for products that do not set their own. */
    public static Ovgs on(Inventory inventory, Owners owners, Orders orders, long ien, InstantSource clock) {
        GroupStore store = new GroupStore(inventory, clock);
        Components components = new Components(store, ien);
        return new Ovgs(
                new Groups(store, components),
                new Delegations(store),
                new Grants(store),
                components,
                new DomainCerts(store, owners),
                new GroupOrders(store, components, orders));
    }
}
