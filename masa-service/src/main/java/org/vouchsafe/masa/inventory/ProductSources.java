package org.vouchsafe.masa.inventory;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.masa.keys.ProductKeys;
import org.vouchsafe.server.CaCertificates;
import org.vouchsafe.server.settings.Fields;

/** Where products come from. A product in the settings file overrides a stored product with the same name. */
public final class ProductSources {
    private final Map<String, Product> configured = new LinkedHashMap<>();
    private final Supplier<Credential> signing;
    private final List<Cert> commandLineCas;
    private final Optional<ProductKeys> keys;

    /**
     * Reads the {@code products} section of the settings.
     *
     * @param commandLineCas added to the default product
     */
    public ProductSources(Fields section, Supplier<Credential> signing, List<Cert> commandLineCas) {
        this(section, signing, commandLineCas, Optional.empty());
    }

    /** The same, for a MASA with a data directory that can hold the products' own keys. */
    public ProductSources(
            Fields section, Supplier<Credential> signing, List<Cert> commandLineCas, Optional<ProductKeys> keys) {
        this.keys = keys;
        this.signing = signing;
        this.commandLineCas = CaCertificates.only(commandLineCas);
        for (String key : section.keys()) {
            String name = section.about(key, () -> Values.name(key));
            configured.put(name, Product.read(name, section.section(key), signing));
        }
    }

    /** The products when the database has none. */
    public Catalog withoutStore() {
        return catalog(0, Map.of(), Map.of(), ProductHistory.NONE);
    }

    boolean isConfigured(String name) {
        return configured.containsKey(name);
    }

    /**
     * Whether the settings file gives the product a key. That key takes precedence over a generated one, but must be
     * under the same root.
     */
    boolean hasConfiguredKey(String name) {
        Product product = configured.get(name);
        return product != null && !product.signing().equals(signing);
    }

    ProductKeys keys() {
        return keys.orElseThrow(() -> new IllegalStateException("there is no directory for products' keys"));
    }

    Catalog catalog(
            long revision,
            Map<String, Item.Members> stored,
            Map<String, List<Cert>> ownChains,
            ProductHistory history) {
        Map<String, Product> all = new LinkedHashMap<>();
        all.put(Product.DEFAULT, read(Product.DEFAULT, Item.Members.NONE));
        stored.forEach((name, settings) -> all.put(name, read(name, settings)));
        all.putAll(configured);
        all.computeIfPresent(Product.DEFAULT, (name, product) -> product.alsoTrusting(commandLineCas));
        ownChains.forEach((owner, chain) -> all.computeIfPresent(
                owner,
                (name, product) -> product.signedBy(keys().of(
                                name,
                                chain,
                                hasConfiguredKey(name) ? Optional.of(product.signing()) : Optional.empty()))));
        return new Catalog(revision, all.values(), history);
    }

    private Product read(String name, Item.Members settings) {
        Fields fields = Fields.of(settings);
        Product product = Product.read(name, fields, signing);
        fields.refuseUnknown();
        return product;
    }
}
