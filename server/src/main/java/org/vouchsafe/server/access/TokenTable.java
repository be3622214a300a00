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
 * The token table, as seen by a transaction that may change it. Only one such transaction runs at a time across all
 * nodes. So a new token is either created before its creator is revoked, and is revoked with it, or is refused.
 */
final class TokenTable {
    private final Sql sql;

    private TokenTable(Sql sql) {
        this.sql = sql;
    }

    /** This lock is separate from the inventory lock, so that an import cannot delay a revocation. */
    static TokenTable lock(Sql sql) {
        sql.list("SELECT held FROM token_lock FOR UPDATE", row -> row.flag("held"));
        return new TokenTable(sql);
    }

    Optional<Token> named(String name) {
        return sql.first("SELECT * FROM token WHERE name = ?", Token::read, name);
    }

    /** An owner can see only their own tokens, and may omit the owner prefix for tokens that they created. */
    Optional<Token> knownTo(Caller caller, String name) {
        if (caller.owner().isEmpty()) {
            return named(name);
        }
        String owner = caller.owner().get();
        String query = "SELECT * FROM token WHERE name = ? AND owner = ? AND NOT of_former_owner";
        return sql.first(query, Token::read, name, owner)
                .or(() -> sql.first(query, Token::read, Token.nameUnder(owner, name), owner));
    }

    /** Ends a person's sessions, or only those for one owner. Returns whether there were any. */
    boolean endSignIns(String person, Optional<String> owner) {
        String all = "DELETE FROM console_session WHERE person = ?";
        return (owner.isEmpty() ? sql.update(all, person) : sql.update(all + " AND owner = ?", person, owner)) > 0;
    }

    List<Token> madeBy(Collection<String> makers) {
        Object names = makers.toArray(String[]::new);
        return sql.list("SELECT * FROM token WHERE made_by = ANY(?) ORDER BY name", Token::read, names);
    }

    /** These tokens, and all tokens that they created directly or indirectly. */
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

    /** The number of active tokens that an owner has created. */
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

    /** Revokes the tokens, and returns those that were not already revoked. */
    List<Token> revoke(List<Token> tokens) {
        List<Token> live = tokens.stream().filter(token -> !token.revoked()).toList();
        sql.batch(
                "UPDATE token SET revoked = TRUE WHERE name = ?",
                live.stream().map(token -> List.<Object>of(token.name())).toList());
        return live.stream().map(Token::asRevoked).toList();
    }

    static OperationDeclinedException taken(String name) {
        return OperationDeclinedException.conflict(
                "a token named " + name + " already exists or existed before. Token names appear in"
                        + " history records and cannot be reused, so choose another name");
    }

    private long countMadeBy(String owner, String condition, Instant time) {
        return sql.number(
                "SELECT COUNT(*) FROM token WHERE owner = ? AND name LIKE '%/%' AND " + condition, owner, time);
    }
}
