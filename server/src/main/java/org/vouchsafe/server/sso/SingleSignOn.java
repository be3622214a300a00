package org.vouchsafe.server.sso;

import java.net.URI;
import java.time.Duration;
import java.time.InstantSource;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiPredicate;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.http.HttpError;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.server.store.Sql;

/** Signs people in through one OpenID provider. The provider is first called when someone does so. */
public final class SingleSignOn {
    private static final Logger LOG = LoggerFactory.getLogger(SingleSignOn.class);

    private final OidcSettings settings;
    private final Provider provider;
    private final Database database;
    private final People people;
    private final BiPredicate<Sql, String> isOwner;

    public SingleSignOn(
            OidcSettings settings, Database database, BiPredicate<Sql, String> isOwner, InstantSource clock) {
        this.settings = settings;
        this.database = database;
        this.isOwner = isOwner;
        people = new People(database);
        provider = new Provider(settings, clock);
    }

    /**
     * Someone whom the provider has identified, and who has rights here.
     *
     * @param claims for {@link #resume}
     */
    public record Person(Caller caller, String claims, Duration session) {}

    /**
     * The URL to redirect the browser to. With {@code anew}, the provider must authenticate the person again even if
     * they have a session there.
     */
    public URI begin(Attempt attempt, boolean anew) {
        return provider.authorizationUrl(attempt, anew);
    }

    /** From the parameters that the browser has brought back. Throws an {@link HttpError} with the reason. */
    public Person finish(Attempt attempt, Map<String, String> answer) {
        Claims claims = provider.identify(attempt, answer);
        String wished = People.wishedName(settings.mapping().labelOf(claims));
        Claims kept = claims.only(settings.mapping().deciding());
        Caller rights;
        try {
            rights = callerOf(wished, kept);
        } catch (HttpError refused) {
            LOG.info(
                    "{} was given no role; the claims were {}",
                    wished,
                    SafeText.of(kept.json().substring(0, Math.min(kept.json().length(), 2000))));
            throw refused;
        }
        return new Person(people.admit(rights, claims), kept.json(), settings.session());
    }

    /** Evaluates the claims of an earlier sign-in against the current settings and owners. */
    public Optional<Caller> resume(String name, String json) {
        Claims claims = Claims.read(json);
        if (!claims.issuer().equals(settings.issuer().toString())
                || !claims.values("aud").contains(settings.clientId())) {
            return Optional.empty();
        }
        try {
            return Optional.of(callerOf(name, claims));
        } catch (HttpError noLonger) {
            return Optional.empty();
        }
    }

    private Caller callerOf(String name, Claims claims) {
        Caller caller = settings.mapping().callerOf(name, claims);
        Optional<String> unknown = caller.owner()
                .filter(owner -> !SafeText.of(owner).equals(owner) || !database.read(sql -> isOwner.test(sql, owner)));
        if (unknown.isPresent()) {
            throw new HttpError(
                    403,
                    "the account " + name + " acts for " + SafeText.quoted(unknown.get())
                            + ", which is not an owner here");
        }
        return caller;
    }
}
