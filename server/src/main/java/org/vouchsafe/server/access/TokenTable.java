package org.vouchsafe.server.access;

import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.store.Sql;

/**
 * The tokens in the store, to a transaction that may change them. One such transaction runs at a time, on whichever node. So a token is
 * either made before its maker is revoked, and goes with it, or is refused.
 */
final class TokenTable {
    private final Sql sql;

    private TokenTable(Sql sql) {
        this.sql = sql;
    }

    /** The lock is not the inventory's, so that no import holds up a revocation. */
    static TokenTable lock(Sql sql) {
        sql.list("SELECT held FROM token_lock FOR UPDATE", row -> row.flag("held"));
        return new TokenTable(sql);
    }

    Optional<Token> named(String name) {
        return sql.first("SELECT * FROM token WHERE name = ?", Token::read, name);
    }

    /** An owner knows only their own, and may leave their name off those that they made. */
    Optional<Token> knownTo(Caller caller, String name) {
        if (caller.owner().isEmpty()) {
            return named(name);
        }
        String owner = caller.owner().get();
        String query = "SELECT * FROM token WHERE name = ? AND owner = ? AND NOT of_former_owner";
        return sql.first(query, Token::read, name, owner)
                .or(() -> sql.first(query, Token::read, Token.nameUnder(owner, name), owner));
    }

    /** A caller is let in before the lock is taken. A person holds a sign-in in place of a token, and a local command neither. */
    void requireStillHeldBy(Caller caller, Instant now) {
        if (named(caller.name()).filter(own -> !own.isInForceAt(now)).isPresent()) {
            throw OperationDeclinedException.forbidden("the token of this call has just expired or been revoked");
        }
        String signIns = "SELECT COUNT(*) FROM console_session WHERE person = ? AND expires_at > ?";
        if (caller.isPerson() && sql.number(signIns, caller.name(), now) == 0) {
            throw OperationDeclinedException.forbidden("your sign-in has just ended");
        }
    }

    /** Ends a person's sign-ins, or only those for one owner, and says whether there were any. */
    boolean endSignIns(String person, Optional<String> owner) {
        String all = "DELETE FROM console_session WHERE person = ?";
        return (owner.isEmpty() ? sql.update(all, person) : sql.update(all + " AND owner = ?", person, owner)) > 0;
    }

    List<Token> madeBy(Collection<String> makers) {
        Object names = makers.toArray(String[]::new);
        return sql.list("SELECT * FROM token WHERE made_by = ANY(?) ORDER BY name", Token::read, names);
    }

    /** These tokens, those that they made, and so on. */
    List<Token> withDescendants(List<Token> tokens) {
        Map<String, Token> all = new LinkedHashMap<>();
        List<Token> generation = tokens;
        while (!generation.isEmpty()) {
            generation.forEach(token -> all.put(token.name(), token));
            generation = madeBy(generation.stream().map(Token::name).toList()).stream()
                    .filter(token -> !all.containsKey(token.name()))
                    .toList();
        }
        return List.copyOf(all.values());
    }

    /** How many of those that an owner has made are in force. */
    long inForceMadeBy(String owner, Instant now) {
        return countMadeBy(owner, "NOT revoked AND expires_at > ?", now);
    }

    long madeSince(String owner, Instant time) {
        return countMadeBy(owner, "created_at > ?", time);
    }

    void add(Token token, Bytes hash) {
        if (named(token.name()).isPresent()) {
            throw taken(token.name());
        }
        sql.update(
                Sql.insert("token", "name, hash, role, owner, made_by, created_at, expires_at, lifetime, revoked"),
                token.name(),
                hash,
                token.holder().role(),
                token.holder().owner(),
                token.madeBy(),
                token.createdAt(),
                token.expiresAt(),
                token.lifetime().map(Duration::toMillis),
                false);
    }

    void rotate(Token token, Bytes hash) {
        sql.update(
                "UPDATE token SET hash = ?, rotated_at = ?, expires_at = ? WHERE name = ?",
                hash,
                token.rotatedAt(),
                token.expiresAt(),
                token.name());
    }

    /** Gives those that were not revoked already. */
    List<Token> revoke(List<Token> tokens) {
        List<Token> live = tokens.stream().filter(token -> !token.revoked()).toList();
        sql.batch(
                "UPDATE token SET revoked = TRUE WHERE name = ?",
                live.stream().map(token -> List.<Object>of(token.name())).toList());
        return live.stream().map(Token::asRevoked).toList();
    }

    static OperationDeclinedException taken(String name) {
        return OperationDeclinedException.conflict(
                "a token named " + name + " exists or has existed; histories name it, so choose another name");
    }

    private long countMadeBy(String owner, String condition, Instant time) {
        return sql.number(
                "SELECT COUNT(*) FROM token WHERE owner = ? AND name LIKE '%/%' AND " + condition, owner, time);
    }
}
