package org.vouchsafe.masa.inventory;

import java.util.List;
import java.util.Map;
import org.vouchsafe.server.store.ReadOnlyDatabase;

/** Reads the products without opening an {@link Inventory}, which would upgrade the database and record changed settings. */
public final class StoredProducts {
    /** The first format version in which a product can have its own root. */
    private static final int WITH_ROOTS = 2;

    private StoredProducts() {}

    /** The products that a server would have if it started now. */
    public static List<Product> read(ReadOnlyDatabase database, ProductSources sources) {
        return database.snapshot(sql -> sources.catalog(
                        0,
                        Inventory.storedProducts(sql),
                        database.version() < WITH_ROOTS ? Map.of() : ProductRoots.chains(sql),
                        ProductHistory.NONE)
                .products());
    }
}
