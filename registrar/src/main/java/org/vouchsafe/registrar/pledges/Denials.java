package org.vouchsafe.registrar.pledges;

import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.server.store.Page;
import org.vouchsafe.server.store.Row;
import org.vouchsafe.server.store.Select;
import org.vouchsafe.server.store.Sql;

/**
 * Serial numbers that are denied in advance. A device with such a serial number is denied when it first makes contact.
 * Matching ignores case.
 */
public final class Denials {
    static final String ANY_MANUFACTURER = "";

    private final Database database;

    public Denials(Database database) {
        this.database = database;
    }

    public record Denial(String serial, Optional<String> manufacturer, String actor, Instant time) {}

    public Page<Denial> list(Page.Request page) {
        return database.read(sql -> new Select("denial").alphabetical(sql, "folded", page, Denials::read));
    }

    /**
     * Finds a denial that applies. A denial for a manufacturer that is no longer in the settings also applies, because
     * this manufacturer may have been renamed.
     */
    static Optional<Denial> of(Sql sql, List<String> names, Optional<String> manufacturer, List<String> manufacturers) {
        Object folded = folded(names);
        return sql.list("SELECT * FROM denial WHERE folded = ANY(?)", Denials::read, folded).stream()
                .filter(denial ->
                        denial.manufacturer.filter(manufacturers::contains).isEmpty()
                                || denial.manufacturer.equals(manufacturer))
                .findFirst();
    }

    static int add(Sql sql, Denial denial) {
        return sql.update(
                Sql.insert("denial", "folded, manufacturer, serial, actor, denied_at") + " ON CONFLICT DO NOTHING",
                folded(List.of(denial.serial))[0],
                denial.manufacturer.orElse(ANY_MANUFACTURER),
                denial.serial,
                denial.actor,
                denial.time);
    }

    /** Removes the denials of these serial numbers for one manufacturer, or for all manufacturers if none is given. */
    static int lift(Sql sql, List<String> names, Optional<String> manufacturer) {
        String every = "DELETE FROM denial WHERE folded = ANY(?)";
        Object folded = folded(names);
        return manufacturer.isEmpty()
                ? sql.update(every, folded)
                : sql.update(every + " AND manufacturer || '' = ?", folded, manufacturer.get());
    }

    private static String[] folded(List<String> names) {
        return names.stream().map(name -> name.toUpperCase(Locale.ROOT)).toArray(String[]::new);
    }

    private static Denial read(Row row) {
        return new Denial(
                row.text("serial"),
                Optional.of(row.text("manufacturer")).filter(name -> !name.equals(ANY_MANUFACTURER)),
                row.text("actor"),
                row.time("denied_at"));
    }
}
