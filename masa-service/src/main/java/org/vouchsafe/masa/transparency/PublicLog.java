package org.vouchsafe.masa.transparency;

import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.SigningKey;
import org.vouchsafe.crypto.UnavailableException;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.masa.audit.RecordKind;
import org.vouchsafe.masa.audit.Recorded;
import org.vouchsafe.masa.audit.VoucherLog;
import org.vouchsafe.server.Home;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.server.store.Sql;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.DateTime;
import org.vouchsafe.voucher.Leaf;

/**
 * Signs checkpoints and serves proofs. The last checkpoint is kept in the data directory beside its key, outside the
 * database. A new checkpoint is signed only if it extends the last one, so write access to the database alone is not
 * enough to get a rewritten log signed.
 */
public final class PublicLog {
    private static final String KEY = "keys/log.pem";
    private static final String PUBLIC_KEY = "log-key.txt";
    private static final String CHECKPOINT = "checkpoint";

    private final Home home;
    private final Database database;
    private final VoucherLog vouchers;
    private final InstantSource clock;
    private @Nullable Signing signing;
    private boolean disputing;
    private volatile Optional<String> fault = Optional.empty();

    public PublicLog(Home home, Database database, VoucherLog vouchers, InstantSource clock) {
        this.home = home;
        this.database = database;
        this.vouchers = vouchers;
        this.clock = clock;
        try {
            Optional<Checkpoint> last = lastSigned(home);
            vouchers.setSignedSize(last.map(Checkpoint::size).orElse(0L));
            database.read(sql -> rootExtending(last, Sequencer.size(sql), sql));
        } catch (VerificationException e) {
            vouchers.setIntact(false);
        } catch (UnavailableException unreadable) {
            // An unreadable file says nothing about the database. The first attempt to sign a checkpoint reports it.
        }
    }

    /**
     * That a voucher is a leaf of a checkpoint's tree.
     *
     * @param voucher as it was issued, with any unsigned parts that a registrar has dropped since
     */
    public record Inclusion(Bytes voucher, Bytes details, long index, List<Bytes> proof, String checkpoint) {}

    private record Signing(LogKey key, SigningKey signer) {}

    /** The last checkpoint that was signed in a data directory, if any was. */
    public static Optional<Checkpoint> lastSigned(Home home) {
        return home.has(CHECKPOINT) && home.has(PUBLIC_KEY)
                ? Optional.of(read(home, CHECKPOINT, read(home, PUBLIC_KEY, LogKey::parse)::open))
                : Optional.empty();
    }

    public LogKey key() {
        return signing().key;
    }

    /** Why the last checkpoint could not be signed. */
    public Optional<String> fault() {
        return fault;
    }

    /** Brings the tree and the checkpoint up to date, and gives that. */
    public synchronized String advance() {
        try {
            Optional<String> note = savedNote();
            Optional<Checkpoint> last = note.map(key()::open);
            Checkpoint next = nextAfter(last);
            fault = Optional.empty();
            vouchers.setSignedSize(next.size());
            vouchers.setIntact(true);
            if (last.equals(Optional.of(next))) {
                return note.orElseThrow();
            }
            String signed = key().sign(next, signing().signer);
            LocalFiles.write(home.file(CHECKPOINT), Bytes.utf8(signed));
            return signed;
        } catch (VerificationException | MalformedException | UnavailableException e) {
            if (e instanceof VerificationException) {
                vouchers.setIntact(false);
            }
            fault = Optional.of("checkpoints can no longer be signed: " + e.getMessage() + ". Run `masa log verify`");
            throw new UnavailableException(fault.get(), e);
        }
    }

    /** Whether there are records that the tree has not reached. */
    public boolean isBehind() {
        return database.read(sql ->
                Stream.of(RecordKind.values()).anyMatch(kind -> LeafRange.lastIdOf(sql, kind) < kind.lastId(sql)));
    }

    /** At most about a second behind the records, and never behind one that another node has given out. */
    public String checkpoint() {
        long size = database.read(Sequencer::size);
        return savedNote().filter(note -> Checkpoint.parse(note).size() >= size).orElseGet(this::advance);
    }

    public List<Bytes> consistency(long older, long newer) {
        return database.read(sql -> {
            if (older > newer || newer > Sequencer.size(sql)) {
                throw new MalformedException("from must not exceed to, and to must not exceed the size of the tree");
            }
            return new Merkle(new Tiles(sql)).consistency(older, newer);
        });
    }

