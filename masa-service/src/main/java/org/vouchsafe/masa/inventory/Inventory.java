package org.vouchsafe.masa.inventory;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.Semaphore;
import java.util.function.Function;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.UnavailableException;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.internal.Threads;
import org.vouchsafe.masa.audit.UpgradeStep;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.StartupException;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.access.OwnerQuota;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.server.store.Sql;
import org.vouchsafe.voucher.KeyReference;

/** Reads the inventory for decisions. Only the products are cached, by revision. */
public final class Inventory {
    /** Without this limit, the owner of a record for a label could invent any number of full serial numbers. */
    private static final int MAX_SPELLINGS = 16;

    private final Database database;
    private final ProductSources sources;
    private final InstantSource clock;
    private final Semaphore turn = new Semaphore(1, true);
    private final OwnerQuota ownersChanges = new OwnerQuota(16);
    private volatile Catalog catalog;

    /**
     * Finishes any database upgrade and applies changes in the settings file. It refuses to start if a change is not
     * allowed.
     */
    public Inventory(Database database, ProductSources sources, InstantSource clock) {
        this.clock = clock;
        this.database = database;
        this.sources = sources;
        catalog = database.read(this::load);
        for (String name : database.read(sql -> sql.list("SELECT name FROM product_in_use", row -> row.text("name")))) {
            if (catalog.named(name).isEmpty()) {
                throw new StartupException(
                        "the inventory has devices of the product " + name
                                + ", which the settings no longer define. Without the product they would lose their owners, so add it to the settings again");
            }
        }
        UpgradeStep.INDEX_SERIALS.ifPending(database, this::indexSerials);
        if (database.read(sql -> ProductChanges.arePending(sql, catalog))) {
            try {
                change(Caller.local(), change -> new ProductChanges(change, load(change.sql)).apply(any -> true));
            } catch (OperationDeclinedException refused) {
                throw new StartupException(requireNonNull(refused.getMessage()), refused);
            }
        }
        if (database.read(UpgradeStep.RECORD_OWNERS::isPending)) {
            change(Caller.local(), OwnersUpgrade::apply);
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

    /** The certificates from what an owner has had pinned up to their anchor. */
    public List<Cert> pinChain(String owner, KeyReference pin) {
        return database.read(sql -> PinChain.read(sql, owner, pin));
    }

    /**
     * Indexes a device's full serial number under its label, before a voucher or claim is written for it. Called while
     * the ledger is locked. Returns false if the label already has too many full serial numbers and no IDevID proves
     * this one.
     */
    public boolean indexLabel(Sql sql, DeviceIdentity device, Catalog products) {
        if (device.names().size() == 1) {
            return true;
        }
        List<String> known = SerialIndex.spellings(sql, device.names().get(1), products);
        if (known.contains(device.id().serial())) {
            return true;
        }
        if (device.idevid().isEmpty() && known.size() > MAX_SPELLINGS) {
            return false;
        }
        SerialIndex.add(sql, List.of(device.id()), products);
        return true;
    }

    /** Whether nothing that a decision was based on has changed, given the revision that is now current. */
    public boolean confirms(InventorySnapshot basis, Sql sql, long revision) {
        return basis.revision() == revision || snapshot(sql, basis.serials()).saysTheSameAs(basis);
    }

    /**
     * Changes other data that decisions depend on, such as OVGS roles. Takes the inventory lock and raises its
     * revision.
     */
    public <T> T changeBeside(Caller caller, Function<Sql, T> work) {
        return change(caller, change -> work.apply(change.sql));
    }

    /**
     * Changes are serialized by a database lock. They queue here first, so that waiting changes hold no database
     * connection.
     */
    <T> T change(Caller caller, Function<Change, T> work) {
        return ownersChanges.run(caller, () -> {
            awaitTurn();
            try {
                return Change.make(database, caller, clock, this::catalog, work);
            } finally {
                turn.release();
            }
        });
    }

    private void awaitTurn() {
        if (!Threads.tryAcquire(turn, 1, Duration.ofMinutes(1))) {
            throw new UnavailableException(
                    "another change of the inventory, such as an import, is still in progress; try again later");
        }
    }

    public <T> T read(Function<Sql, T> work) {
        return database.read(work);
    }

    public Catalog catalog(Sql sql) {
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

    /** The products as this transaction sees them. They are not cached, because it may be rolled back. */
    Catalog load(Sql sql) {
        return load(sql, productsRevision(sql));
    }

    private Catalog load(Sql sql, long revision) {
        return sources.catalog(revision, storedProducts(sql), ProductRoots.chains(sql), ProductHistory.read(sql));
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
            last = database.bulkWrite(sql -> SerialIndex.addAfter(sql, after, catalog));
        }
    }

    private static long productsRevision(Sql sql) {
        return sql.number("SELECT products_revision FROM ledger");
    }
}
