package org.vouchsafe.server.access;

import static java.util.stream.Collectors.toMap;

import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.server.store.Page;
import org.vouchsafe.server.store.Row;
import org.vouchsafe.server.store.Select;
import org.vouchsafe.server.store.Sql;

/** Bearer tokens. Only their hashes are kept, and each use asks the store, so a revocation binds every node at once. */
public final class Tokens {
    public static final Listener NOBODY = (sql, time, actor, token) -> {};

    private final Database database;
    private final InstantSource clock;
    private final Listener listener;
    private final String localSecret = newSecret();

    /** Is told of each token that is made or revoked, within that transaction. */
    public interface Listener {
        void changed(Sql sql, Instant time, String actor, Token token);
    }

    public Tokens(Database database, InstantSource clock) {
        this(database, clock, NOBODY);
    }

    public Tokens(Database database, InstantSource clock, Listener listener) {
        this.listener = listener;
        this.database = database;
        this.clock = clock;
    }

    /** What is known of a token, which is all but the token. */
    public record Token(Caller holder, Instant createdAt, Instant expiresAt, boolean revoked) {
        Token asRevoked() {
            return new Token(holder, createdAt, expiresAt, true);
        }
    }

    /**
     * Gives the secret, this once.
     *
     * @param ownerCheck throws unless the holder's owner exists, and keeps it from being removed meanwhile
     */
    public String create(Caller maker, Caller holder, Instant expiresAt, BiConsumer<Sql, String> ownerCheck) {
        String secret = newSecret();
        database.change(sql -> {
            holder.owner().ifPresent(owner -> ownerCheck.accept(sql, owner));
            int added = sql.update(
                    Sql.insert("token", "name, hash, role, owner, created_at, expires_at, revoked")
                            + " ON CONFLICT DO NOTHING",
                    Values.name(holder.name()),
                    hash(secret),
                    holder.role(),
                    holder.owner(),
                    clock.instant(),
                    expiresAt,
                    false);
            if (added == 0) {
                throw OperationDeclinedException.conflict("a token named " + holder.name()
                        + " exists or has existed; histories name it, so choose another name");
            }
            listener.changed(sql, clock.instant(), maker.name(), new Token(holder, clock.instant(), expiresAt, false));
        });
        return secret;
    }

    /** An administrator's token for this run alone, for commands that can read the server's folder. */
    public String localSecret() {
        return localSecret;
    }

    /** Empty if the token is unknown, expired or revoked, or is for OVGS alone. */
    public Optional<Caller> authenticate(String secret) {
        return holderOf(hash(secret));
    }

    /** As {@link #authenticate}, by a token's {@link #hash}. */
    public Optional<Caller> holderOf(Bytes hash) {
        return anyHolderOf(hash).filter(holder -> !holder.role().isForOvgsAlone());
    }

    /** The only way in for a token that is for OVGS alone. It takes the others too. */
    public Optional<Caller> authenticateForOvgs(String secret) {
        return anyHolderOf(hash(secret));
    }

    private Optional<Caller> anyHolderOf(Bytes hash) {
        if (hash.equals(hash(localSecret))) {
            return Optional.of(Caller.local());
        }
        return database.read(sql -> sql.first("SELECT * FROM token WHERE hash = ?", Tokens::read, hash))
                .filter(token -> !token.revoked && clock.instant().isBefore(token.expiresAt))
                .map(Token::holder);
    }

    /** When each token that is in force with one of these roles ends, by its {@link #hash}. */
    public Map<Bytes, Instant> expiriesOf(Set<Role> roles) {
        Object words = roles.stream().map(Values::word).toArray(String[]::new);
        return database
                .read(sql -> sql.list(
                        "SELECT hash, expires_at FROM token WHERE role = ANY(?) AND NOT revoked AND expires_at > ?",
                        row -> Map.entry(row.bytes("hash"), row.time("expires_at")),
                        words,
                        clock.instant()))
                .stream()
                .collect(toMap(Map.Entry::getKey, Map.Entry::getValue));
    }

    public Page<Token> list(Page.Request page) {
        return database.read(sql -> new Select("token").alphabetical(sql, "name", page, Tokens::read));
    }

    public void revoke(Caller caller, String name) {
        database.change(sql -> {
            Token token = sql.first("SELECT * FROM token WHERE name = ?", Tokens::read, name)
                    .orElseThrow(() -> OperationDeclinedException.notFound("token", name));
            if (sql.update("UPDATE token SET revoked = TRUE WHERE name = ? AND NOT revoked", name) > 0) {
                listener.changed(sql, clock.instant(), caller.name(), token.asRevoked());
            }
        });
    }

    /** For when an owner is removed, so that a later one of that name inherits no token. Gives those that it revoked. */
    public static List<Token> revokeAllOf(String owner, Sql sql) {
        List<Token> live = sql.list(
                "SELECT * FROM token WHERE owner = ? AND NOT revoked ORDER BY name FOR UPDATE", Tokens::read, owner);
        sql.update("UPDATE token SET revoked = TRUE WHERE owner = ?", owner);
        return live.stream().map(Token::asRevoked).toList();
    }

    public static List<Token> unrevoked(Sql sql) {
        return sql.list("SELECT * FROM token WHERE NOT revoked ORDER BY name", Tokens::read);
    }

    /** A secret has 256 random bits, so a plain hash is as good as a slow one. */
    public static Bytes hash(String secret) {
        return Bytes.utf8(secret).sha256();
    }

    private static String newSecret() {
        return "vs_" + Bytes.random(32).base64Url();
    }

    private static Token read(Row row) {
        return new Token(
                new Caller(row.text("name"), row.constant("role", Role.class), row.optionalText("owner")),
                row.time("created_at"),
                row.time("expires_at"),
                row.flag("revoked"));
    }
}
