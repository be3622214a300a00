package org.vouchsafe.registrar.pledges;

import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.registrar.manufacturer.Identity;
import org.vouchsafe.server.settings.SerialNumberRule;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.server.store.Page;
import org.vouchsafe.server.store.Row;
import org.vouchsafe.server.store.Select;
import org.vouchsafe.server.store.Sql;
import org.vouchsafe.sheets.Choices;
import org.vouchsafe.sheets.Column;
import org.vouchsafe.sheets.Faults;
import org.vouchsafe.sheets.Purpose;
import org.vouchsafe.sheets.Report;
import org.vouchsafe.sheets.Rows;
import org.vouchsafe.sheets.Sheet;

/** The serial numbers that the operator expects. */
public final class Allowlist {
    private static final String ANY_MANUFACTURER = "";

    /**
     * The concatenation stops H2 from using the index's second column. Combined with ANY on the first column, that
     * would make it scan the whole table.
     */
    private static final String OF_DEVICE = " WHERE serial = ANY(?) AND manufacturer || '' IN (?, '')";

    private static final String FOR_CLOUD = OF_DEVICE + " AND cloud";
    private static final int BATCH = 1000;
    private static final int MAX_ROWS = 250_000;

    private final Database database;

    public Allowlist(Database database) {
        this.database = database;
    }

    /**
     * An entry of the allowlist.
     *
     * @param manufacturer empty if the entry applies to every manufacturer
     * @param cloud whether the device may still enroll once with a voucher from a cloud registrar
     */
    public record Entry(String serial, Optional<String> manufacturer, boolean cloud) {}

    public Page<Entry> list(Optional<String> prefix, Page.Request page) {
        return database.read(sql ->
                new Select("listed").startingWith("serial", prefix).alphabetical(sql, "serial", page, Allowlist::read));
    }

    /**
     * Finds an entry that is the pledge's serial number in all upper or all lower case. Other spellings are not tried,
     * so that this stays one index lookup.
     */
    public static Optional<String> inOtherCase(Sql sql, Identity pledge) {
        Stream<String> spellings = pledge.names().stream()
                .flatMap(name -> Stream.of(name.toUpperCase(Locale.ROOT), name.toLowerCase(Locale.ROOT)));
        return firstOf(sql, spellings.toList(), pledge.manufacturer().name());
    }

    public static boolean has(Sql sql, Identity pledge) {
        return sql.number(
                        "SELECT COUNT(*) FROM listed" + OF_DEVICE,
                        namesOf(pledge),
                        pledge.manufacturer().name())
                > 0;
    }

    /** Whether it may enroll with a voucher from a cloud registrar, which this registrar never sees. */
    public static boolean hasForCloud(Sql sql, Identity pledge) {
        return sql.number(
                        "SELECT COUNT(*) FROM listed" + FOR_CLOUD,
                        namesOf(pledge),
                        pledge.manufacturer().name())
                > 0;
    }

    /**
     * Uses up the one-time cloud permission, so that the device cannot return after it is resold. Returns false if the
     * device had no such permission.
     */
    public static boolean useForCloud(Sql sql, Identity pledge) {
        return sql.update(
                        "UPDATE listed SET cloud = FALSE" + FOR_CLOUD,
                        namesOf(pledge),
                        pledge.manufacturer().name())
                > 0;
    }

    /** How many serial numbers a file added to the allowlist, and how the file was interpreted. */
    public record Added(int count, Report report) {}

    /** The columns that an allowlist import reads. */
    public static Column[] columns() {
        return new Column[] {Column.SERIAL, Column.BLOCKED};
    }

