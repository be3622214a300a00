package org.vouchsafe.server.access;

import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.stream.Stream;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.server.store.Row;

/**
 * Everything about a token except its secret. The name identifies the token, and does not change on rotation.
 *
 * @param madeBy the token or person that created it; empty if an earlier release did not record that
 * @param lifetime how far ahead a rotation may set the expiry; empty if the expiry is fixed
 */
public record Token(
        Caller holder,
        Optional<String> madeBy,
        Instant createdAt,
        Optional<Instant> rotatedAt,
        Instant expiresAt,
        Optional<Duration> lifetime,
        boolean revoked) {
    /** Not allowed in names that users choose, so each owner has a separate namespace. */
    private static final String SEPARATOR = "/";

    /**
     * The full name of a token that an owner creates. The prefix keeps name conflicts from revealing other owners'
     * tokens.
     */
    public static String nameUnder(String owner, String name) {
        return owner + SEPARATOR + name;
    }

    /** Validates a token name, which may be prefixed with its owner's name. */
    public static String parseName(String text) {
        Stream.of(text.split(SEPARATOR, 2)).forEach(Values::name);
        return text;
    }

    static Token fresh(Caller maker, Caller holder, Instant now, Instant expiresAt, Optional<Duration> lifetime) {
        return new Token(holder, Optional.of(maker.name()), now, Optional.empty(), expiresAt, lifetime, false);
    }

    static Token read(Row row) {
        return new Token(
                new Caller(row.text("name"), row.constant("role", Role.class), row.optionalText("owner")),
                row.optionalText("made_by"),
                row.time("created_at"),
                row.optionalTime("rotated_at"),
                row.time("expires_at"),
                row.optionalNumber("lifetime").map(Duration::ofMillis),
                row.flag("revoked"));
    }

    public String name() {
        return holder.name();
    }

    public boolean isInForceAt(Instant now) {
        return !revoked && now.isBefore(expiresAt);
    }

    /** Whether the token was created by its owner, rather than by the manufacturer. */
    public boolean isOwnerMade() {
        return name().contains(SEPARATOR);
    }

    Token asRevoked() {
        return new Token(holder, madeBy, createdAt, rotatedAt, expiresAt, lifetime, true);
    }

    Token asRotated(Instant now, Instant nextExpiry) {
        return new Token(holder, madeBy, createdAt, Optional.of(now), nextExpiry, lifetime, false);
    }
}
