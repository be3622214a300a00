package org.vouchsafe.masa.inspection;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.vouchsafe.crypto.data.Cbor;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.Structure;

/** A COSE artifact's payload in CBOR's diagnostic notation (RFC 8949 section 8), with the field names as comments. */
public final class Diagnostic {
    private Diagnostic() {}

    /** One line for each field; each is safe to print. */
    public static List<String> of(Artifact artifact) {
        Structure structure = artifact.data().structure();
        Map.Entry<Item, Item> root = Cbor.read(artifact.envelope().payload())
                .asMembers("the payload")
                .map()
                .entrySet()
                .iterator()
                .next();
        Map<Item, String> names = new HashMap<>();
        for (Leaf<?> leaf : Leaf.of(structure)) {
            long sid = leaf.sid(structure).orElseThrow();
            names.put(Item.of(sid - structure.rootSid()), leaf.name());
            names.put(new Item.Tagged(47, Item.of(sid)), leaf.name());
        }
        List<String> lines =
                new ArrayList<>(List.of("{" + key(root.getKey(), Optional.of(structure.rootName())) + ": {"));
        Map<Item, Item> members = root.getValue().asMembers("the root").map();
        members.forEach((key, value) -> lines.add("  " + key(key, Optional.ofNullable(names.get(key))) + ": "
                + Cbor.diagnostic(value) + (lines.size() < members.size() ? "," : "")));
        lines.add("}}");
        return lines;
    }

    private static String key(Item key, Optional<String> name) {
        return Cbor.diagnostic(key)
                + name.filter(any -> !(key instanceof Item.Text))
                        .map(known -> " / " + known + " /")
                        .orElse("");
    }
}