    /** Imports a CSV or Excel file, completely or not at all. Devices that the file marks as blocked are not added. */
    public Added addSheet(Path file, Choices choices, Optional<String> manufacturer, boolean cloud, boolean dryRun) {
        Set<String> serials = new TreeSet<>();
        Set<String> blocked = new TreeSet<>();
        Rows leftOut = new Rows();
        Faults faults = new Faults();
        Report report = Sheet.read(
                file,
                choices,
                Purpose.of(this::isListed, columns()),
                entry -> {
                    if (serials.size() == MAX_ROWS) {
                        throw new MalformedException(
                                "the file has more than " + MAX_ROWS + " rows. Split it into smaller files");
                    }
                    try {
                        serials.add(Values.serialNumber(entry.serial()));
                        if (entry.blocked().orElse(false) && blocked.add(entry.serial())) {
                            leftOut.add(entry.line(), entry.serial());
                        }
                    } catch (MalformedException e) {
                        faults.add(entry.line(), "line " + entry.line() + ": " + e.getMessage());
                    }
                },
                fault -> faults.add(fault.line(), fault.toString()));
        faults.throwIfAny();
        serials.removeAll(blocked);
        if (!dryRun) {
            add(serials, manufacturer, cloud);
        }
        Optional<String> warning = leftOut.warning(
                "Blocked devices were not added",
                "To refuse a device that is already on the allowlist, use `masa registrar deny`");
        return new Added(serials.size(), report.withWarnings(warning.stream().toList()));
    }

    public void add(Collection<String> serials, Optional<String> manufacturer, boolean cloud) {
        List<String> all = List.copyOf(serials);
        database.bulkWrite(sql -> {
            for (int from = 0; from < all.size(); from += BATCH) {
                List<List<Object>> rows = all.subList(from, Math.min(all.size(), from + BATCH)).stream()
                        .map(serial -> List.<Object>of(serial, manufacturer.orElse(ANY_MANUFACTURER)))
                        .toList();
                sql.batch("INSERT INTO listed (serial, manufacturer) VALUES (?, ?) ON CONFLICT DO NOTHING", rows);
                sql.batch(
                        "UPDATE listed SET cloud = TRUE WHERE serial = ? AND manufacturer = ?",
                        cloud ? rows : List.of());
            }
            return all.size();
        });
    }

    /** The first of these names that is listed for this manufacturer or for every manufacturer. */
    Optional<String> firstOf(Collection<String> names, String manufacturer) {
        return database.read(sql -> firstOf(sql, names, manufacturer));
    }

    private static Optional<String> firstOf(Sql sql, Collection<String> names, String manufacturer) {
        Object serials = names.toArray(String[]::new);
        return sql.first("SELECT serial FROM listed" + OF_DEVICE, row -> row.text("serial"), serials, manufacturer);
    }

    /** The given name, its label, and any listed full serial number that has the name as its label. */
    Set<String> aliasesOf(String name, SerialNumberRule rule) {
        Set<String> aliases = new TreeSet<>(rule.namesOf(name));
        if (rule.pattern().isEmpty()) {
            return aliases;
        }
        return database.read(sql -> {
            sql.forEach(
                    "SELECT serial FROM listed WHERE POSITION(? IN serial) > 0",
                    row -> Optional.of(row.text("serial"))
                            .filter(listed -> rule.labelOf(listed).equals(name))
                            .ifPresent(aliases::add),
                    name);
            return aliases;
        });
    }

    /**
     * Removes this manufacturer's entry for exactly this serial number, or all of its entries if no manufacturer is
     * given. Returns how many there were.
     */
    static int removeEntries(Sql sql, String serial, Optional<String> manufacturer) {
        String every = "DELETE FROM listed WHERE serial = ?";
        return manufacturer.isEmpty()
                ? sql.update(every, serial)
                : sql.update(every + " AND manufacturer = ?", serial, manufacturer.get());
    }

    /** Removes every entry that would admit such a device. */
    public void remove(String serial, Optional<String> manufacturer) {
        database.write(sql ->
                removeEntries(sql, serial, manufacturer) + removeEntries(sql, serial, Optional.of(ANY_MANUFACTURER)));
    }

    private static Entry read(Row row) {
        return new Entry(
                row.text("serial"),
                Optional.of(row.text("manufacturer")).filter(name -> !name.equals(ANY_MANUFACTURER)),
                row.flag("cloud"));
    }

    boolean isListed(String serial) {
        return database.read(sql -> sql.number("SELECT COUNT(*) FROM listed WHERE serial = ?", serial)) > 0;
    }

    private static String[] namesOf(Identity pledge) {
        return pledge.names().toArray(String[]::new);
    }
}
