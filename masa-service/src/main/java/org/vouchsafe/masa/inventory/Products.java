package org.vouchsafe.masa.inventory;

import static java.util.stream.Collectors.toSet;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.settings.Fields;
import org.vouchsafe.server.store.Sql;

/** The use cases on products. What the settings file defines cannot be changed here. */
public final class Products {

    private final Inventory inventory;

    public Products(Inventory inventory) {
        this.inventory = inventory;
    }

    public List<Product> list() {
        return inventory.catalog().products();
    }

    /** Staff see the name of every product. An owner sees only the products that they have devices of. */
    public Set<String> namesVisibleTo(Caller caller) {
        if (caller.owner().isEmpty()) {
            return list().stream().map(Product::name).collect(toSet());
        }
        return Set.copyOf(inventory.read(sql -> sql.list(
                "SELECT DISTINCT product FROM device WHERE owner = ?",
                row -> row.text("product"),
                caller.owner().get())));
    }

    public Product get(String name) {
        return inventory.catalog().named(name).orElseThrow(() -> OperationDeclinedException.notFound("product", name));
    }

    /** Creates a product, or changes some of its settings, as a JSON merge patch (RFC 7386) does. */
    public Product set(Caller caller, String name, Item.Members patch) {
        return store(caller, name, settings -> merge(settings, patch));
    }

    public Product trust(Caller caller, String name, List<Cert> cas) {
        return store(
                caller,
                name,
                settings -> settings.with(
                        "idevid-cas",
                        new Item.Array(
                                Stream.concat(Fields.of(settings).certificates("idevid-cas").stream(), cas.stream())
                                        .distinct()
                                        .map(ca -> Item.of(ca.pem()))
                                        .toList())));
    }

    public void remove(Caller caller, String name) {
        inventory.change(caller, change -> {
            requireChangeable(name);
            if (change.sql.number("SELECT 1 FROM product_in_use WHERE name = ?", name) > 0) {
                throw OperationDeclinedException.conflict(
                        "the inventory has devices of the product " + name + ", so it cannot be removed");
            }
            if (change.sql.update("DELETE FROM product WHERE name = ?", name) == 0) {
                throw OperationDeclinedException.notFound("stored product", name);
            }
            return new ProductChanges(change, inventory.load(change.sql)).apply(name::equals);
        });
    }

    private Product store(Caller caller, String name, UnaryOperator<Item.Members> edit) {
        return inventory.change(caller, change -> {
            requireChangeable(name);
            Item.Members before = Inventory.storedProducts(change.sql).getOrDefault(name, Item.Members.NONE);
            Bytes settings = Json.write(edit.apply(before));
            StoredSizes.requireSettings(settings, Json.write(before));
            change.sql.update("DELETE FROM product WHERE name = ?", name);
            change.sql.update(Sql.insert("product", "name, settings"), name, settings.text());
            // Built before this commits, since every node has to be able to build it afterwards.
            Catalog catalog = inventory.load(change.sql);
            StoredSizes.requireCertificates(catalog.idevidCas().stream()
                    .filter(ca -> !change.catalog.idevidCas().contains(ca))
                    .toList());
            return new ProductChanges(change, catalog)
                    .apply(name::equals)
                    .named(name)
                    .orElseThrow();
        });
    }

    private void requireChangeable(String name) {
        if (inventory.sources().isConfigured(name)) {
            throw OperationDeclinedException.conflict(
                    "the product " + name + " is defined in masa.yaml, and can be changed only there");
        }
    }

    private static Item.Members merge(Item.Members settings, Item.Members patch) {
        Map<Item, Item> merged = new LinkedHashMap<>(settings.map());
        patch.map()
                .forEach((key, value) -> merged.put(
                        key,
                        value instanceof Item.Members inner && merged.get(key) instanceof Item.Members old
                                ? merge(old, inner)
                                : value));
        merged.values().removeIf(Item.Null.class::isInstance);
        return new Item.Members(merged);
    }
}
