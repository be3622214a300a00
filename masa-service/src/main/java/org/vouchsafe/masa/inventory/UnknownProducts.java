package org.vouchsafe.masa.inventory;

import static java.util.stream.Collectors.joining;

import java.util.Optional;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.sheets.Column;

/**
 * The errors for rows whose product does not exist. An ERP's "Product" is more often a model than a product of ours, and
 * then every row has this error, so only the first row gives the remedy.
 */
final class UnknownProducts {
    private final Catalog catalog;
    private final Optional<String> heading;
    private final int firstPosition;

    UnknownProducts(ImportedDevice.All all, Catalog catalog, Importer.Options options) {
        this.catalog = catalog;
        heading = Optional.ofNullable(all.report().columns().get(Column.PRODUCT))
                .filter(any -> options.product().isEmpty());
        firstPosition = all.devices().stream()
                .filter(row -> unknownIn(row, catalog).isPresent())
                .mapToInt(ImportedDevice::position)
                .min()
                .orElse(0);
    }

    /** Empty unless the row's product column has an unknown product. */
    Optional<String> faultOf(ImportedDevice row) {
        return heading.flatMap(column -> unknownIn(row, catalog)
                .map(product -> "there is no product " + SafeText.quoted(product)
                        + (row.position() == firstPosition ? remedy(column) : "")));
    }

    private String remedy(String column) {
        return "; the products are "
                + catalog.products().stream().map(Product::name).collect(joining(", "))
                + ". If that column means something else, use --ignore-column "
                + (column.matches("\\w+") ? column : SafeText.quoted(column));
    }

    private static Optional<String> unknownIn(ImportedDevice row, Catalog catalog) {
        return row.name().product().filter(product -> catalog.named(product).isEmpty());
    }
}
