package org.vouchsafe.server.access;

import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.settings.Fields;
import org.vouchsafe.server.store.Sql;

/**
 * The tokens that owners create and rotate for themselves. A token never has more rights than its creator, and never
 * expires later than the token that created it. Rotation changes the secret but keeps the name, so it cannot be used to
 * escape revocation.
 */
public final class OwnerTokens {
    private static final Duration USUAL_LIFETIME = Duration.ofDays(90);

    /** Limited because revoked tokens remain in the database and in the audit log. */
    private static final int MOST_MADE_IN_A_DAY = 100;

    private static final int LONGEST_NAME = 200;

    private final Tokens tokens;
    private final Limits limits;
    private final BiConsumer<Sql, String> ownerCheck;
    private final OwnerQuota underWay = new OwnerQuota(4);

    /** What the manufacturer allows each owner. */
    public record Limits(Duration longestLifetime, int mostInForce) {
        /** From the {@code owner-tokens} section of the settings. */
        public static Limits read(Fields section) {
            return new Limits(
                    section.parsed("longest-lifetime", Values::span, "90d"), section.number("most", 0, 1000, 50));
        }
    }

    /** {@code ownerCheck} throws if the owner does not exist. */
    public OwnerTokens(Tokens tokens, Limits limits, BiConsumer<Sql, String> ownerCheck) {
        this.tokens = tokens;
        this.limits = limits;
        this.ownerCheck = ownerCheck;
    }

    /**
     * Creates a token on behalf of a token or a person. The name is prefixed with the owner's name, unless it already
     * has that prefix.
     */
    public Tokens.Issued create(Caller maker, String name, Role role, Optional<Instant> expiry, boolean fixedExpiry) {
        String owner = maker.owner().orElseThrow();
        String prefix = Token.nameUnder(owner, "");
        String own = Values.name(name.startsWith(prefix) ? name.substring(prefix.length()) : name);
        if (prefix.length() + own.length() > LONGEST_NAME) {
            throw new MalformedException("the token's name is too long");
        }
        return change(maker, (sql, table, now) -> {
            ownerCheck.accept(sql, owner);
            Duration lifetime = lifetimeUntil(expiry, now);
            // Otherwise the name without its prefix would match two tokens.
            if (table.knownTo(maker, own).isPresent()) {
                throw TokenTable.taken(own);
            }
            requireRoom(table, owner, now);

            Instant wanted = now.plus(lifetime).truncatedTo(ChronoUnit.SECONDS);
            Instant granted = table.named(maker.name())
                    .map(parent -> earlier(wanted, parent.expiresAt()))
                    .orElse(wanted);
            Token token = Token.fresh(
                    maker,
                    new Caller(prefix + own, role, maker.owner()),
                    now,
                    granted,
                    fixedExpiry ? Optional.empty() : Optional.of(lifetime));
            return new Tokens.Issued(
                    token,
                    tokens.issue(sql, maker, token, table::add),
                    granted.isBefore(wanted) ? List.of(endsWith(maker.name())) : List.of());
        });
    }

    /**
     * Gives a token a new secret, and invalidates the old one. Only the token itself or its creator may do this: anyone
     * else would obtain a secret that stays valid after their own token is revoked.
     */
    public Tokens.Issued rotate(Caller caller, String name) {
        return change(caller, (sql, table, now) -> {
            Token token =
                    table.knownTo(caller, name).orElseThrow(() -> OperationDeclinedException.notFound("token", name));
            boolean byMaker = token.isOwnerMade() && token.madeBy().equals(Optional.of(caller.name()));
            if (!byMaker && !token.name().equals(caller.name())) {
                throw OperationDeclinedException.forbidden(
                        "a token can be rotated only by itself, or by the token or person that created it");
            }
            if (!token.isInForceAt(now)) {
                throw OperationDeclinedException.conflict(
                        token.name() + " has expired or been revoked. Create a new token");
            }

            List<String> warnings = new ArrayList<>();
            Instant extended = extension(table, token, byMaker, now, warnings::add);
            Token rotated = token.asRotated(now, extended.isAfter(token.expiresAt()) ? extended : token.expiresAt());
            if (table.madeBy(List.of(token.name())).stream().anyMatch(made -> made.isInForceAt(now))) {
                warnings.add("the tokens that this token created remain valid. If"
                        + " its old secret has leaked, revoke those too.");
            }
            return new Tokens.Issued(rotated, tokens.issue(sql, caller, rotated, table::rotate), warnings);
        });
    }

    /**
     * The latest expiry that a rotation may set: the token's lifetime from now, provided that its creator is still
     * authorized.
     */
    private Instant extension(TokenTable table, Token token, boolean byMaker, Instant now, Consumer<String> warn) {
        if (token.lifetime().isEmpty()) {
            warn.accept("the token's expiry is fixed, so it was not extended.");
            return token.expiresAt();
        }
        Instant wanted = earlier(now.plus(token.lifetime().get()), now.plus(limits.longestLifetime))
                .truncatedTo(ChronoUnit.SECONDS);
        if (!token.isOwnerMade()) {
            return wanted;
        }
        String maker = token.madeBy().orElseThrow();
        Optional<Token> parent = table.named(maker);
        if (parent.isPresent() && parent.get().expiresAt().isBefore(wanted)) {
            warn.accept(endsWith(maker));
            return parent.get().expiresAt();
        }
        // Only signing in proves that a person still works for the owner.
        if (parent.isEmpty() && !byMaker) {
            warn.accept("the token's expiry was not extended. It is extended only when " + maker
                    + ", who created it, signs in and rotates it.");
            return token.expiresAt();
        }
        return wanted;
    }

    private Duration lifetimeUntil(Optional<Instant> expiry, Instant now) {
        if (expiry.isEmpty()) {
            return Collections.min(List.of(USUAL_LIFETIME, limits.longestLifetime));
        }
        Instant latest = now.plus(limits.longestLifetime).truncatedTo(ChronoUnit.SECONDS);
        if (expiry.get().isAfter(latest)) {
            throw OperationDeclinedException.forbidden(
                    "the manufacturer limits token lifetimes: a token created now must expire by " + latest
                            + " at the latest");
        }
        return Duration.between(now, expiry.get());
    }

    private void requireRoom(TokenTable table, String owner, Instant now) {
        if (limits.mostInForce == 0) {
            throw OperationDeclinedException.forbidden("only the manufacturer can create tokens on this MASA");
        }
        if (table.inForceMadeBy(owner, now) >= limits.mostInForce) {
            throw OperationDeclinedException.conflict("an owner may have at most " + limits.mostInForce
                    + " active tokens that they created themselves. Revoke one first");
        }
        int daily = Math.max(MOST_MADE_IN_A_DAY, limits.mostInForce);
        if (table.madeSince(owner, now.minus(Duration.ofDays(1))) >= daily) {
            throw OperationDeclinedException.conflict("an owner may create at most " + daily
                    + " tokens in 24 hours. Rotate an existing token, or try again later");
        }
    }

    private Tokens.Issued change(Caller caller, Tokens.Change<Tokens.Issued> change) {
        return underWay.run(caller, () -> tokens.change(caller, change));
    }

    private static String endsWith(String maker) {
        return "the token expires at the same time as " + maker
                + ", which created it. To extend it, rotate that token first, and then this one.";
    }

    private static Instant earlier(Instant one, Instant other) {
        return one.isBefore(other) ? one : other;
    }
}
