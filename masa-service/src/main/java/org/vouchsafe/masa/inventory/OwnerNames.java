package org.vouchsafe.masa.inventory;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.vouchsafe.server.store.Sql;

/** Looks up owners by name or alias. An import does this for every cell, so the names are kept in memory. */
final class OwnerNames {
    private final Map<String, String> names = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

    private final Map<String, String> byAlias = new HashMap<>();

    private OwnerNames() {}

    static OwnerNames read(Sql sql) {
        OwnerNames owners = new OwnerNames();
        sql.forEach("SELECT name FROM owner", row -> owners.names.put(row.text("name"), row.text("name")));
        sql.forEach(
                "SELECT alias_key, owner FROM owner_alias",
                row -> owners.byAlias.put(row.text("alias_key"), row.text("owner")));
        return owners;
    }

    /** The owner's name, as the inventory has it. */
    Optional<String> resolve(String text) {
        if (names.containsKey(text) || byAlias.isEmpty()) {
            return Optional.ofNullable(names.get(text));
        }
        return Optional.ofNullable(byAlias.get(OwnerAliases.key(text)));
    }
}
