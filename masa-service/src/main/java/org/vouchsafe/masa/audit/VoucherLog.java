package org.vouchsafe.masa.audit;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.zip.CRC32;
import org.vouchsafe.crypto.UnavailableException;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.server.store.GroupCommit;
import org.vouchsafe.server.store.Page;
import org.vouchsafe.server.store.Row;
import org.vouchsafe.server.store.Select;
import org.vouchsafe.server.store.Sql;
import org.vouchsafe.server.store.StoreException;

/** Every voucher that was issued. Rows are only ever added, with ids that leave no gap. */
public final class VoucherLog implements AutoCloseable {
    private static final String COLUMNS = "id, " + VoucherEntry.COLUMNS + ", serial_key, hash, template, packed";

    /** A long difference is left out, and read when it is wanted, so that a list of vouchers stays small. */
    private static final String SELECT =
            "SELECT " + COLUMNS.replace("packed", "CASE WHEN OCTET_LENGTH(packed) <= 1024 THEN packed END AS packed")
                    + " FROM voucher ";

    private static final String OF_SERIAL = "WHERE serial_key = ? AND serial = ? ";
    private static final String INSERT = Sql.insert("voucher", COLUMNS);

    /** How far the order of ids may stray from that of times, as when nodes' clocks differ. */
    private static final Duration DISORDER = Duration.ofHours(1);

    private final Database database;
    private final VoucherCompressor compressor;
    private final GroupCommit<Unit, Optional<Long>> commits;
    private volatile boolean intact = true;
    private volatile long signedSize;
    private final AtomicLong durableUpTo;

    public VoucherLog(Database database) {
        this.database = database;
        compressor = new VoucherCompressor(database);
        UpgradeStep.UNSIGN_TEMPLATES.ifPending(database, () -> database.bulkWrite(VoucherCompressor::unsignUnlogged));
        commits = new GroupCommit<>(database, this::write);
        durableUpTo = new AtomicLong(lastId());
    }

    /**
     * The final check on a voucher. It runs inside the voucher's transaction, while no change of the inventory can
     * commit.
     */
    public interface Precondition {
        boolean holds(Sql sql, long inventoryRevision);
    }

    /** Completes once the voucher is on disk; or, with nothing written, as empty if the precondition failed. */
    public CompletableFuture<Optional<Recorded>> record(VoucherEntry entry, Bytes voucher, Precondition precondition) {
        return recordAll(List.of(new Signed(entry, voucher)), precondition)
                .thenApply(all -> all.map(one -> one.get(0)));
    }

    /** A voucher that has yet to be recorded. */
    public record Signed(VoucherEntry entry, Bytes voucher) {}

    /** The same for several, which are all written in one transaction, or none of them. */
    public CompletableFuture<Optional<List<Recorded>>> recordAll(List<Signed> vouchers, Precondition precondition) {
        requireIntact();
        List<Pending> rows = vouchers.stream()
                .map(each -> new Pending(each.entry, each.voucher.sha256(), compressor.pack(each.entry, each.voucher)))
                .toList();
        return commits.submit(new Unit(rows, precondition))
                .thenApply(firstId -> firstId.map(first -> {
                    durableUpTo.accumulateAndGet(first + vouchers.size() - 1, Math::max);
                    List<Recorded> recorded = new ArrayList<>();
                    for (Signed each : vouchers) {
                        recorded.add(new Recorded(first + recorded.size(), each.entry, each::voucher));
                    }
                    return recorded;
                }));
    }

    /** Sets whether the database still has every record that a signed checkpoint covers. */
    public void setIntact(boolean intact) {
        this.intact = intact;
    }

    /** How many records this node's last checkpoint is for. */
    public void setSignedSize(long size) {
        signedSize = size;
    }

    /** A database that has lost records may have lost a transfer or a block, so no voucher is issued from it. */
    public void requireIntact() {
        if (!intact) {
            throw new UnavailableException(
                    "the MASA's database no longer matches its signed log, so no voucher is issued. The MASA's operator should see the incident log-mismatch");
        }
    }

