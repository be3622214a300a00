package org.vouchsafe.server.console;

import java.time.Duration;
import java.time.InstantSource;
import java.util.Optional;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.access.Tokens;
import org.vouchsafe.server.http.HttpError;
import org.vouchsafe.server.sso.SingleSignOn;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.server.store.Row;
import org.vouchsafe.server.store.Sql;

/**
 * Console sessions. They are in the database, so that every node knows them. A session stores no rights: on each
 * request they are derived from the token's current state, or from the person's claims under the current settings.
 */
public final class Sessions {
    static final Duration LIFETIME = Duration.ofHours(8);
    static final int MOST_FOR_A_HOLDER = 50;

    private final Database database;
    private final Tokens tokens;
    private final Optional<SingleSignOn> singleSignOn;
    private final InstantSource clock;

    public Sessions(Database database, Tokens tokens, Optional<SingleSignOn> singleSignOn, InstantSource clock) {
        this.database = database;
        this.tokens = tokens;
        this.singleSignOn = singleSignOn;
        this.clock = clock;
    }

    /**
     * A token's session, or a person's. A person's session records the owner they signed in for, who is allowed to end
     * it.
     */
    private record Session(
            Optional<Bytes> tokenHash, Optional<String> person, Optional<String> claims, Optional<String> owner) {}

    /** Throws 403 unless the token has access to the console. */
    Caller holderOfToken(String token) {
        return tokens.authenticate(token)
                .orElseThrow(() -> new HttpError(
                        403,
                        tokens.isForOvgsAlone(token)
                                ? "that token is valid only for OVGS"
                                : "that token is unknown, expired or revoked"));
    }

    /** Returns the session's secret. */
    String open(String token) {
        return open(
                new Session(Optional.of(Tokens.hash(token)), Optional.empty(), Optional.empty(), Optional.empty()),
                LIFETIME);
    }

    String open(SingleSignOn.Person person) {
        return open(
                new Session(
                        Optional.empty(),
                        Optional.of(person.caller().name()),
                        Optional.of(person.claims()),
                        person.caller().owner()),
                person.session());
    }

    Optional<Caller> holderOf(String secret) {
        String query = "SELECT * FROM console_session WHERE hash = ? AND expires_at > ?";
        return database.read(sql -> sql.first(query, Sessions::read, Tokens.hash(secret), clock.instant()))
                .flatMap(session ->
                        session.tokenHash.isPresent() ? tokens.holderOf(session.tokenHash.get()) : personOf(session));
    }

    void close(String secret) {
        database.change(sql -> remove(sql, Tokens.hash(secret)));
    }

    private Optional<Caller> personOf(Session session) {
        return singleSignOn
                .flatMap(on -> on.resume(session.person.orElseThrow(), session.claims.orElseThrow()))
                .filter(caller -> caller.owner().equals(session.owner));
    }

    private String open(Session session, Duration lifetime) {
        String secret = Bytes.random(32).base64Url();
        database.change(sql -> {
            sql.update("DELETE FROM console_session WHERE expires_at <= ?", clock.instant());
            sql
                    .list(
                            "SELECT hash FROM console_session WHERE token_hash = ? OR person = ? ORDER BY expires_at DESC",
                            row -> row.bytes("hash"),
                            session.tokenHash,
                            session.person)
                    .stream()
                    .skip(MOST_FOR_A_HOLDER - 1)
                    .forEach(oldest -> remove(sql, oldest));
            sql.update(
                    Sql.insert("console_session", "hash, token_hash, person, claims, owner, expires_at"),
                    Tokens.hash(secret),
                    session.tokenHash,
                    session.person,
                    session.claims,
                    session.owner,
                    clock.instant().plus(lifetime));
        });
        return secret;
    }

    private static Session read(Row row) {
        return new Session(
                row.optionalBytes("token_hash"),
                row.optionalText("person"),
                row.optionalText("claims"),
                row.optionalText("owner"));
    }

    private static void remove(Sql sql, Bytes hash) {
        sql.update("DELETE FROM console_session WHERE hash = ?", hash);
    }
}
