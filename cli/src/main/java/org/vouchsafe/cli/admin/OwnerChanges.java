package org.vouchsafe.cli.admin;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.SafeText;

/** Describes how two API responses for one owner differ. */
final class OwnerChanges {
    private final Item.Members before;
    private final Item.Members after;
    private final List<String> changes = new ArrayList<>();

    private OwnerChanges(Item.Members before, Item.Members after) {
        this.before = before;
        this.after = after;
    }

    /** One phrase for each difference. */
    static List<String> between(Item.Members before, Item.Members after) {
        OwnerChanges found = new OwnerChanges(before, after);
        found.compare("display-name", "display name", OwnerChanges::text);
        found.compare("aliases", "alias", OwnerChanges::text);
        found.compare("anchors", "trust anchor", OwnerChanges::certificate);
        found.compare("registrar-url", "registrar URL", OwnerChanges::text);
        found.compare("est-url", "EST URL", OwnerChanges::text);
        found.compare("est-anchor", "EST trust anchor", OwnerChanges::certificate);
        return found.changes;
    }

    private void compare(String field, String label, Function<Item, String> shown) {
        List<Item> old = values(before, field);
        List<Item> current = values(after, field);
        old.stream()
                .filter(value -> !current.contains(value))
                .forEach(value -> changes.add("removed the " + label + " " + shown.apply(value)));
        current.stream()
                .filter(value -> !old.contains(value))
                .forEach(value -> changes.add("added the " + label + " " + shown.apply(value)));
    }

    /** A server of an earlier release does not send every field. */
    private static List<Item> values(Item.Members owner, String field) {
        Item value = owner.get(field).orElse(new Item.Null());
        if (value instanceof Item.Array list) {
            return list.items();
        }
        return value instanceof Item.Null ? List.of() : List.of(value);
    }

    private static String text(Item value) {
        return SafeText.quoted(value.asText("an owner's field"));
    }

    private static String certificate(Item value) {
        return CaNames.of(List.of(value.asMembers("a certificate")));
    }
}
