package org.vouchsafe.server.access;

import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.stream.Stream;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.server.store.Row;

/**
 * What is known of a token, which is all but its secret. Its name is its identity, and stays through every rotation.
 *
 * @param madeBy the name of a token or a person; none if it is from a release that did not record that
 * @param lifetime how far ahead a rotation may put its expiry; none if that is fixed
 */
public record Token(
        Caller holder,
        Optional<String> madeBy,
        Instant createdAt,
        Optional<Instant> rotatedAt,
        Instant expiresAt,
        Optional<Duration> lifetime,
        boolean revoked) {
    /** No name that anyone chooses has this, so each owner has names of their own. */
    private static final String SEPARATOR = "/";

    /** The whole name of a token that an owner makes, which tells nothing of anyone else's. */
    public static String nameUnder(String owner, String name) {
        return owner + SEPARATOR + name;
    }

    /** Checks a name, which may have its owner's before it. */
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

    /** Whether its owner made it, and not the manufacturer. */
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
