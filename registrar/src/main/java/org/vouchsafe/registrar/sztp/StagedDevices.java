package org.vouchsafe.registrar.sztp;

import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.stream.IntStream;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.registrar.manufacturer.Identity;
import org.vouchsafe.registrar.pledges.LockedWrites;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.server.store.Page;
import org.vouchsafe.server.store.Row;
import org.vouchsafe.server.store.Select;
import org.vouchsafe.server.store.Sql;
import org.vouchsafe.sztp.ConveyedInformation;
import org.vouchsafe.sztp.YangData;

/** The database tables of {@link Staged} devices. */
public final class StagedDevices {
    static final String OF_DEVICE = " WHERE serial = ? AND manufacturer = ?";

    private static final int PART_BYTES = 16 << 10;

    private final Database database;
    private final LockedWrites writes;

    public StagedDevices(Database database, LockedWrites writes) {
        this.database = database;
        this.writes = writes;
    }

    /** An entry for the full serial number takes precedence over an entry for its label. */
    Optional<Staged> find(Identity device) {
        return database.read(sql -> device.names().stream()
                .flatMap(name -> sql
                        .first(
                                "SELECT * FROM staged" + OF_DEVICE,
                                StagedDevices::read,
                                name,
                                device.manufacturer().name())
                        .stream())
                .findFirst());
    }

    /** Throws unless exactly one device matches. */
    public Staged get(String serial, Optional<String> manufacturer) {
        List<Staged> found =
                database
                        .read(sql -> sql.list("SELECT * FROM staged WHERE serial = ?", StagedDevices::read, serial))
                        .stream()
                        .filter(each -> manufacturer
                                .map(each.key().manufacturer()::equals)
                                .orElse(true))
                        .toList();
        if (found.size() > 1) {
            throw OperationDeclinedException.conflict(
                    "this serial number is staged for several manufacturers. Specify the manufacturer");
        }
        return found.stream()
                .findFirst()
                .orElseThrow(() -> OperationDeclinedException.notFound("staged device", serial));
    }

    public Page<Staged> list(Optional<String> prefix, Page.Request page) {
        return database.read(sql -> new Select("staged")
                .startingWith("serial", prefix)
                .alphabetical(sql, "serial", page, StagedDevices::read));
    }

    /** Empty if the device is no longer staged. One query reads all parts, so that they belong to the same version. */
    public Optional<Staged.Content> contentOf(Staged.Key key) {
        record Part(Bytes content, boolean verbose) {}
        List<Part> parts = database.read(sql -> sql.list(
                "SELECT p.content, s.verbose_reports FROM staged s JOIN staged_part p ON p.serial = s.serial"
                        + " AND p.manufacturer = s.manufacturer WHERE s.serial = ? AND s.manufacturer = ? ORDER BY p.number",
                row -> new Part(row.bytes("content"), row.flag("verbose_reports")),
                key.serial(),
                key.manufacturer()));
        ByteBuffer whole = ByteBuffer.allocate(
                parts.stream().mapToInt(part -> part.content.length()).sum());
        parts.forEach(part -> whole.put(part.content.toArray()));
        return parts.stream()
                .findFirst()
                .map(first -> new Staged.Content(
                        ConveyedInformation.read(YangData.JSON.read(Bytes.of(whole.array()))), first.verbose));
    }

    /**
     * Also removes the device's events. If another node stages the device again concurrently, the staging counts as the
     * later operation.
     */
    public void remove(Staged.Key key) {
        writes.run(sql -> delete(sql, "staged", key) == 0
                ? 0
                : delete(sql, "staged_part", key) + delete(sql, "bootstrap_event", key));
    }

    /** Stores all devices or none, replacing their earlier data. The sorted order prevents deadlocks between nodes. */
    void put(
            SortedMap<String, List<Bytes>> partsBySerial,
            String manufacturer,
            Staged.Summary summary,
            boolean verbose,
            String actor,
            Instant now) {
        database.bulkWrite(sql -> {
            partsBySerial.forEach((serial, parts) -> {
                long size = parts.stream().mapToLong(Bytes::length).sum();
                replace(
                        sql,
                        new Staged(new Staged.Key(serial, manufacturer), summary, size, actor, now),
                        verbose,
                        parts);
            });
            return partsBySerial.size();
        });
    }

    private static void replace(Sql sql, Staged staged, boolean verbose, List<Bytes> parts) {
        Staged.Key key = staged.key();
        // A DELETE that waited for another node's commit does not see the row that was committed, but the next DELETE
        // does.
        do {
            delete(sql, "staged", key);
        } while (sql.update(
                        Sql.insert(
                                        "staged",
                                        "serial, manufacturer, contents, has_configuration, size, verbose_reports, actor, staged_at")
                                + " ON CONFLICT DO NOTHING",
                        key.serial(),
                        key.manufacturer(),
                        String.join("\n", staged.summary().contents()),
                        staged.summary().hasConfiguration(),
                        staged.size(),
                        verbose,
                        staged.actor(),
                        staged.time())
                == 0);
        delete(sql, "staged_part", key);
        for (int number = 0; number < parts.size(); number++) {
            sql.update(
                    Sql.insert("staged_part", "serial, manufacturer, number, content"),
                    key.serial(),
                    key.manufacturer(),
                    number,
                    parts.get(number));
        }
    }

    private static int delete(Sql sql, String table, Staged.Key key) {
        return sql.update("DELETE FROM " + table + OF_DEVICE, key.serial(), key.manufacturer());
    }

    static List<Bytes> inParts(Bytes encoded) {
        return IntStream.iterate(0, at -> at < encoded.length(), at -> at + PART_BYTES)
                .mapToObj(at -> encoded.slice(at, Math.min(at + PART_BYTES, encoded.length())))
                .toList();
    }

    static Bytes encode(ConveyedInformation information) {
        return YangData.JSON.write(information.document());
    }

    private static Staged read(Row row) {
        return new Staged(
                new Staged.Key(row.text("serial"), row.text("manufacturer")),
                new Staged.Summary(row.text("contents").lines().toList(), row.flag("has_configuration")),
                row.number("size"),
                row.text("actor"),
                row.time("staged_at"));
    }
}
