package org.vouchsafe.masa.inventory;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.masa.audit.DeviceId;
import org.vouchsafe.server.settings.Fields;

/** How a person names a device: by its serial number and, if that is not enough, by its product or issuer. */
public record DeviceName(String serial, Optional<String> product, Optional<Bytes> idevidIssuer) {
    public static DeviceName read(String serial, Fields fields) {
        return new DeviceName(
                Values.serialNumber(serial),
                fields.text("product"),
                fields.parsed("idevid-issuer", DeviceName::issuer));
    }

    /** An idevid-issuer value in hexadecimal, as OpenSSL shows a key identifier, or in base64, as a voucher does. */
    public static Bytes issuer(String text) {
        String bare = text.replaceFirst("(?i)^(keyid:|0x)", "").replaceAll("[: ]", "");
        try {
            return bare.matches("\\p{XDigit}++") ? Bytes.fromHex(bare) : Bytes.fromBase64(text);
        } catch (MalformedException e) {
            throw new MalformedException(
                    "the idevid-issuer " + SafeText.quoted(text) + " is neither hexadecimal nor base64", e);
        }
    }

    /** The identity that a new entry of this name would have. Nothing is guessed: a wrong guess would leave it unowned. */
    DeviceId asNew(Catalog catalog) {
        Optional<Product> named = product.map(name -> catalog.named(name)
                .orElseThrow(() ->
                        new MalformedException("there is no product " + SafeText.quoted(name) + "; the products are "
                                + catalog.products().stream().map(Product::name).collect(joining(", ")))));
        if (idevidIssuer.isPresent()) {
            return catalog.identify(serial, idevidIssuer.get())
                    .filter(id -> product.map(id.product()::equals).orElse(true))
                    .orElseThrow(() -> new MalformedException(
                            "the idevid-issuer matches no IDevID CA of " + product.orElse("any product")
                                    + ". Add the issuing CA to the product, or import the IDevID itself"));
        }
        List<Product> candidates = named.map(List::of)
                .orElseGet(() -> catalog.products().stream()
                        .filter(each -> !each.idevidCas().isEmpty())
                        .toList());
        if (candidates.size() > 1) {
            throw new MalformedException("specify the device's product: "
                    + candidates.stream().map(Product::name).collect(joining(" or ")));
        }
        return new DeviceId(
                serial,
                candidates.isEmpty() ? Product.DEFAULT : candidates.get(0).name(),
                DeviceId.ANY_ISSUER);
    }
}
