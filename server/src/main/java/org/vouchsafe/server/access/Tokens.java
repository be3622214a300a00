package org.vouchsafe.server.access;

import static java.util.stream.Collectors.toMap;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Predicate;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.server.store.Page;
import org.vouchsafe.server.store.Select;
import org.vouchsafe.server.store.Sql;

/**
 * Bearer tokens. Only their hashes are stored, and every use queries the database, so a revocation takes effect on all
 * nodes at once.
 */
public final class Tokens {
    public static final Listener NOBODY = (sql, time, actor, token) -> {};

    private final Database database;
    private final InstantSource clock;
    private final Listener listener;
    private final String localSecret = newSecret();

    /** Is notified of each token that is created, rotated or revoked, within that transaction. */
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

    /** A token with its secret, which is revealed only this once. */
    public record Issued(Token token, String secret, List<String> warnings) {}

    /** Creates a token with a fixed expiry, and returns its secret. */
    public String create(Caller maker, Caller holder, Instant expiresAt, BiConsumer<Sql, String> ownerCheck) {
        return create(maker, holder, expiresAt, true, ownerCheck).secret();
    }

    /**
     * Creates a token on behalf of staff. Owners create theirs with {@link OwnerTokens}.
     *
     * @param ownerCheck throws if the holder's owner does not exist
     */
    public Issued create(
            Caller maker, Caller holder, Instant expiresAt, boolean fixedExpiry, BiConsumer<Sql, String> ownerCheck) {
        Values.name(holder.name());
        return change(maker, (sql, table, now) -> {
            holder.owner().ifPresent(owner -> ownerCheck.accept(sql, owner));
            boolean extensible = !fixedExpiry && holder.role() == Role.OWNER;
            Token token = Token.fresh(
                    maker,
                    holder,
                    now,
                    expiresAt,
                    extensible ? Optional.of(Duration.between(now, expiresAt)) : Optional.empty());
            return new Issued(token, issue(sql, maker, token, table::add), List.of());
        });
    }

    /**
     * An administrator token that is valid only for this process. It is for commands that can read the data directory.
     */
    public String localSecret() {
        return localSecret;
    }

    /** Empty if the token is unknown, expired or revoked, or is for OVGS only. */
    public Optional<Caller> authenticate(String secret) {
        return holderOf(hash(secret));
    }

    /** As {@link #authenticate}, by a token's {@link #hash}. */
    public Optional<Caller> holderOf(Bytes hash) {
        return anyHolderOf(hash).filter(holder -> !holder.role().isForOvgsAlone());
    }

    /** The only method that accepts OVGS-only tokens. It accepts other tokens too. */
    public Optional<Caller> authenticateForOvgs(String secret) {
        return anyHolderOf(hash(secret));
    }

    /** Lets a refusal explain why a valid token has no access to the API or the console. */
    public boolean isForOvgsAlone(String secret) {
        return authenticateForOvgs(secret)
                .filter(holder -> holder.role().isForOvgsAlone())
                .isPresent();
    }

    private Optional<Caller> anyHolderOf(Bytes hash) {
        if (hash.equals(hash(localSecret))) {
            return Optional.of(Caller.local());
        }
        return database.read(sql -> sql.first("SELECT * FROM token WHERE hash = ?", Token::read, hash))
                .filter(token -> token.isInForceAt(clock.instant()))
                .map(Token::holder);
    }

    /** The expiry of each active token with one of these roles, keyed by its {@link #hash}. */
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

    /** An owner sees only their own tokens. */
    public Page<Token> list(Caller caller, Filter filter, Page.Request page) {
        Optional<String> owner = caller.owner().or(filter::owner);
        return database.read(sql -> new Select("token")
                .where("owner = ? AND NOT of_former_owner", caller.owner())
                .where("owner = ? AND NOT of_former_owner", filter.owner)
                .where(
                        "NOT revoked AND expires_at > ?",
                        Optional.of(clock.instant()).filter(now -> filter.inForce))
                .alphabetical(sql, owner.isPresent() ? "owner, name" : "name", page, Token::read));
    }

    /** Which tokens to list. */
    public record Filter(Optional<String> owner, boolean inForce) {
        public static final Filter ALL = new Filter(Optional.empty(), false);
    }

