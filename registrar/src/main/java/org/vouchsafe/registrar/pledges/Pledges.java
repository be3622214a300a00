package org.vouchsafe.registrar.pledges;

import static java.util.stream.Collectors.toMap;

import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import org.vouchsafe.registrar.manufacturer.Identity;
import org.vouchsafe.registrar.manufacturer.Manufacturers;
import org.vouchsafe.registrar.manufacturer.PledgeRejectedException;
import org.vouchsafe.server.settings.SerialNumberRule;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.server.store.Page;
import org.vouchsafe.server.store.Row;
import org.vouchsafe.server.store.Select;
import org.vouchsafe.server.store.Sql;

/**
 * The database table of {@link PledgeRecord}s. Changes go through {@link LockedWrites} and have to follow its rules.
 */
public final class Pledges {
    private static final String COLUMNS =
            "serial, issuer, manufacturer, state, reason, ruling, request, concerns, findings, excused,"
                    + " carried_request, loaded_voucher, admitted_at, first_seen, updated_at";

    private final Database database;
    private final InstantSource clock;
    private final LockedWrites writes;
    private final Manufacturers manufacturers;

    public Pledges(Database database, LockedWrites writes, Manufacturers manufacturers, InstantSource clock) {
        this.manufacturers = manufacturers;
        this.database = database;
        this.writes = writes;
        this.clock = clock;
    }

    public Optional<PledgeRecord> find(PledgeRecord.Key key) {
        return database.read(sql -> find(sql, key));
    }

    /** Every device with this serial number. */
    public List<PledgeRecord> withSerial(String serial) {
        return database.read(sql -> sql.list("SELECT * FROM pledge WHERE serial = ?", this::read, serial));
    }

    /** The pledges whose serial numbers contain this text and that pass the filter. */
    List<PledgeRecord> containing(String text, Predicate<PledgeRecord> filter) {
        List<PledgeRecord> found = new ArrayList<>();
        return database.read(sql -> {
            sql.forEach(
                    "SELECT * FROM pledge WHERE POSITION(? IN serial) > 0",
                    row -> Optional.of(read(row)).filter(filter).ifPresent(found::add),
                    text);
            return found;
        });
    }

    /**
     * Whether this IDevID was denied under another serial number, when serial-attribute selected a different part of
     * the certificate.
     */
    public static boolean wasDeniedByAnotherName(Sql sql, Identity pledge) {
        return SerialNumberRule.inUsualPlaces(pledge.idevid()).stream()
                .filter(name -> !name.equals(pledge.serial()))
                .flatMap(name -> stored(sql, new PledgeRecord.Key(name, pledge.issuer())).stream())
                .anyMatch(record -> record.ruling() == PledgeRecord.Ruling.DENIED);
    }

    /** A recorded serial number that differs from this one in case alone. */
    Optional<String> spelledLike(String serial) {
        return database.read(sql -> sql.first(
                "SELECT serial FROM pledge WHERE UPPER(serial) = UPPER(?) AND serial <> ? LIMIT 1",
                row -> row.text("serial"),
                serial,
                serial));
    }

    public Page<PledgeRecord> list(Optional<State> state, Optional<String> prefix, Page.Request page) {
        return database.read(sql -> new Select("pledge")
                .where("state = ?", state)
                .startingWith("serial", prefix)
                .alphabetical(sql, state.isPresent() ? "state, serial" : "serial", page, this::read));
    }

    public Map<State, Long> counts() {
        return database
                .read(sql -> sql.list(
                        "SELECT state, COUNT(*) AS pledges FROM pledge GROUP BY state",
                        row -> Map.entry(row.constant("state", State.class), row.number("pledges"))))
                .stream()
                .collect(toMap(Map.Entry::getKey, Map.Entry::getValue));
    }

    /**
     * Reads a pledge's record without a lock, using a new initial record if there is none. Any decision based on it has
     * to be checked again in {@code update}.
     */
    public <T> T read(Identity pledge, BiFunction<Sql, PledgeRecord, T> look) {
        return database.read(sql ->
                look.apply(sql, find(sql, PledgeRecord.Key.of(pledge)).orElseGet(() -> begin(sql, pledge))));
    }

    /** The same, for the latest version of a known record. */
    public <T> T read(PledgeRecord known, BiFunction<Sql, PledgeRecord, T> look) {
        return database.read(sql -> look.apply(sql, find(sql, known.key()).orElse(known)));
    }

    /**
     * Changes a pledge's record, creating it if necessary, in one transaction with anything else that the change
     * writes.
     */
    public PledgeRecord update(Identity pledge, BiFunction<Sql, PledgeRecord, PledgeRecord> change) {
        return writes.run(sql -> {
            Optional<PledgeRecord> before = find(sql, PledgeRecord.Key.of(pledge));
            return save(
                    sql,
                    before,
                    change.apply(
                            sql,
                            before.map(record -> record.of(pledge.manufacturer().name()))
                                    .orElseGet(() -> begin(sql, pledge))));
        });
    }

