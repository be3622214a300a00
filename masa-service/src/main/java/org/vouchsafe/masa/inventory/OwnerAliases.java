package org.vouchsafe.masa.inventory;

import java.text.Normalizer;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.settings.Fields;
import org.vouchsafe.server.store.Sql;

/**
 * Other names for an owner, as people and sales files use them. Each is unique among owners, ignoring case and
 * punctuation.
 */
public record OwnerAliases(Optional<String> displayName, List<String> aliases) {
    static final OwnerAliases NONE = new OwnerAliases(Optional.empty(), List.of());

    private static final int MAX_ALIASES = 32;
    private static final int MAX_LENGTH = 200;

    /**
     * How to change them.
     *
     * @param displayName {@code none} removes the display name
     */
    public record Update(Optional<String> displayName, List<String> add, List<String> remove) {
        public static final Update NONE = new Update(Optional.empty(), List.of(), List.of());

        /** {@code key} is the name of the field that lists the aliases to add. */
        public static Update read(Fields fields, String key, List<String> remove) {
            return new Update(
                    fields.parsed("display-name", OwnerAliases::checked),
                    fields.list(key, OwnerAliases::checked),
                    remove);
        }
    }

    /** The same for spellings that differ in case, spacing and punctuation alone; but 10-234 is not 102-34. */
    static String key(String text) {
        return Normalizer.normalize(text, Normalizer.Form.NFKC)
                .toUpperCase(Locale.ROOT)
                .replaceAll("[^\\p{L}\\p{M}\\p{N}]+", "-")
                .replaceAll("(?<!\\p{N})-|-(?!\\p{N})", "");
    }

    static OwnerAliases of(Sql sql, String owner) {
        String query = "SELECT alias FROM owner_alias WHERE owner = ? AND is_display_name = ? ORDER BY alias_key";
        return new OwnerAliases(
                sql.first(query, row -> row.text("alias"), owner, true),
                sql.list(query, row -> row.text("alias"), owner, false));
    }

    /** Throws if another owner has this alias. */
    static void requireUnused(Sql sql, String text, String owner) {
        sql.first(
                        "SELECT owner FROM owner_alias WHERE alias_key = ? AND owner <> ?",
                        row -> row.text("owner"),
                        key(text),
                        owner)
                .ifPresent(other -> {
                    throw taken(text, other);
                });
    }

    /** A former display name stays as an alias, because sales files may still use it. */
    OwnerAliases with(Update update) {
        Map<String, String> all = new TreeMap<>();
        Stream.of(displayName.stream(), aliases.stream(), update.add.stream())
                .flatMap(Function.identity())
                .forEach(alias -> all.putIfAbsent(key(alias), alias));
        Optional<String> shown = update.displayName.or(() -> displayName).filter(text -> !text.equals("none"));
        for (String alias : update.remove) {
            if (all.remove(key(alias)) == null) {
                throw new MalformedException(
                        "there is no alias " + SafeText.quoted(alias) + ", so nothing was changed");
            }
            shown = shown.filter(text -> !key(text).equals(key(alias)));
        }
        shown.ifPresent(text -> all.remove(key(text)));
        if (all.size() > MAX_ALIASES) {
            throw new MalformedException("an owner may have at most " + MAX_ALIASES + " aliases");
        }
        return new OwnerAliases(shown, List.copyOf(all.values()));
    }

    void save(Sql sql, String owner) {
        sql.update("DELETE FROM owner_alias WHERE owner = ?", owner);
        List<String> all = Stream.concat(displayName.stream(), aliases.stream()).toList();
        List<String> others = all.isEmpty()
                ? List.of()
                : sql.list("SELECT name FROM owner WHERE name <> ?", row -> row.text("name"), owner);
        for (String alias : all) {
            requireUnused(sql, alias, owner);
            others.stream()
                    .filter(name -> key(name).equals(key(alias)))
                    .findFirst()
                    .ifPresent(other -> {
                        throw taken(alias, other);
                    });
            sql.update(
                    Sql.insert("owner_alias", "alias_key, owner, alias, is_display_name"),
                    key(alias),
                    owner,
                    alias,
                    displayName.equals(Optional.of(alias)));
        }
    }

    private static OperationDeclinedException taken(String text, String owner) {
        return OperationDeclinedException.conflict(SafeText.quoted(text) + " already refers to the owner " + owner);
    }

    private static String checked(String text) {
        String alias = text.strip();
        if (key(alias).isEmpty()
                || alias.length() > MAX_LENGTH
                || key(alias).length() > 2 * MAX_LENGTH
                || !SafeText.of(alias).equals(alias)) {
            throw new MalformedException(SafeText.quoted(text) + " needs a letter or a digit, and at most " + MAX_LENGTH
                    + " visible characters");
        }
        return alias;
    }
}
