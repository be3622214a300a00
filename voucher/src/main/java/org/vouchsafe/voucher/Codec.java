package org.vouchsafe.voucher;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Cbor;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;

/** Maps voucher data to and from JSON (RFC 7951) and CBOR (RFC 9254), by the {@link Leaf} table. */
final class Codec {
    private static final long ABSOLUTE_SID_TAG = 47;
    private static final Map<Item, Structure> ROOTS = new HashMap<>();
    /** Every key that is accepted for each field. */
    private static final Map<Structure, Map<Item, Leaf<?>>> KEYS = new EnumMap<>(Structure.class);

    static {
        for (Structure structure : Structure.values()) {
            ROOTS.put(Item.of(structure.rootName()), structure);
            ROOTS.put(Item.of(structure.rootSid()), structure);
            ROOTS.put(absolute(Item.of(structure.rootSid())), structure);
            Map<Item, Leaf<?>> keys = new HashMap<>();
            for (Leaf<?> leaf : Leaf.of(structure)) {
                keys.put(Item.of(leaf.name()), leaf);
                keys.put(delta(leaf, structure), leaf);
                keys.put(absolute(Item.of(leaf.sid(structure).orElseThrow())), leaf);
            }
            // The field's name in revision 07 of the draft.
            keys.put(Item.of("additional-configuration"), Leaf.ADDITIONAL_CONFIGURATION_URL);
            KEYS.put(structure, keys);
        }
        // The root in BRSKI-PRM's examples.
        ROOTS.put(Item.of("ietf-voucher-request-prm:voucher"), Structure.REQUEST);
    }

    private Codec() {}

    /** The data that could be parsed. A field with the wrong type is kept in {@link VoucherData#otherMembers}. */
    record Decoded(VoucherData data, List<String> faults) {
        VoucherData valid() {
            if (!faults.isEmpty()) {
                throw new MalformedException(String.join("; ", faults));
            }
            return data;
        }
    }

    static Decoded decode(Bytes bytes, Encoding encoding) {
        Map<Item, Item> top = encoding.read(bytes).asMembers("the voucher data").map();
        if (top.size() != 1) {
            throw new MalformedException("the voucher data has " + top.size() + " top-level fields, not one");
        }
        Map.Entry<Item, Item> root = top.entrySet().iterator().next();
        Structure structure = ROOTS.get(root.getKey());
        if (structure == null) {
            String key = root.getKey() instanceof Item.Text name ? name.value() : Cbor.diagnostic(root.getKey());
            throw new MalformedException("the top-level key is " + SafeText.quoted(key)
                    + ", not ietf-voucher:voucher (SID 2451) or ietf-voucher-request:voucher (SID 2501)");
        }
        Item.Members members = root.getValue().asMembers(structure.rootName());
        // Revision 07 of the draft nests one more container.
        if (members.map().size() == 1 && members.get("voucher").isPresent()) {
            members = members.require("voucher").asMembers("voucher");
        }
        return decode(structure, members, encoding);
    }

    static Bytes encode(VoucherData data, Encoding encoding) {
        Structure structure = data.structure();
        Map<Item, Item> members = new LinkedHashMap<>();
        for (Leaf<?> leaf : Leaf.of(structure)) {
            if (data.has(leaf)) {
                members.put(
                        encoding == Encoding.JSON ? Item.of(leaf.name()) : delta(leaf, structure),
                        value(data, leaf, encoding));
            }
        }
        data.otherMembers().map().forEach(members::putIfAbsent);
        Item root = encoding == Encoding.JSON ? Item.of(structure.rootName()) : Item.of(structure.rootSid());
        return encoding.write(Item.Members.NONE.with(root, new Item.Members(members)));
    }

    private static Decoded decode(Structure structure, Item.Members members, Encoding encoding) {
        Map<Item, Leaf<?>> keys = requireNonNull(KEYS.get(structure));
        Map<Leaf<?>, Object> leaves = new HashMap<>();
        Map<Item, Item> others = new LinkedHashMap<>();
        Set<Leaf<?>> seen = new HashSet<>();
        List<String> faults = new ArrayList<>();
        members.map().forEach((key, value) -> {
            Leaf<?> leaf = keys.get(key);
            if (leaf == null) {
                others.put(key, value);
                return;
            }
            if (!seen.add(leaf)) {
                throw new MalformedException(leaf + " occurs twice, under different keys");
            }
            try {
                leaves.put(leaf, leaf.type().read().apply(value, encoding));
            } catch (MalformedException e) {
                others.put(key, value);
                if (!Rules.disregards(structure, leaf)) {
                    faults.add(leaf + ": " + e.getMessage());
                }
            }
        });
        VoucherData data = new VoucherData(structure, leaves, new Item.Members(others));
        // The rules are skipped after a parsing error, because the unreadable field would also be reported as missing.
        return new Decoded(data, faults.isEmpty() ? Rules.forReading(data) : faults);
    }

    private static <T> Item value(VoucherData data, Leaf<T> leaf, Encoding encoding) {
        return leaf.type().write().apply(data.get(leaf).orElseThrow(), encoding);
    }

    private static Item delta(Leaf<?> leaf, Structure structure) {
        return Item.of(leaf.sid(structure).orElseThrow() - structure.rootSid());
    }

    /** A SID as a map key that is not a delta (RFC 9254 section 3.2). */
    static Item absolute(Item sid) {
        return new Item.Tagged(ABSOLUTE_SID_TAG, sid);
    }
}