    /** Goes through the vouchers for a serial number, oldest first, without holding them all. */
    public void forEachOf(String serial, Consumer<Recorded> action) {
        forEachOf(Set.of(serial), action);
    }

    /** The same, for a device with several names. */
    public void forEachOf(Set<String> serials, Consumer<Recorded> action) {
        Integer[] keys = serials.stream().map(VoucherLog::keyOf).toArray(Integer[]::new);
        database.read(sql -> {
            sql.forEach(
                    SELECT + "WHERE serial_key = ANY(?) AND serial = ANY(?) ORDER BY id",
                    row -> action.accept(read(row)),
                    keys,
                    serials.toArray(String[]::new));
            return true;
        });
    }

    /**
     * A serial number's vouchers without a nonce, newest first. Those whose pin chains to no trust anchor are left out.
     */
    public List<Recorded> noncelessOf(String serial) {
        return database.read(sql -> sql.list(
                SELECT + OF_SERIAL + "AND nonce IS NULL AND " + VoucherEntry.NOT_OUTSIDE_ANCHORS
                        + " ORDER BY id DESC LIMIT 1000",
                this::read,
                keyOf(serial),
                serial));
    }

    /** Newest first. An owner sees only the vouchers that were issued to them. */
    public Page<Recorded> list(Caller caller, Filter filter, Page.Request page) {
        Optional<String> owner = caller.owner().or(filter::owner);
        if (!caller.sees(filter.owner().or(() -> owner))) {
            return new Page<>(List.of(), Optional.empty());
        }
        Select select = new Select("voucher")
                .where("serial_key = ?", filter.serial().map(VoucherLog::keyOf))
                .where("serial = ?", filter.serial())
                // With a serial number its index is the one to use, so the owner is hidden from the planner.
                .where(filter.serial().isPresent() ? "owner || '' = ?" : "owner = ?", owner)
                .where("issued_at >= ?", filter.since())
                .where("issued_at < ?", filter.until());
        String order =
                filter.serial().isPresent() ? "serial_key, id DESC" : owner.isPresent() ? "owner, id DESC" : "id DESC";
        return database.read(sql -> {
            // Without bounds on the id, a search by time would read the whole table.
            long end = sql.number("SELECT MAX(id) FROM voucher") + 1;
            return select.where(
                            "id >= ?",
                            filter.since().map(time -> Activity.firstIdSince(sql, time.minus(DISORDER), 1, end)))
                    .where(
                            "id < ?",
                            filter.until().map(time -> Activity.firstIdSince(sql, time.plus(DISORDER), 1, end)))
                    .newestFirst(sql, order, page, this::read);
        });
    }

    /** Which vouchers to list. */
    public record Filter(
            Optional<String> serial, Optional<String> owner, Optional<Instant> since, Optional<Instant> until) {}

    public Recorded get(Caller caller, long id) {
        return database.read(sql -> sql.first(SELECT + "WHERE id = ?", this::read, id))
                .filter(found -> caller.sees(found.entry().owner()))
                .orElseThrow(() -> OperationDeclinedException.notFound("voucher", String.valueOf(id)));
    }

    /** Zero if there is none. */
    public long lastId() {
        return database.read(sql -> sql.number("SELECT MAX(id) FROM voucher"));
    }

    /** Those in a range of ids that went to no owner, and are not the first for their serial number. */
    public List<Recorded> repeatsAmong(long firstId, long lastId) {
        String query = SELECT + "v WHERE id BETWEEN ? AND ? AND owner || '' IS NULL "
                + "AND EXISTS (SELECT 1 FROM voucher earlier WHERE earlier.serial_key = v.serial_key "
                + "AND earlier.serial = v.serial AND earlier.id + 0 < v.id)";
        return database.read(sql -> sql.list(query, this::read, firstId, lastId));
    }

    /** Whether another CA's device with this serial number has had a voucher. */
    public boolean knowsTwinOf(DeviceId device) {
        String query = "SELECT 1 FROM voucher " + OF_SERIAL + "AND issuer <> ? AND issuer <> ? LIMIT 1";
        return database.read(sql -> sql.number(
                        query, keyOf(device.serial()), device.serial(), device.issuer(), DeviceId.ANY_ISSUER))
                > 0;
    }

