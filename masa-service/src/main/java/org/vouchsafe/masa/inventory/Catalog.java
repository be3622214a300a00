package org.vouchsafe.masa.inventory;

import static java.util.Objects.requireNonNull;

import java.time.Instant;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.PathBuilder;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.VerifiedPath;
import org.vouchsafe.crypto.VerifyingKey;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.masa.audit.DeviceId;
import org.vouchsafe.server.settings.SerialNumberRule;
import org.vouchsafe.voucher.IdevidIssuer;

/** All products at one revision, with the history of their settings. No CA belongs to two products. */
public final class Catalog {
    private final long revision;
    private final ProductHistory history;
    private final Map<String, Product> byName = new TreeMap<>();
    private final Map<VerifyingKey, Product> byCa = new HashMap<>();
    private final List<Cert> idevidCas;
    private final CaTree tree;
    private final List<SerialNumberRule> rules;

    Catalog(long revision, Collection<Product> products, ProductHistory history) {
        this.revision = revision;
        this.history = history;
        for (Product product : products) {
            byName.put(product.name(), product);
            for (Cert ca : product.idevidCas()) {
                Product other = byCa.put(ca.key(), product);
                if (other != null && !other.name().equals(product.name())) {
                    throw new MalformedException("the IDevID CA " + ca + " belongs to the products " + other.name()
                            + " and " + product.name() + ". A CA can belong to only one product");
                }
            }
        }
        idevidCas = products.stream()
                .flatMap(product -> product.idevidCas().stream())
                .toList();
        tree = new CaTree(
                Stream.concat(idevidCas.stream(), history.cas().stream()).toList());
        rules = Stream.of(
                        byName.values().stream().map(Product::serialRule),
                        history.rules().values().stream().flatMap(List::stream),
                        Stream.of(SerialNumberRule.DEFAULT))
                .flatMap(Function.identity())
                .distinct()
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

    /** An IDevID's path, which has to be valid now unless its product has {@code ignore-idevid-expiry}. */
    public VerifiedPath verify(Cert idevid, List<Cert> carried, Instant now) {
        if (idevid.isCa()) {
            throw new VerificationException("the signer " + idevid + " is a CA, not a device");
        }
        if (idevid.key().isPostQuantum()) {
            throw new VerificationException("the IDevID " + idevid + " has an " + idevid.key()
                    + ", and post-quantum IDevIDs are not supported");
        }
        if (byName.values().stream().anyMatch(Product::ignoresIdevidExpiry)) {
            VerifiedPath timeless = PathBuilder.ignoringTime(idevidCas).toAnchor(idevid, carried);
            if (productOf(timeless).ignoresIdevidExpiry()) {
                return timeless;
            }
        }
        return PathBuilder.at(now, idevidCas).toAnchor(idevid, carried);
    }

    /** The path of a record's IDevID, as far as it can still be built. */
    public Optional<VerifiedPath> pathOnFile(Device record) {
        if (record.idevid().isEmpty()) {
            return Optional.empty();
        }
        List<Cert> known =
                Stream.concat(record.idevid().stream(), tree.all().stream()).toList();
        return Optional.of(PathBuilder.ignoringTime(idevidCas)
                .asFarAsCarried(record.idevid().get(0), known));
    }

    /** Whether the CA with this key identifier issued the IDevID, or is above the one that did. */
    public boolean isAtOrAbove(Bytes keyId, VerifiedPath idevid) {
        return idevid.certificates().stream()
                .skip(1)
                .flatMap(ca -> tree.ancestry(ca).stream())
                .anyMatch(ca -> ca.key().keyId().equals(keyId));
    }

    /**
     * The serial numbers in a certificate under every product's current and former rules. The certificate need not be
     * verified yet.
     */
    public List<String> serialsIn(Cert certificate) {
        return rules.stream()
                .flatMap(
                        rule -> rule.certifiedIn(certificate).stream().flatMap(serial -> rule.namesOf(serial).stream()))
                .distinct()
                .toList();
    }

    /** The serial numbers in an IDevID under one product's current and former rules. */
    List<String> serialsIn(Cert idevid, String product) {
        return Stream.concat(Stream.of(ruleOf(product), SerialNumberRule.DEFAULT), history.rulesOf(product).stream())
                .flatMap(rule -> rule.certifiedIn(idevid).stream().flatMap(serial -> rule.namesOf(serial).stream()))
                .distinct()
                .toList();
    }

    /**
     * The device with this serial number under the CA that an idevid-issuer value identifies, if that CA is trusted.
     */
    public Optional<DeviceId> identify(String serial, Bytes idevidIssuer) {
        return byName.values().stream()
                .flatMap(product -> product.caNamedBy(idevidIssuer).stream()
                        .map(ca -> new DeviceId(serial, product.name(), ca.key().keyId())))
                .findFirst();
    }

    /**
     * The usual form of idevid-issuer for the CA that was specified for a device. Only the IDevID shows the actual
     * form.
     */
    public Optional<Bytes> idevidIssuerOf(DeviceId device) {
        return tree.withKeyId(device.issuer())
                .map(ca -> IdevidIssuer.issuedBy(ca).value());
    }

    /** A device id from the log, with the product that its CA belongs to today. */
    DeviceId inPresentProduct(DeviceId logged) {
        String product = tree.withKeyId(logged.issuer()).flatMap(this::trusting).orElse(logged.product());
        return new DeviceId(logged.serial(), product, logged.issuer());
    }

    /** The serial number, then each label that any product finds, or has found, in it. */
    List<String> withLabels(String serial) {
        return rules.stream()
                .flatMap(rule -> rule.namesOf(serial).stream())
                .distinct()
                .toList();
    }

    /** Returns the same value for a serial number and for its label. */
    String shortestName(String serial) {
        if (!hasPatterns()) {
            return serial;
        }
        String label = Collections.min(withLabels(serial), Comparator.comparing(String::length));
        return label.equals(serial) ? serial : shortestName(label);
    }

    boolean hasPatterns() {
        return rules.stream().anyMatch(rule -> !rule.pattern().isEmpty());
    }

    SerialNumberRule ruleOf(String product) {
        return named(product).map(Product::serialRule).orElse(SerialNumberRule.DEFAULT);
    }

    /**
     * A serial number that was listed before any CA was trusted is in the default product, and matches a device of any
     * product.
     */
    public boolean isOfAnyProduct(DeviceId record) {
        return !record.hasIssuer()
                && record.product().equals(Product.DEFAULT)
                && named(Product.DEFAULT).orElseThrow().idevidCas().isEmpty()
                && !history.productByCa().containsValue(Product.DEFAULT);
    }

    /**
     * The CAs that may have issued this device's IDevID, directly or not: its issuer if that is known, or else its
     * product's current and former CAs.
     */
    List<Cert> casOf(DeviceId device) {
        Optional<Cert> issuer = tree.withKeyId(device.issuer());
        if (issuer.isPresent()) {
            return List.of(issuer.get());
        }
        return tree.all().stream()
                .filter(ca -> trusting(ca).or(() -> history.productOf(ca)).equals(Optional.of(device.product())))
                .toList();
    }

    /** The product that lists this very CA. */
    Optional<String> trusting(Cert ca) {
        return Optional.ofNullable(byCa.get(ca.key())).map(Product::name);
    }

    CaTree tree() {
        return tree;
    }

    ProductHistory history() {
        return history;
    }

    long revision() {
        return revision;
    }
}
