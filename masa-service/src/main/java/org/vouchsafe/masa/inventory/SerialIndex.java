package org.vouchsafe.masa.inventory;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.vouchsafe.crypto.UnavailableException;
import org.vouchsafe.masa.audit.DeviceId;
import org.vouchsafe.masa.audit.RecordKind;
import org.vouchsafe.server.store.Row;
import org.vouchsafe.server.store.Sql;

/** Finds the listed serial numbers that could refer to the same device as a given one, however they are spelled. */
final class SerialIndex {
    /** A very short number could match a great many, and anyone may ask for one. */
    static final int MOST_READ = 500;

    static final int MOST_BLOCKED = 20_000;

    private static final String INSERT = "INSERT INTO serial_index VALUES (?, ?) ON CONFLICT DO NOTHING";
    private static final String STARTING = "search_key > ? AND search_key <= ?";
    private static final String WITH_KEYS = part("search_key = ANY(?)");
    private static final String WITH_START = part(STARTING);
    private static final int STATEMENTS = 1000;

    /** In random order each row would rewrite a page of the index, so this many are sorted first. */
    static final int BATCH = 100_000;

    private SerialIndex() {}

    /** What a search found; not complete if there was more than it may read. */
    record Found(Set<String> serials, boolean complete) {}

    /** Each under its own key, and under its label's. */
    static void add(Sql sql, List<DeviceId> devices, Catalog catalog) {
        List<List<Object>> rows = new ArrayList<>();
        for (DeviceId id : devices) {
            for (String name : catalog.ruleOf(id.product()).namesOf(id.serial())) {
                SerialNumbers.keys(name).forEach(key -> rows.add(List.of(key, id.serial())));
            }
        }
        rows.sort(Comparator.comparing(row -> (String) row.get(0)));
        for (int from = 0; from < rows.size(); from += STATEMENTS) {
            sql.batch(INSERT, rows.subList(from, Math.min(rows.size(), from + STATEMENTS)));
        }
    }

    /** Adds the next of the inventory's devices, and gives the last serial number among them; none at the end. */
    static Optional<String> addAfter(Sql sql, String serial, Catalog catalog) {
        List<String> next = sql.list(
                "SELECT serial FROM device WHERE serial > ? ORDER BY serial LIMIT " + BATCH,
                row -> row.text("serial"),
                serial);
        if (next.isEmpty()) {
            return Optional.empty();
        }
        String last = next.get(next.size() - 1);
        add(
                sql,
                sql.list(
                        "SELECT serial, product, issuer FROM device WHERE serial > ? AND serial <= ?",
                        DeviceId::read,
                        serial,
                        last),
                catalog);
        return Optional.of(last);
    }

    static Found near(Sql sql, String serial) {
        SerialNumbers.Search search = SerialNumbers.search(serial);
        List<Sql.Query> parts = new ArrayList<>(List.of(
                new Sql.Query(WITH_KEYS, List.<Object>of((Object) search.keys().toArray(String[]::new)))));
        search.starts()
                .forEach(start -> parts.add(new Sql.Query(WITH_START, List.of(start, Sql.lastWithPrefix(start)))));
        List<String> serials = sql.union(parts, row -> row.text("serial"));
        return new Found(new HashSet<>(serials), serials.size() < MOST_READ);
    }

    /** One row of the index. */
    record Entry(String key, String serial) {}

    /** The next rows, in the index's order. */
    static List<Entry> after(Sql sql, Entry last, int count) {
        return sql.list(
                "SELECT search_key, serial FROM serial_index WHERE search_key >= ? AND (search_key > ? OR serial > ?)"
                        + " ORDER BY search_key, serial LIMIT " + count,
                row -> new Entry(row.text("search_key"), row.text("serial")),
                last.key,
                last.key,
                last.serial);
    }

    /** Those that are blocked, however many others there are. None may be left out, so too many are an error. */
    static List<String> blockedNear(Sql sql, String serial) {
        String query = "SELECT d.serial FROM serial_index i JOIN device d ON d.serial = i.serial WHERE d.blocked AND ";
        SerialNumbers.Search search = SerialNumbers.search(serial);
        List<String> serials = new ArrayList<>();
        Consumer<Row> add = row -> {
            serials.add(row.text("serial"));
            if (serials.size() > MOST_BLOCKED) {
                throw new UnavailableException("this serial number partly matches more than " + MOST_BLOCKED
                        + " blocked devices, which is too many to check");
            }
        };
        Object keys = search.keys().toArray(String[]::new);
        sql.forEach(query + "search_key = ANY(?)", add, keys);
        for (String start : search.starts()) {
            sql.forEach(query + STARTING, add, start, Sql.lastWithPrefix(start));
        }
        return serials;
    }

    /** Those that are listed under one of these labels' keys. */
    static List<String> labelled(Sql sql, Collection<String> labels) {
        Object keys =
                labels.stream().map(label -> SerialNumbers.keys(label).get(0)).toArray(String[]::new);
        return sql.list("SELECT serial FROM serial_index WHERE search_key = ANY(?)", row -> row.text("serial"), keys);
    }

    /** The serial number, its labels, and the whole serial numbers that have it as their label, whether listed or only served. */
    static List<String> spellings(Sql sql, String serial, Catalog catalog) {
        if (!catalog.hasPatterns()) {
            return List.of(serial);
        }
        Stream<String> wholes = labelled(sql, List.of(serial)).stream()
                .filter(whole -> catalog.withLabels(whole).contains(serial));
        return Stream.concat(catalog.withLabels(serial).stream(), wholes)
                .distinct()
                .toList();
    }

    /** Adds the devices of a product that have had vouchers, so that their labels lead to them. */
    static void addServed(Sql sql, String product, Catalog catalog) {
        long last = RecordKind.VOUCHER.lastId(sql);
        for (long from = 1; from <= last; from += BATCH) {
            List<DeviceId> served = sql.list(
                    "SELECT DISTINCT serial FROM voucher WHERE id BETWEEN ? AND ?",
                    row -> new DeviceId(row.text("serial"), product, DeviceId.ANY_ISSUER),
                    from,
                    from + BATCH - 1);
            add(
                    sql,
                    served.stream()
                            .filter(id ->
                                    catalog.ruleOf(product).namesOf(id.serial()).size() > 1)
                            .toList(),
                    catalog);
        }
    }

    private static String part(String condition) {
        return "SELECT serial FROM serial_index WHERE " + condition + " LIMIT " + MOST_READ;
    }
}