    /** The same, for the latest version of a known record. */
    public PledgeRecord update(PledgeRecord known, BiFunction<Sql, PledgeRecord, PledgeRecord> change) {
        return writes.run(sql -> {
            Optional<PledgeRecord> before = find(sql, known.key());
            return save(sql, before, change.apply(sql, before.orElse(known)));
        });
    }

    /** Marks an enrolled pledge's enrollment as failed, within the caller's transaction. */
    static void failEnrollment(Sql sql, PledgeRecord.Key key, String why, Instant now) {
        stored(sql, key)
                .filter(record -> record.state() == State.ENROLLED || record.state() == State.ONBOARDED)
                .ifPresent(record -> save(sql, Optional.of(record), record.in(State.ENROLLMENT_FAILED, why), now));
    }

    private PledgeRecord begin(Sql sql, Identity pledge) {
        // If IDevIDs and LDevIDs share a root, a denied device could otherwise present its LDevID and be treated as a
        // new device.
        if (IssuedCertificates.find(sql, pledge.idevid()).isPresent()) {
            throw new PledgeRejectedException(
                    PledgeRejectedException.Kind.FORBIDDEN,
                    "this certificate was issued by this domain, so it is not an IDevID");
        }
        Instant now = clock.instant();
        String manufacturer = pledge.manufacturer().name();
        PledgeRecord fresh = new PledgeRecord(
                PledgeRecord.Key.of(pledge),
                manufacturer,
                State.AWAITING_APPROVAL,
                "",
                PledgeRecord.Ruling.NONE,
                PledgeRecord.Audit.NONE,
                PledgeRecord.Attempt.NONE,
                Optional.empty(),
                now,
                now);
        return Denials.of(sql, pledge.names(), Optional.of(manufacturer), manufacturers.names())
                .map(denial -> fresh.in(
                                State.DENIED,
                                "denied by " + denial.actor() + " before it first contacted the registrar")
                        .ruled(PledgeRecord.Ruling.DENIED))
                .orElse(fresh);
    }

    private PledgeRecord save(Sql sql, Optional<PledgeRecord> before, PledgeRecord after) {
        return save(sql, before, after, clock.instant());
    }

    private static PledgeRecord save(Sql sql, Optional<PledgeRecord> before, PledgeRecord after, Instant now) {
        if (before.equals(Optional.of(after))) {
            return after;
        }
        PledgeRecord.Key key = after.key();
        PledgeRecord.Audit audit = after.audit();
        sql.update("DELETE FROM pledge WHERE serial = ? AND issuer = ?", key.serial(), key.issuer());
        sql.update(
                Sql.insert("pledge", COLUMNS),
                key.serial(),
                key.issuer(),
                after.manufacturer(),
                after.state(),
                after.reason(),
                after.ruling(),
                audit.request(),
                audit.concerns(),
                audit.findings(),
                audit.excused(),
                after.attempt().carriedRequest(),
                after.attempt().loadedVoucher(),
                after.admittedAt(),
                after.firstSeen(),
                now);
        return after;
    }

    private Optional<PledgeRecord> find(Sql sql, PledgeRecord.Key key) {
        return stored(sql, key).map(this::underCurrentName);
    }

    private static Optional<PledgeRecord> stored(Sql sql, PledgeRecord.Key key) {
        return sql.first(
                "SELECT * FROM pledge WHERE serial = ? AND issuer = ?", Pledges::asStored, key.serial(), key.issuer());
    }

    private PledgeRecord underCurrentName(PledgeRecord record) {
        return record.of(
                manufacturers.currentName(record.manufacturer(), record.key().issuer()));
    }

    private PledgeRecord read(Row row) {
        return underCurrentName(asStored(row));
    }

    private static PledgeRecord asStored(Row row) {
        return new PledgeRecord(
                new PledgeRecord.Key(row.text("serial"), row.bytes("issuer")),
                row.text("manufacturer"),
                row.constant("state", State.class),
                row.text("reason"),
                row.constant("ruling", PledgeRecord.Ruling.class),
                new PledgeRecord.Audit(
                        row.optionalBytes("request"),
                        row.optionalBytes("concerns"),
                        row.optionalText("findings"),
                        row.optionalBytes("excused")),
                new PledgeRecord.Attempt(row.optionalBytes("carried_request"), row.optionalBytes("loaded_voucher")),
                row.optionalTime("admitted_at"),
                row.time("first_seen"),
                row.time("updated_at"));
    }
}