    /** The inclusion proof of a voucher. The caller already holds the voucher, so the response reveals nothing new. */
    public Inclusion inclusion(Artifact presented) {
        List<Recorded> same = new ArrayList<>();
        Optional<Instant> created = presented.data().get(Leaf.CREATED_ON).map(DateTime::instant);
        vouchers.forEachOf(Values.serialNumber(presented.data().serialNumber()), each -> {
            if (same.isEmpty() && created.equals(Optional.of(each.entry().issuedAt())) && each.isCopyOf(presented)) {
                same.add(each);
            }
        });
        Recorded found = same.stream()
                .findFirst()
                .orElseThrow(() -> OperationDeclinedException.notFound(
                        "such voucher for", presented.data().serialNumber()));
        Function<Sql, Optional<Long>> position = sql -> LeafRange.holding(sql, RecordKind.VOUCHER, found.id())
                .map(range -> range.position() + found.id() - range.firstId());
        String current = checkpoint();
        String note = database.read(position)
                        .filter(index -> index < key().open(current).size())
                        .isPresent()
                ? current
                : advance();
        return database.read(sql -> {
            long index = position.apply(sql).orElseThrow();
            return new Inclusion(
                    found.voucher(),
                    RecordKind.VOUCHER
                            .leaves(sql, found.id(), found.id())
                            .get(0)
                            .details(),
                    index,
                    new Merkle(new Tiles(sql)).inclusion(index, key().open(note).size()),
                    note);
        });
    }

    /** Checks the whole database against our last checkpoint, and any that the caller saved. */
    public StoreCheck.Report verify(List<String> saved) {
        List<Checkpoint> signed = Stream.concat(
                        lastSigned(home).stream(), saved.stream().map(key()::open))
                .toList();
        // Nothing is signed meanwhile, since H2 shows the longer tree before it is on disk.
        synchronized (this) {
            Sequencer.catchUp(database);
        }
        return database.snapshot(sql -> StoreCheck.run(sql, signed));
    }

    /**
     * A node that was down when the database was rolled back cannot detect it, so a node that does detect it marks the
     * database as disputed for all nodes. The mark is cleared when the database matches that node's checkpoint again,
     * or when the operator accepts the database by deleting a checkpoint file.
     */
    private Checkpoint nextAfter(Optional<Checkpoint> last) {
        boolean marked = database.read(sql -> sql.number("SELECT COUNT(*) FROM tree WHERE disputed")) > 0;
        Checkpoint next;
        try {
            Sequencer.catchUp(database);
            next = database.read(sql -> extending(last, sql));
        } catch (VerificationException mismatch) {
            disputing = true;
            vouchers.setIntact(false);
            if (!marked) {
                database.change(sql -> sql.update("UPDATE tree SET disputed = TRUE"));
            }
            throw mismatch;
        }
        if (marked && !disputing && last.isPresent()) {
            throw new VerificationException(
                    "a node has found that the database lacks records of that node's last checkpoint");
        } else if (marked) {
            database.change(sql -> sql.update("UPDATE tree SET disputed = FALSE"));
        }
        disputing = false;
        return next;
    }

    private Checkpoint extending(Optional<Checkpoint> last, Sql sql) {
        long size = Sequencer.size(sql);
        return new Checkpoint(key().name(), size, rootExtending(last, size, sql));
    }

    private static Bytes rootExtending(Optional<Checkpoint> last, long size, Sql sql) {
        Merkle tree = new Merkle(new Tiles(sql));
        Bytes root = tree.root(size);
        last.filter(old -> old.size() > size
                        || !Merkle.grew(
                                old, new Checkpoint(old.origin(), size, root), tree.consistency(old.size(), size)))
                .ifPresent(old -> {
                    throw new VerificationException(
                            "the database no longer starts with the " + old.size() + " records of the last checkpoint");
                });
        return root;
    }

    /** The key is not under the MASA's root, where it could sign vouchers. */
    private synchronized Signing signing() {
        if (signing == null) {
            SigningKey signer = home.using(
                            KEY,
                            file -> home.credential(
                                    KEY,
                                    () -> new CertBuilder(Name.of("Vouchsafe log"), clock.instant())
                                            .selfSigned(KeyType.ED25519)))
                    .key();
            LogKey key = new LogKey(
                    "vouchsafe/" + signer.publicKey().fingerprint().slice(0, 8).hex(), signer.publicKey());
            if (!home.has(PUBLIC_KEY)) {
                LocalFiles.write(home.file(PUBLIC_KEY), Bytes.utf8(key + "\n"));
            }
            signing = new Signing(key, signer);
        }
        return signing;
    }

    private Optional<String> savedNote() {
        return Optional.of(CHECKPOINT)
                .filter(home::has)
                .map(name -> read(home, name, note -> {
                    Checkpoint.parse(note);
                    return note;
                }));
    }

    private static <T> T read(Home home, String name, Function<String, T> parser) {
        return home.using(
                name, file -> parser.apply(LocalFiles.read(file, 64 * 1024).text()));
    }
}