    /** Takes the lock under which vouchers are recorded, and gives the inventory's revision. */
    public static long lockLedger(Sql sql) {
        return sql.number("SELECT revision FROM ledger FOR UPDATE");
    }

    /** What the log is indexed by. */
    public static int keyOf(String serial) {
        CRC32 sum = new CRC32();
        sum.update(serial.getBytes(UTF_8));
        return (int) sum.getValue();
    }

    @Override
    public void close() {
        commits.close();
    }

    private Recorded read(Row row) {
        String template = row.text("template");
        Optional<Bytes> packed = row.optionalBytes("packed");
        Bytes hash = row.bytes("hash");
        long id = row.number("id");
        return new Recorded(id, VoucherEntry.read(row), () -> {
            requireDurable(id, hash);
            Bytes voucher = compressor.unpack(template, packed.orElseGet(() -> packedOf(id)));
            if (!voucher.sha256().equals(hash)) {
                throw new StoreException("the bytes of voucher " + id + " have been altered. Run `masa log verify`");
            }
            return voucher;
        });
    }

    /**
     * A reader can see a record that is not yet safe: H2 shows a commit before its fsync, and PostgreSQL one whose wait for a replica
     * was cancelled. A later commit under the ledger's lock makes all before it safe.
     */
    private void requireDurable(long id, Bytes hash) {
        if (id <= durableUpTo.get()) {
            return;
        }
        long last = database.write(sql -> {
            lockLedger(sql);
            if (sql.number("SELECT COUNT(*) FROM voucher WHERE id = ? AND hash = ?", id, hash) == 0) {
                throw new StoreException("the record of voucher " + id + " did not reach the disk");
            }
            return sql.number("SELECT MAX(id) FROM voucher");
        });
        durableUpTo.accumulateAndGet(last, Math::max);
    }

    private Bytes packedOf(long id) {
        return database.read(
                        sql -> sql.first("SELECT packed FROM voucher WHERE id = ?", row -> row.bytes("packed"), id))
                .orElseThrow(() ->
                        new StoreException("voucher " + id + " is missing from the database. Run `masa log verify`"));
    }

    /** Gives the first id of each unit that was written. */
    private List<Optional<Long>> write(Sql sql, List<Unit> group) {
        long signed = signedSize;
        long revision = lockLedger(sql);
        // The database may have been rolled back since the last checkpoint, as in a failover, and the next checkpoint
        // is up to a second away.
        if (sql.number("SELECT COUNT(*) FROM tree WHERE size >= ? AND NOT disputed", signed) == 0) {
            throw new StoreException("the database lacks records that a signed checkpoint covers");
        }
        long last = sql.number("SELECT MAX(id) FROM voucher");
        List<Optional<Long>> ids = new ArrayList<>();
        List<List<Object>> rows = new ArrayList<>();
        List<VoucherCompressor.Template> needed = new ArrayList<>();
        Map<Long, VoucherEntry> entries = new LinkedHashMap<>();
        for (Unit unit : group) {
            if (unit.precondition().holds(sql, revision)) {
                ids.add(Optional.of(last + 1));
                for (Pending pending : unit.vouchers()) {
                    rows.add(pending.values(++last));
                    needed.add(pending.packed().template());
                    entries.put(last, pending.entry());
                }
            } else {
                ids.add(Optional.empty());
            }
        }
        VoucherCompressor.store(sql, needed.stream());
        sql.batch(INSERT, rows);
        LatestVoucher.note(sql, entries);
        return ids;
    }

    private record Unit(List<Pending> vouchers, Precondition precondition) {}

    private record Pending(VoucherEntry entry, Bytes hash, VoucherCompressor.Packed packed) {
        List<Object> values(long id) {
            List<Object> values = new ArrayList<>(List.of(id));
            values.addAll(entry.values());
            values.add(keyOf(entry.device().serial()));
            values.add(hash);
            values.add(packed.template().id());
            values.add(packed.difference());
            return values;
        }
    }
}
