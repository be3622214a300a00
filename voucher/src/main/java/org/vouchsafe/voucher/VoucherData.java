package org.vouchsafe.voucher;

import java.math.BigInteger;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.VerifyingKey;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Cbor;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.MalformedException;

/** The unsigned content of a voucher or of a voucher request. Immutable: each {@code with} makes a copy. */
public final class VoucherData {

    private final Structure structure;
    private final Map<Leaf<?>, Object> leaves;
    private final Item.Members others;

    VoucherData(Structure structure, Map<Leaf<?>, Object> leaves, Item.Members others) {
        this.structure = structure;
        this.leaves = leaves;
        this.others = others;
    }

    public static VoucherData voucher(String serialNumber) {
        return new VoucherData(Structure.VOUCHER, Map.of(Leaf.SERIAL_NUMBER, serialNumber), Item.Members.NONE);
    }

    public static VoucherData request(String serialNumber) {
        return new VoucherData(Structure.REQUEST, Map.of(Leaf.SERIAL_NUMBER, serialNumber), Item.Members.NONE);
    }

    /**
     * Parses and validates voucher data.
     *
     * @throws MalformedException if the data is invalid; the message identifies the field
     */
    public static VoucherData decode(Bytes bytes, Encoding encoding) {
        return Codec.decode(bytes, encoding).valid();
    }

    /**
     * Validates and encodes the data. This is stricter than decoding, because a voucher must also be valid for a pledge
     * that implements RFC 8366.
     *
     * @throws MalformedException if the data is invalid; the message identifies the field
     */
    public Bytes encode(Encoding encoding) {
        List<String> faults = Rules.forWriting(this);
        if (!faults.isEmpty()) {
            throw new MalformedException(String.join("; ", faults));
        }
        return encodeUnchecked(encoding);
    }

    /** Encodes the data without validation, for testing a peer with invalid input. */
    public Bytes encodeUnchecked(Encoding encoding) {
        return Codec.encode(this, encoding);
    }

    public Structure structure() {
        return structure;
    }

    public String serialNumber() {
        return get(Leaf.SERIAL_NUMBER).orElseThrow(() -> new MalformedException("serial-number is missing"));
    }

    @SuppressWarnings("unchecked") // A value can only be stored through a Leaf of its own type.
    public <T> Optional<T> get(Leaf<T> leaf) {
        return Optional.ofNullable((T) leaves.get(leaf));
    }

    public boolean has(Leaf<?> leaf) {
        return leaves.containsKey(leaf);
    }

    public <T> VoucherData with(Leaf<T> leaf, T value) {
        if (leaf.sid(structure).isEmpty()) {
            throw new IllegalArgumentException(structure.rootName() + " has no field " + leaf);
        }
        Map<Leaf<?>, Object> more = new HashMap<>(leaves);
        more.put(leaf, value instanceof List<?> list ? List.copyOf(list) : value);
        return new VoucherData(structure, more, others);
    }

    /** Sets the field if there is a value, and otherwise changes nothing. */
    public <T> VoucherData withOptional(Leaf<T> leaf, Optional<T> value) {
        return value.map(present -> with(leaf, present)).orElse(this);
    }

    public VoucherData without(Leaf<?> leaf) {
        Map<Leaf<?>, Object> fewer = new HashMap<>(leaves);
        fewer.remove(leaf);
        return new VoucherData(structure, fewer, others);
    }

    /** Lists an extension and adds its content (RFC 8366bis section 8.6). For CBOR, the name may be a SID's digits. */
    public VoucherData withExtension(String name, Item.Members content) {
        List<String> names = Stream.concat(get(Leaf.EXTENSIONS).orElse(List.of()).stream(), Stream.of(name))
                .distinct()
                .toList();
        return new VoucherData(
                structure, with(Leaf.EXTENSIONS, names).leaves, others.with(extensionKey(name), content));
    }

