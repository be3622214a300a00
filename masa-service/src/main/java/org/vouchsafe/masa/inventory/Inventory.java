package org.vouchsafe.masa.inventory;

import static java.util.Objects.requireNonNull;

import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.masa.audit.UpgradeStep;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.StartupException;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.server.store.Sql;

/** Reads the inventory for decisions. Nothing is remembered but the products, and those by revision. */
public final class Inventory {
    private final Database database;
    private final ProductSources sources;
    private final InstantSource clock;
    private volatile Catalog catalog;

    /** Finishes any upgrade of the store, and takes in what the settings file has changed, or refuses to start with that. */
    public Inventory(Database database, ProductSources sources, InstantSource clock) {
        this.clock = clock;
        this.database = database;
        this.sources = sources;
        catalog = database.read(this::load);
        for (String name : database.read(sql -> sql.list("SELECT name FROM product_in_use", row -> row.text("name")))) {
            if (catalog.named(name).isEmpty()) {
                throw new StartupException(
                        "the inventory has devices of the product " + name
                                + ", which the settings no longer define. Without it they would lose their owners: put it back");
            }
        }
        UpgradeStep.INDEX_SERIALS.ifPending(database, this::indexSerials);
        if (database.read(sql -> ProductChanges.arePending(sql, catalog))) {
            try {
                change(Caller.local(), change -> new ProductChanges(change, load(change.sql)).apply());
            } catch (OperationDeclinedException refused) {
                throw new StartupException(requireNonNull(refused.getMessage()), refused);
            }
        }
    }

    public Catalog catalog() {
        return database.read(this::catalog);
    }

    public InventorySnapshot snapshot(String serial) {
        return snapshot(List.of(serial));
    }

    public InventorySnapshot snapshot(List<String> serials) {
        return database.read(sql -> snapshot(sql, serials));
    }

    /** The id of the voucher with which an unowned device last joined a domain, unless it has been released since. */
    public Optional<Long> lastDeployment(DeviceIdentity device) {
        return database.read(sql -> FirstClaim.lastDeployment(sql, device));
    }

    /** The certificates from a key that an owner has had pinned up to their anchor. */
    public List<Cert> pinChain(String owner, Bytes pinnedKey) {
        return database.read(sql -> PinChain.read(sql, owner, pinnedKey));
    }

    /** Whether nothing that a decision was based on has changed, given the revision that is now current. */
    public boolean confirms(InventorySnapshot basis, Sql sql, long revision) {
        return basis.revision() == revision || snapshot(sql, basis.serials()).saysTheSameAs(basis);
    }

    <T> T change(Caller caller, Function<Change, T> work) {
        return Change.make(database, caller, clock, this::catalog, work);
    }

    <T> T read(Function<Sql, T> work) {
        return database.read(work);
    }

    Catalog catalog(Sql sql) {
        return catalogAt(sql, productsRevision(sql));
    }

    ProductSources sources() {
        return sources;
    }

    static Map<String, Item.Members> storedProducts(Sql sql) {
        Map<String, Item.Members> stored = new TreeMap<>();
        sql.forEach(
                "SELECT name, settings FROM product",
                row -> stored.put(
                        row.text("name"),
                        StoredSpans.inMinutes(
                                Json.read(Bytes.utf8(row.text("settings"))).asMembers("settings"))));
        return stored;
    }

    InventorySnapshot snapshot(Sql sql, List<String> serials) {
        return InventorySnapshot.read(sql, serials, revision -> catalogAt(sql, revision));
    }

    /** The products as this transaction sees them. They are not remembered, since it may be undone. */
    Catalog load(Sql sql) {
        return load(sql, productsRevision(sql));
    }

    private Catalog load(Sql sql, long revision) {
        return sources.catalog(revision, storedProducts(sql), ProductHistory.read(sql));
    }

    private Catalog catalogAt(Sql sql, long revision) {
        Catalog known = catalog;
        if (known.revision() != revision) {
            known = load(sql, revision);
            catalog = known;
        }
        return known;
    }

    private void indexSerials() {
        for (Optional<String> last = Optional.of(""); last.isPresent(); ) {
            String after = last.get();
            last = database.write(sql -> SerialIndex.addAfter(sql, after, catalog));
        }
    }

    private static long productsRevision(Sql sql) {
        return sql.number("SELECT products_revision FROM ledger");
    }
}
