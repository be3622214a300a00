package org.vouchsafe.masa.revocation;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.math.BigInteger;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Crl;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.Ocsp;
import org.vouchsafe.crypto.StatusUrls;
import org.vouchsafe.crypto.UnavailableException;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.VerifiedPath;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.server.http.Networks;
import org.vouchsafe.server.settings.Fields;

/**
 * Asks CRLs, and failing those OCSP, about each certificate below an anchor. Only anchored paths come here: their URLs
 * were written under a CA that the manufacturer configured, or recorded for an owner, and never by a stranger.
 */
public final class Revocation {
    private static final Logger LOG = LoggerFactory.getLogger(Revocation.class);
    private static final Duration AFTER_FAILURE = Duration.ofSeconds(10);
    private static final int MAX_URLS = 3;

    /** Half of the default workers, so that owners' sources cannot stop the rest of the service. */
    private static final int WAITING_FOR_OWNERS = 64;

    private static final int LOADING_FOR_OWNERS = 4;

    /** The cache counts in units of about this much heap, which is what one entry of a CRL takes. */
    private static final int UNIT_BYTES = 100;

    private final boolean fetches;
    private final OnFailure onFailure;
    private final Duration cacheFor;
    private final List<Path> files;
    private final Fields settings;
    private final Line forOwners;
    private final InstantSource clock;
    private final Line forDevices = new Line(new Fetcher(any -> true), Bulkhead.unbounded());
    private final Cache<Source, Slot> answers = Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumWeight(300_000)
            .weigher((Source source, Slot slot) -> source.weight() + slot.weight())
            .build();

    /** What to do when a certificate names sources and none gives a current answer. */
    enum OnFailure {
        REFUSE,
        ALLOW
    }

    /** How sources are reached: an owner's are trusted less than the manufacturer's. */
    private record Line(Fetcher fetcher, Bulkhead bulkhead) {}

    /** One question to one place. The number is that of the certificate, for OCSP. */
    private record Source(String place, Cert issuer, Optional<BigInteger> number) {
        int weight() {
            return (place.length() + issuer.der().length()) / UNIT_BYTES;
        }
    }

    /** What a source said: whether a certificate is revoked, or empty if it does not speak of that one. */
    private record Answer(Function<Cert, Optional<Boolean>> verdict, Instant until, int weight) {}

    /**
     * Reads the {@code revocation} section of the settings.
     *
     * @param onLoopback whether the MASA listens there with no proxy before it, as it does on a developer's machine
     */
    public Revocation(Fields settings, BooleanSupplier onLoopback, InstantSource clock) {
        this.clock = clock;
        this.settings = settings;
        fetches = settings.flag("fetch", true);
        onFailure = settings.choice("on-failure", OnFailure.REFUSE);
        cacheFor = settings.parsed("cache-for", Values::span, "10m");
        files = settings.list("crl-files", settings::file);
        settings.about("crl-files", () -> files.stream().map(Revocation::crlIn).toList());
        List<String> allowed = settings.list("owner-networks");
        Networks networks = settings.about("owner-networks", () -> Networks.parse(allowed));
        forOwners = new Line(
                new Fetcher(address -> networks.has(address)
                        || (allowed.isEmpty() && address.isLoopbackAddress() && onLoopback.getAsBoolean())),
                new Bulkhead(WAITING_FOR_OWNERS, LOADING_FOR_OWNERS));
    }

    /** For a tool that has to work without a network. */
    public static Revocation offline() {
        return new Revocation(
                Fields.of(Item.Members.NONE.with("fetch", Item.of(false))), () -> false, InstantSource.system());
    }

    /** For an IDevID's path. Throws a {@link VerificationException} if revoked, an {@link UnavailableException} if unknown. */
    public void requireGoodDevice(VerifiedPath path) {
        check(path, forDevices);
    }

    /** Likewise for an owner's. An owner writes their own URLs, so those cannot lead into the MASA's own network. */
    public void requireGoodOwner(VerifiedPath path) {
        check(path, forOwners);
    }

    private void check(VerifiedPath path, Line line) {
        List<Cert> chain = path.isAnchored() ? path.certificates() : List.of();
        // From the top, so that no URL of a revoked CA's is called.
        for (int i = chain.size() - 2; i >= 0; i--) {
            if (isRevoked(chain.get(i), chain.get(i + 1), line)) {
                throw new VerificationException("the certificate " + chain.get(i) + " has been revoked");
            }
        }
    }

