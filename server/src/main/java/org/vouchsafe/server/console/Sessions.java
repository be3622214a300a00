package org.vouchsafe.server.console;

import java.time.Duration;
import java.time.InstantSource;
import java.util.Optional;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.access.Tokens;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.server.store.Sql;

/** Sign-ins. They are in the store, so that any node knows them; and each lasts only as long as its token is good. */
public final class Sessions {
    static final Duration LIFETIME = Duration.ofHours(8);
    static final int MOST_FOR_A_TOKEN = 50;

    private final Database database;
    private final Tokens tokens;
    private final InstantSource clock;

    public Sessions(Database database, Tokens tokens, InstantSource clock) {
        this.database = database;
        this.tokens = tokens;
        this.clock = clock;
    }

    /** Gives the session's secret, unless the token is no good. */
    Optional<String> open(String token) {
        return tokens.authenticate(token).map(caller -> {
            String secret = Bytes.random(32).base64Url();
            Bytes tokenHash = Tokens.hash(token);
            database.change(sql -> {
                sql.update("DELETE FROM console_session WHERE expires_at <= ?", clock.instant());
                sql
                        .list(
                                "SELECT hash FROM console_session WHERE token_hash = ? ORDER BY expires_at DESC",
                                row -> row.bytes("hash"),
                                tokenHash)
                        .stream()
                        .skip(MOST_FOR_A_TOKEN - 1)
                        .forEach(oldest -> remove(sql, oldest));
                sql.update(
                        Sql.insert("console_session", "hash, token_hash, expires_at"),
                        Tokens.hash(secret),
                        tokenHash,
                        clock.instant().plus(LIFETIME));
            });
            return secret;
        });
    }

    Optional<Caller> holderOf(String secret) {
        String query = "SELECT token_hash FROM console_session WHERE hash = ? AND expires_at > ?";
        return database.read(
                        sql -> sql.first(query, row -> row.bytes("token_hash"), Tokens.hash(secret), clock.instant()))
                .flatMap(tokens::holderOf);
    }

    void close(String secret) {
        database.change(sql -> remove(sql, Tokens.hash(secret)));
    }

    private static void remove(Sql sql, Bytes hash) {
        sql.update("DELETE FROM console_session WHERE hash = ?", hash);
    }
}
