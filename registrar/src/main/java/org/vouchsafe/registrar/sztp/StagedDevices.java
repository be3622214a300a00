package org.vouchsafe.registrar.sztp;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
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

/** The store of what is {@link Staged}. */
public final class StagedDevices {
    static final String OF_DEVICE = " WHERE serial = ? AND manufacturer = ?";

    private final Database database;
    private final LockedWrites writes;

    public StagedDevices(Database database, LockedWrites writes) {
        this.database = database;
        this.writes = writes;
    }

    /** One that is staged under the whole serial number wins over one under its label. */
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

    /** Throws unless exactly one is meant. */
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
                    "this serial number is staged for several manufacturers: say which");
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

    /** Removes its progress too. */
    public void remove(Staged.Key key) {
        writes.run(sql -> sql.update("DELETE FROM staged" + OF_DEVICE, key.serial(), key.manufacturer())
                + sql.update("DELETE FROM bootstrap_event" + OF_DEVICE, key.serial(), key.manufacturer()));
    }

    /** Stores all or none, each in place of what its device had. The order keeps two nodes from waiting for each other. */
    void put(
            SortedMap<String, Bytes> encodedBySerial, String manufacturer, boolean verbose, String actor, Instant now) {
        database.bulkWrite(sql -> {
            encodedBySerial.forEach((serial, content) -> {
                sql.update("DELETE FROM staged" + OF_DEVICE, serial, manufacturer);
                sql.update(
                        Sql.insert("staged", "serial, manufacturer, content, verbose_reports, actor, staged_at")
                                + " ON CONFLICT DO NOTHING",
                        serial,
                        manufacturer,
                        content,
                        verbose,
                        actor,
                        now);
            });
            return encodedBySerial.size();
        });
    }

    static Bytes encode(ConveyedInformation information) {
        return YangData.JSON.write(information.document());
    }

    private static Staged read(Row row) {
        return new Staged(
                new Staged.Key(row.text("serial"), row.text("manufacturer")),
                ConveyedInformation.read(YangData.JSON.read(row.bytes("content"))),
                row.flag("verbose_reports"),
                row.text("actor"),
                row.time("staged_at"));
    }
}