    private boolean isRevoked(Cert certificate, Cert issuer, Line line) {
        List<Supplier<Optional<Boolean>>> questions = new ArrayList<>();
        files.forEach(file -> questions.add(() -> ask(
                Bulkhead.unbounded(),
                new Source(file.toString(), issuer, Optional.empty()),
                certificate,
                () -> local(crlIn(file), issuer))));
        for (String url : usable(StatusUrls::crls, certificate)) {
            questions.add(() -> ask(
                    line.bulkhead,
                    new Source(url, issuer, Optional.empty()),
                    certificate,
                    () -> listed(Crl.read(line.fetcher.fetch(url, Optional.empty())), issuer)));
        }
        for (String url : usable(StatusUrls::ocsp, certificate)) {
            questions.add(() ->
                    ask(line.bulkhead, new Source(url, issuer, Optional.of(certificate.number())), certificate, () -> {
                        Ocsp.Status status = Ocsp.judge(
                                line.fetcher.fetch(url, Optional.of(Ocsp.request(certificate, issuer))),
                                certificate,
                                issuer,
                                clock.instant());
                        return new Answer(asked -> Optional.of(status.revoked()), status.until(), 20);
                    }));
        }
        return firstAnswer(questions, certificate, questions.size() > files.size());
    }

    private boolean firstAnswer(List<Supplier<Optional<Boolean>>> questions, Cert certificate, boolean namesSources) {
        Optional<String> failure = Optional.of("no source speaks of it").filter(any -> namesSources);
        for (Supplier<Optional<Boolean>> question : questions) {
            try {
                Optional<Boolean> revoked = question.get();
                if (revoked.isPresent()) {
                    return revoked.get();
                }
            } catch (MalformedException e) {
                failure = Optional.ofNullable(e.getMessage());
            }
        }
        if (failure.isPresent() && onFailure == OnFailure.REFUSE) {
            throw new UnavailableException(
                    "whether " + certificate + " has been revoked cannot be found out: " + failure.get());
        }
        return false;
    }

    private List<String> usable(Function<Cert, List<String>> urls, Cert certificate) {
        return fetches
                ? urls.apply(certificate).stream()
                        .filter(url -> url.regionMatches(true, 0, "http", 0, 4))
                        .limit(MAX_URLS)
                        .toList()
                : List.of();
    }

    private Optional<Boolean> ask(Bulkhead bulkhead, Source source, Cert certificate, Supplier<Answer> loader) {
        Slot slot = answers.get(source, absent -> new Slot());
        if (slot.needsWaitingFor() && bulkhead.admit(() -> slot.refresh(() -> bulkhead.inTurn(loader)))) {
            answers.put(source, slot);
        }
        return slot.verdict(certificate);
    }

    /** A configured file may be any CA's. */
    private Answer local(Crl crl, Cert issuer) {
        return crl.isSignedBy(issuer) ? listed(crl, issuer) : new Answer(asked -> Optional.empty(), Instant.MAX, 20);
    }

    private Answer listed(Crl crl, Cert issuer) {
        Instant until = crl.nextUpdate().orElse(crl.thisUpdate().plus(Duration.ofDays(7)));
        if (!crl.isSignedBy(issuer) || !clock.instant().isBefore(until)) {
            throw new MalformedException("its CRL is out of date, or not signed by its CA");
        }
        return new Answer(
                asked -> Optional.of(asked).filter(crl::covers).map(crl::lists),
                until,
                20 + crl.size() + crl.length() / UNIT_BYTES);
    }

    private static Crl crlIn(Path file) {
        return Crl.read(LocalFiles.read(file, 32 << 20));
    }

    /** A source's last answer. While a source fails, that is used for as long as it said it may be, and no longer. */
    private final class Slot {
        private final ReentrantLock loading = new ReentrantLock();
        private volatile Optional<Answer> answer = Optional.empty();
        private volatile Instant due = Instant.MIN;
        private volatile String failure = "its source has yet to answer";

        /** Others wait for the one who loads only if they have nothing to go by. */
        boolean needsWaitingFor() {
            return !clock.instant().isBefore(due)
                    && !(loading.isLocked() && current().isPresent());
        }

        /** Gives true if it loaded. */
        boolean refresh(Supplier<Answer> loader) {
            loading.lock();
            try {
                if (clock.instant().isBefore(due)) {
                    return false;
                }
                Answer fresh = loader.get();
                answer = Optional.of(fresh);
                due = Collections.min(List.of(clock.instant().plus(cacheFor), fresh.until));
            } catch (MalformedException e) {
                LOG.warn("a source of revocation status failed: {}", e.getMessage());
                failure = settings.withoutPaths(requireNonNull(e.getMessage()));
                due = clock.instant().plus(AFTER_FAILURE);
            } finally {
                loading.unlock();
            }
            return true;
        }

        Optional<Boolean> verdict(Cert certificate) {
            return current()
                    .orElseThrow(() -> new MalformedException(failure))
                    .verdict
                    .apply(certificate);
        }

        int weight() {
            return Math.min(250_000, answer.map(Answer::weight).orElse(20));
        }

        private Optional<Answer> current() {
            return answer.filter(known -> clock.instant().isBefore(known.until));
        }
    }
}
