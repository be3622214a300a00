package org.vouchsafe.masa.inventory;

import java.time.InstantSource;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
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

    public Inventory(Database database, ProductSources sources, InstantSource clock) {
        this.clock = clock;
        this.database = database;
        this.sources = sources;
        catalog = database.read(sql -> load(sql, sources, productsRevision(sql)));
        for (String name : database.read(sql -> sql.list("SELECT name FROM product_in_use", row -> row.text("name")))) {
            if (catalog.named(name).isEmpty()) {
                throw new StartupException(
                        "the inventory has devices of the product " + name
                                + ", which the settings no longer define. Without it they would lose their owners: put it back");
            }
        }
        database.read(sql -> movedCa(sql, catalog)).ifPresent(fault -> {
            throw new StartupException(fault);
        });
    }

    public Catalog catalog() {
        return database.read(this::catalog);
    }

    public InventorySnapshot snapshot(String serial) {
        return database.read(sql -> snapshot(sql, serial));
    }

    /** Whether nothing that a decision was based on has changed, given the revision that is now current. */
    public boolean confirms(InventorySnapshot basis, Sql sql, long revision) {
        return basis.revision() == revision || snapshot(sql, basis.serial()).saysTheSameAs(basis);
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

    /** Devices that are listed by product alone would be left without their owners if their CA joined another product. */
    static Optional<String> movedCa(Sql sql, Catalog catalog) {
        Map<Bytes, String> was = new HashMap<>();
        sql.forEach("SELECT issuer, product FROM ca_in_use", row -> was.put(row.bytes("issuer"), row.text("product")));
        return catalog.products().stream()
                .flatMap(product -> product.idevidCas().stream()
                        .filter(ca -> !was.getOrDefault(ca.key().keyId(), product.name())
                                .equals(product.name()))
                        .map(ca -> "the IDevID CA " + ca + " cannot move to the product " + product.name()
                                + ": devices are listed for it under "
                                + was.get(ca.key().keyId()) + ", and would lose their owners"))
                .findFirst();
    }

    static Map<String, Item.Members> storedProducts(Sql sql) {
        Map<String, Item.Members> stored = new TreeMap<>();
        sql.forEach(
                "SELECT name, settings FROM product",
                row -> stored.put(
                        row.text("name"),
                        Json.read(Bytes.utf8(row.text("settings"))).asMembers("settings")));
        return stored;
    }

    /** The revision is read with the first fact, so no fact is older than it. */
    InventorySnapshot snapshot(Sql sql, String serial) {
        record Found(long revision, long productsRevision, Optional<Device> device) {}
        List<Found> found = sql.list(
                "SELECT revision, products_revision, " + Device.COLUMNS + " FROM ledger LEFT JOIN device ON serial = ?",
                row -> new Found(
                        row.number("revision"),
                        row.number("products_revision"),
                        row.optionalText("serial").map(present -> Device.read(row))),
                serial);
        Catalog products = catalogAt(sql, found.get(0).productsRevision());
        List<Device> devices =
                found.stream().flatMap(each -> each.device().stream()).toList();
        List<Owner> owners = devices.stream()
                .flatMap(device -> device.owner().stream())
                .distinct()
                .flatMap(name -> Owner.find(sql, name).stream())
                .toList();
        boolean claimable =
                products.products().stream().anyMatch(each -> each.claim() == Product.ClaimPolicy.FIRST_CLAIM);
        return new InventorySnapshot(
                serial,
                found.get(0).revision(),
                products,
                devices,
                owners,
                claimable ? FirstClaim.on(sql, serial) : List.of());
    }

    private Catalog catalogAt(Sql sql, long revision) {
        Catalog known = catalog;
        if (known.revision() != revision) {
            known = load(sql, sources, revision);
            catalog = known;
        }
        return known;
    }

    private static Catalog load(Sql sql, ProductSources sources, long revision) {
        return sources.catalog(revision, storedProducts(sql));
    }

    private static long productsRevision(Sql sql) {
        return sql.number("SELECT products_revision FROM ledger");
    }
}