    /**
     * Revoking an owner's token also revokes all tokens that it created, directly or indirectly. Revoking a staff token
     * does not, because every customer would then be locked out when an administrator leaves. Use {@link #revokeMadeBy}
     * to revoke those explicitly.
     */
    public void revoke(Caller caller, String name) {
        change(caller, (sql, table, now) -> {
            Token token =
                    table.knownTo(caller, name).orElseThrow(() -> OperationDeclinedException.notFound("token", name));
            List<Token> ending =
                    token.holder().role() == Role.OWNER ? table.withDescendants(List.of(token)) : List.of(token);
            // Tokens that had already expired are not logged, so that a large number of them cannot slow down a
            // revocation.
            return record(
                    sql,
                    caller,
                    table.revoke(ending),
                    each -> each.name().equals(token.name()) || now.isBefore(each.expiresAt()));
        });
    }

    /**
     * Revokes all tokens that a token or person created, directly or indirectly, and returns those that were active. A
     * person's sessions end too, because whoever stole a session could otherwise create more tokens.
     */
    public List<Token> revokeMadeBy(Caller caller, String maker) {
        return change(caller, (sql, table, now) -> {
            String name = table.knownTo(caller, maker).map(Token::name).orElse(maker);
            List<Token> made = table.madeBy(List.of(name)).stream()
                    .filter(token -> caller.owner().isEmpty()
                            || (token.isOwnerMade()
                                    && caller.sees(token.holder().owner())))
                    .toList();
            boolean wasSignedIn = table.endSignIns(name, caller.owner());
            if (made.isEmpty() && !wasSignedIn) {
                throw OperationDeclinedException.notFound("token created by", maker);
            }
            return record(
                    sql, caller, table.revoke(table.withDescendants(made)), each -> now.isBefore(each.expiresAt()));
        });
    }

    /** Runs a transaction during which the caller cannot be revoked and no owner can be removed. */
    public <T> T whileInForce(Caller caller, Function<Sql, T> work) {
        return change(caller, (sql, table, now) -> work.apply(sql));
    }

    /** Returns false if no token has this name. */
    public static boolean isRevoked(Sql sql, String name) {
        return sql.number("SELECT COUNT(*) FROM token WHERE name = ? AND revoked", name) > 0;
    }

    /**
     * Revokes the tokens of an owner that is being removed, and returns them. A later owner with the same name neither
     * inherits nor sees any token or session. No token can be created until the transaction ends.
     */
    public static List<Token> revokeAllOf(String owner, Sql sql) {
        List<Token> revoked = TokenTable.lock(sql)
                .revoke(sql.list(
                        "SELECT * FROM token WHERE owner = ? AND NOT revoked ORDER BY name", Token::read, owner));
        sql.update("UPDATE token SET of_former_owner = TRUE WHERE owner = ?", owner);
        sql.update("DELETE FROM console_session WHERE owner = ?", owner);
        return revoked;
    }

    /** Whether an owner of this name has ever created a token. */
    public static boolean hasAnyMadeBy(String owner, Sql sql) {
        return TokenTable.lock(sql).madeSince(owner, Instant.EPOCH) > 0;
    }

    public static List<Token> unrevoked(Sql sql) {
        return sql.list("SELECT * FROM token WHERE NOT revoked ORDER BY name", Token::read);
    }

    /** A secret has 256 random bits, so a plain hash is as good as a slow one. */
    public static Bytes hash(String secret) {
        return Bytes.utf8(secret).sha256();
    }

    /** An operation on the tokens. It receives the time at which the lock was acquired. */
    interface Change<T> {
        T apply(Sql sql, TokenTable table, Instant now);
    }

    <T> T change(Caller caller, Change<T> change) {
        return database.write(sql -> {
            TokenTable table = TokenTable.lock(sql);
            Instant now = clock.instant();
            caller.requireInForce(sql, now);
            return change.apply(sql, table, now);
        });
    }

    /** Generates a secret, stores the token with the secret's hash, and returns the secret. */
    String issue(Sql sql, Caller caller, Token token, BiConsumer<Token, Bytes> store) {
        String secret = newSecret();
        store.accept(token, hash(secret));
        record(sql, caller, List.of(token), any -> true);
        return secret;
    }

    private List<Token> record(Sql sql, Caller caller, List<Token> changed, Predicate<Token> worthIt) {
        List<Token> told = changed.stream().filter(worthIt).toList();
        told.forEach(token -> listener.changed(sql, clock.instant(), caller.name(), token));
        return told;
    }

    private static String newSecret() {
        return "vs_" + Bytes.random(32).base64Url();
    }
}
