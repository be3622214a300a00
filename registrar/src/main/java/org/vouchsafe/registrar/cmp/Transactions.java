package org.vouchsafe.registrar.cmp;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Map;
import java.util.Optional;
import org.vouchsafe.cmp.CmpException;
import org.vouchsafe.cmp.Failure;
import org.vouchsafe.cmp.Message;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.registrar.pledges.IssuedCertificate;
import org.vouchsafe.registrar.pledges.IssuedCertificates;
import org.vouchsafe.registrar.pledges.LockedWrites;
import org.vouchsafe.registrar.pledges.PledgeRecord;
import org.vouchsafe.registrar.pledges.Unconfirmed;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.server.store.Row;
import org.vouchsafe.server.store.Sql;

/**
 * The CMP transactions that are waiting for a pollReq or a certConf. They are kept in the database so that any node can
 * continue them, and a device has at most one. If a transaction ends without confirmation, its certificate is revoked
 * in the same commit.
 */
public final class Transactions {
    /** How long the registrar waits for a device's next message. */
    static final Duration MESSAGE_TIMEOUT = Duration.ofMinutes(5);

    private static final int MOST = 10_000;
    private static final String OF_DEVICE = " WHERE serial = ? AND issuer = ?";

    private final Database database;
    private final LockedWrites writes;
    private final InstantSource clock;
    private final int most;

    public Transactions(Database database, LockedWrites writes, InstantSource clock) {
        this(database, writes, clock, MOST);
    }

    Transactions(Database database, LockedWrites writes, InstantSource clock, int most) {
        this.database = database;
        this.writes = writes;
        this.clock = clock;
        this.most = most;
    }

    /**
     * An open transaction.
     *
     * @param name a hash of the signer and the transactionID, which is also stored with the issued certificate
     * @param nonce the last senderNonce sent to the device
     * @param delivered whether the device has been sent its certificate
     */
    record Open(PledgeRecord.Key device, Bytes name, Message request, Bytes nonce, boolean delivered) {}

    static Bytes nameOf(Cert signer, Message message) {
        return signer.der().concat(message.header().transactionId()).sha256();
    }

    /**
     * Opens a transaction and ends the device's previous one. Throws a {@link CmpException} if the name is in use or
     * too many transactions are open.
     */
    Open begin(PledgeRecord.Key device, Bytes name, Message request, Bytes nonce) {
        Optional<Failure> refusal = writes.run(sql -> {
            Optional<Bytes> earlier = sql.first(
                    "SELECT name FROM cmp_transaction" + OF_DEVICE,
                    row -> row.bytes("name"),
                    device.serial(),
                    device.issuer());
            if (earlier.equals(Optional.of(name))
                    || IssuedCertificates.forRequest(sql, device, name).isPresent()) {
                return Optional.of(Failure.TRANSACTION_ID_IN_USE);
            } else if (earlier.isEmpty() && sql.number("SELECT COUNT(*) FROM cmp_transaction") >= most) {
                return Optional.of(Failure.SYSTEM_UNAVAIL);
            }
            earlier.ifPresent(old -> abandon(sql, device, old, "the device started another transaction"));
            sql.update(
                    Sql.insert("cmp_transaction", "serial, issuer, name, request, nonce, delivered, expires_at"),
                    device.serial(),
                    device.issuer(),
                    name,
                    request.encoded(),
                    nonce,
                    false,
                    deadline());
            return Optional.empty();
        });
        if (refusal.isPresent()) {
            throw new CmpException(
                    refusal.get(),
                    refusal.get() == Failure.SYSTEM_UNAVAIL
                            ? "too many transactions are open; try again later"
                            : "this transactionID has already been used");
        }
        return new Open(device, name, request, nonce, false);
    }

    Optional<Open> find(Bytes name) {
        return database.read(sql -> sql.first(
                "SELECT * FROM cmp_transaction WHERE name = ? AND expires_at >= ?",
                row -> new Open(
                        deviceOf(row),
                        name,
                        Message.parse(row.bytes("request")),
                        row.bytes("nonce"),
                        row.flag("delivered")),
                name,
                clock.instant()));
    }

    /**
     * Records the nonce of the response to a pollReq. If the same pollReq arrives twice, only one call returns true.
     */
    boolean advance(Open open, Bytes nonce) {
        return writes.run(sql -> sql.update(
                        "UPDATE cmp_transaction SET nonce = ?, expires_at = ? WHERE name = ? AND nonce = ? AND NOT delivered",
                        nonce,
                        deadline(),
                        open.name,
                        open.nonce))
                == 1;
    }

    /** Returns the deadline for the certConf, or empty if the transaction has already ended. */
    Optional<Instant> awaitConfirmation(Open open) {
        Instant end = deadline();
        return writes.run(sql -> sql.update(
                                "UPDATE cmp_transaction SET delivered = TRUE, expires_at = ? WHERE name = ?",
                                end,
                                open.name))
                        == 1
                ? Optional.of(end)
                : Optional.empty();
    }

    Optional<IssuedCertificate> certificateOf(Open open) {
        return database.read(sql -> IssuedCertificates.forRequest(sql, open.device, open.name));
    }

    /** Ends the transaction and keeps its certificate valid. Returns false if it has already ended in another way. */
    boolean confirm(Open open) {
        return writes.run(sql -> remove(sql, open.name));
    }

    /** Ends the transaction and revokes its certificate, unless it has already been confirmed. */
    void fail(Open open, String why) {
        writes.run(sql -> abandon(sql, open.device, open.name, why));
    }

    /** Revokes a certificate that was issued after its transaction had ended, and so is never sent. */
    void discardCertificate(Open open) {
        writes.run(sql -> withdraw(
                sql, open.device, open.name, "the CMP transaction ended before the certificate could be sent"));
    }

    /** Ends the transactions whose devices have missed the deadline. */
    public void expire() {
        String due = "SELECT serial, issuer, name FROM cmp_transaction WHERE expires_at < ? LIMIT 500";
        if (!database.read(sql -> sql.list(due, Transactions::deviceOf, clock.instant()))
                .isEmpty()) {
            writes.run(sql -> {
                sql.list(due, row -> Map.entry(deviceOf(row), row.bytes("name")), clock.instant())
                        .forEach(each ->
                                abandon(sql, each.getKey(), each.getValue(), "the device sent no certConf in time"));
                return true;
            });
        }
    }

    private boolean abandon(Sql sql, PledgeRecord.Key device, Bytes name, String why) {
        return remove(sql, name) && withdraw(sql, device, name, why);
    }

    private boolean withdraw(Sql sql, PledgeRecord.Key device, Bytes name, String why) {
        Optional<IssuedCertificate> obtained = IssuedCertificates.forRequest(sql, device, name);
        obtained.ifPresent(certificate -> Unconfirmed.withdraw(sql, certificate, why, clock.instant()));
        return obtained.isPresent();
    }

    private Instant deadline() {
        return clock.instant().plus(MESSAGE_TIMEOUT);
    }

    private static boolean remove(Sql sql, Bytes name) {
        return sql.update("DELETE FROM cmp_transaction WHERE name = ?", name) == 1;
    }

    private static PledgeRecord.Key deviceOf(Row row) {
        return new PledgeRecord.Key(row.text("serial"), row.bytes("issuer"));
    }
}
