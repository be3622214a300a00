package org.vouchsafe.registrar.pledges;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.registrar.manufacturer.Identity;
import org.vouchsafe.server.store.Database;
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
    public Added addSheet(Path file, Choices choices, Optional<String> manufacturer, boolean cloud) {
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
        add(serials, manufacturer, cloud);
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

    /** The listed serial numbers that contain this text and pass the filter. */
    List<String> containing(String text, Predicate<String> filter) {
        List<String> found = new ArrayList<>();
        return database.read(sql -> {
            sql.forEach(
                    "SELECT serial FROM listed WHERE POSITION(? IN serial) > 0",
                    row -> Optional.of(row.text("serial")).filter(filter).ifPresent(found::add),
                    text);
            return found;
        });
    }

    /** Removes every entry that would admit such a device. */
    public void remove(String serial, Optional<String> manufacturer) {
        String every = "DELETE FROM listed WHERE serial = ?";
        database.write(sql -> manufacturer.isEmpty()
                ? sql.update(every, serial)
                : sql.update(every + " AND manufacturer IN (?, ?)", serial, manufacturer.get(), ANY_MANUFACTURER));
    }

    private boolean isListed(String serial) {
        return database.read(sql -> sql.number("SELECT COUNT(*) FROM listed WHERE serial = ?", serial)) > 0;
    }

    private static String[] namesOf(Identity pledge) {
        return pledge.names().toArray(String[]::new);
    }
}
