package org.vouchsafe.server.revocation;

import java.math.BigInteger;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Ocsp;
import org.vouchsafe.crypto.StatusUrls;
import org.vouchsafe.crypto.data.Bytes;

/**
 * Queries the CRL and OCSP URLs in certificates, and caches the answers. There is one instance for devices and one for
 * owners. An answer cached for one owner is never used for another.
 */
final class UrlSources {
    private static final int MAX_URLS = 3;

    /** Room for the largest CRL that can be fetched, which takes about 48 MB once it is read. */
    private static final long CACHE_BYTES = 64 << 20;

    private final Fetcher fetcher;
    private final Optional<Bulkhead> bulkhead;
    private final Duration cacheFor;
    private final InstantSource clock;
    private final FairCache<Source, Slot> slots = new FairCache<>(CACHE_BYTES);

    /** The cache key for one query to one URL. For OCSP, {@code number} is the certificate's serial number. */
    private record Source(String url, Bytes issuer, Optional<BigInteger> number) {
        long bytesWith(Slot slot) {
            return url.length()
                    + issuer.length()
                    + number.map(BigInteger::bitLength).orElse(0) / 8
                    + slot.bytes();
        }
    }

    UrlSources(Fetcher fetcher, Optional<Bulkhead> bulkhead, Duration cacheFor, InstantSource clock) {
        this.fetcher = fetcher;
        this.bulkhead = bulkhead;
        this.cacheFor = cacheFor;
        this.clock = clock;
    }

    /** Asks for every CRL, since one may lag behind another. OCSP is asked if none of them answers. */
    void addTo(Evidence evidence, Cert issuer, String owner) {
        Cert certificate = evidence.certificate();
        List<String> crls = usable(StatusUrls.crls(certificate));
        List<String> responders = usable(StatusUrls.ocsp(certificate));
        if (!crls.isEmpty() || !responders.isEmpty()) {
            // This failure is reported only if no good answer and no more specific failure follows.
            evidence.addFailure("no CRL or OCSP response covers it");
        }
        int fromFiles = evidence.goodAnswers();
        for (String url : crls) {
            ask(owner, new Source(url, issuer.der(), Optional.empty()), evidence, () -> lists(url, issuer));
        }
        for (String url : responders) {
            Source source = new Source(url, issuer.der(), Optional.of(certificate.number()));
            if (evidence.goodAnswers() == fromFiles
                    || slots.get(owner, source)
                            .filter(Slot::holdsRevokedResponse)
                            .isPresent()) {
                ask(owner, source, evidence, () -> response(url, certificate, issuer));
            }
        }
    }

    private void ask(String owner, Source source, Evidence evidence, Supplier<Answer> loader) {
        if (evidence.isRevoked()) {
            return;
        }
        Slot empty = new Slot(cacheFor, clock);
        Slot slot = slots.getOrPut(owner, source, empty, source.bytesWith(empty));
        Runnable load = () -> {
            if (slot.load(loader)) {
                slots.put(owner, source, slot, source.bytesWith(slot));
            }
        };
        slot.refreshIfDue(
                evidence.goodAnswers() > 0,
                bulkhead.isPresent() ? () -> bulkhead.get().inTurn(owner, slot::isDue, load) : load);
        slot.addTo(evidence);
    }

    private Answer lists(String url, Cert issuer) {
        return Answer.Lists.signedBy(issuer, fetcher.fetch(url, Optional.empty()));
    }

    private Answer response(String url, Cert certificate, Cert issuer) {
        Bytes response = fetcher.fetch(url, Optional.of(Ocsp.request(certificate, issuer)));
        return new Answer.Response(Ocsp.judge(response, certificate, issuer, clock.instant()));
    }

    private static List<String> usable(List<String> urls) {
        return urls.stream()
                .filter(url -> url.regionMatches(true, 0, "http", 0, 4))
                .limit(MAX_URLS)
                .toList();
    }
}
