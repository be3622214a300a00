package org.vouchsafe.masa.inventory;

import static java.util.Objects.requireNonNull;

import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.VerifiedPath;
import org.vouchsafe.crypto.VerifyingKey;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.masa.audit.DeviceId;
import org.vouchsafe.voucher.IdevidIssuer;

/** All products at one moment. No CA belongs to two. */
public final class Catalog {
    private final long revision;
    private final Map<String, Product> byName = new TreeMap<>();
    private final Map<VerifyingKey, Product> byCa = new HashMap<>();
    private final List<Cert> idevidCas;

    Catalog(long revision, Collection<Product> products) {
        this.revision = revision;
        for (Product product : products) {
            byName.put(product.name(), product);
            for (Cert ca : product.idevidCas()) {
                Product other = byCa.put(ca.key(), product);
                if (other != null && !other.name().equals(product.name())) {
                    throw new MalformedException("the IDevID CA " + ca + " belongs to the products " + other.name()
                            + " and " + product.name() + ". Keep it in one");
                }
            }
        }
        idevidCas = products.stream()
                .flatMap(product -> product.idevidCas().stream())
                .toList();
    }

    public List<Product> products() {
        return List.copyOf(byName.values());
    }

    public Optional<Product> named(String name) {
        return Optional.ofNullable(byName.get(name));
    }

    public List<Cert> idevidCas() {
        return idevidCas;
    }

    public boolean hasSeveralCas() {
        return byCa.size() > 1;
    }

    /** The product of an IDevID whose path ends at one of {@link #idevidCas}. */
    public Product productOf(VerifiedPath idevid) {
        return requireNonNull(byCa.get(idevid.top().key()));
    }

    /** The device that an IDevID stands for. */
    public DeviceId identify(String serial, VerifiedPath idevid) {
        return new DeviceId(
                serial, productOf(idevid).name(), idevid.issuer().key().keyId());
    }

    /** The device with this serial number under the CA that an idevid-issuer value names, if that is one of ours. */
    public Optional<DeviceId> identify(String serial, Bytes idevidIssuer) {
        return byName.values().stream()
                .flatMap(product -> product.caNamedBy(idevidIssuer).stream()
                        .map(ca -> new DeviceId(serial, product.name(), ca.key().keyId())))
                .findFirst();
    }

    /** The idevid-issuer value of a device whose CA is configured, or is its product's only one. */
    public Optional<Bytes> idevidIssuerOf(DeviceId device) {
        List<Cert> cas = named(device.product()).map(Product::idevidCas).orElse(List.of());
        return cas.stream()
                .filter(ca -> device.hasIssuer() ? ca.key().keyId().equals(device.issuer()) : cas.size() == 1)
                .findFirst()
                .map(ca -> IdevidIssuer.issuedBy(ca).value());
    }

    /**
     * Whether an entry speaks of the device. Serial numbers that are listed before any CA is trusted land in the default
     * product. While that has no CA they stand for any product's, since they would otherwise be left without an owner.
     */
    boolean covers(DeviceId entry, DeviceId device) {
        return entry.overlaps(device)
                || (!entry.hasIssuer()
                        && entry.product().equals(Product.DEFAULT)
                        && named(Product.DEFAULT).orElseThrow().idevidCas().isEmpty());
    }

    long revision() {
        return revision;
    }
}