    /** The content of an extension, if {@link Leaf#EXTENSIONS} lists it. */
    public Optional<Item> extension(String name) {
        return get(Leaf.EXTENSIONS)
                .filter(names -> names.contains(name))
                .map(listed -> others.map().get(extensionKey(name)));
    }

    /** The fields that are not in the schema, as they were read: the content of extensions, and unknown fields. */
    public Item.Members otherMembers() {
        return others;
    }

    /**
     * The pins of a voucher, in the order of preference of RFC 8366bis: key hash, key, certificate. Always empty for a
     * request, even if it has such fields (RFC 8995 section 3.4).
     */
    public List<KeyReference> pins() {
        return structure == Structure.VOUCHER
                ? references(Leaf.PINNED_DOMAIN_PUBK_SHA256, Leaf.PINNED_DOMAIN_PUBK, Leaf.PINNED_DOMAIN_CERT)
                : List.of();
    }

    /**
     * The registrar that a pledge says it is connected to. If several fields are present, the order of preference is
     * that of {@link #pins}.
     */
    public Optional<KeyReference> proximityRegistrar() {
        return references(
                        Leaf.PROXIMITY_REGISTRAR_PUBK_SHA256,
                        Leaf.PROXIMITY_REGISTRAR_PUBK,
                        Leaf.PROXIMITY_REGISTRAR_CERT)
                .stream()
                .findFirst();
    }

    public VoucherData withPin(KeyReference pin) {
        return with(pin, Leaf.PINNED_DOMAIN_PUBK_SHA256, Leaf.PINNED_DOMAIN_PUBK, Leaf.PINNED_DOMAIN_CERT);
    }

    public VoucherData withProximityRegistrar(KeyReference registrar) {
        return with(
                registrar,
                Leaf.PROXIMITY_REGISTRAR_PUBK_SHA256,
                Leaf.PROXIMITY_REGISTRAR_PUBK,
                Leaf.PROXIMITY_REGISTRAR_CERT);
    }

    /** Every field by name, for display. Binary values are bytes, and times keep their original text. */
    public Item.Members fields() {
        Map<Item, Item> fields = new LinkedHashMap<>();
        for (Leaf<?> leaf : Leaf.of(structure)) {
            if (has(leaf)) {
                fields.put(Item.of(leaf.name()), field(leaf));
            }
        }
        fields.putAll(others.map());
        return new Item.Members(fields);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof VoucherData that
                && structure == that.structure
                && leaves.equals(that.leaves)
                && others.equals(that.others);
    }

    @Override
    public int hashCode() {
        return Objects.hash(structure, leaves, others);
    }

    @Override
    public String toString() {
        return structure.rootName() + " " + Cbor.diagnostic(fields());
    }

    private <T> Item field(Leaf<T> leaf) {
        T value = get(leaf).orElseThrow();
        if (value instanceof Nonce nonce) {
            return Item.of(nonce.octets());
        } else if (value instanceof Bytes bytes) {
            return Item.of(bytes);
        }
        return value instanceof DateTime
                ? Item.of(value.toString())
                : leaf.type().write().apply(value, Encoding.JSON);
    }

    private List<KeyReference> references(Leaf<Bytes> hash, Leaf<VerifyingKey> key, Leaf<Cert> certificate) {
        return Stream.of(
                        get(hash).<KeyReference>map(KeyReference.KeyHash::new),
                        get(key).<KeyReference>map(KeyReference.Key::new),
                        get(certificate).<KeyReference>map(KeyReference.Certificate::new))
                .flatMap(Optional::stream)
                .toList();
    }

    private VoucherData with(KeyReference reference, Leaf<Bytes> hash, Leaf<VerifyingKey> key, Leaf<Cert> certificate) {
        if (reference instanceof KeyReference.Certificate whole) {
            return with(certificate, whole.certificate());
        }
        return reference instanceof KeyReference.Key raw ? with(key, raw.key()) : with(hash, reference.fingerprint());
    }

    private static Item extensionKey(String name) {
        return LeafType.isSid(name) ? Codec.absolute(new Item.Int(new BigInteger(name))) : Item.of("extension:" + name);
    }
}
