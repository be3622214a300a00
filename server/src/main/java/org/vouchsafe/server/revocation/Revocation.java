package org.vouchsafe.server.revocation;

import java.nio.file.Path;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.UnavailableException;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.VerifiedPath;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.server.http.Networks;
import org.vouchsafe.server.settings.Fields;

/**
 * Asks CRLs, and failing those OCSP, about each certificate below an anchor. Only anchored paths come here: their URLs
 * were written under a CA that the operator configured, or recorded for an owner, and never by a stranger.
 */
public final class Revocation {
    /** Half of the default workers, so that owners' sources cannot stop the rest of the service. */
    private static final int WAITING_FOR_OWNERS = 64;

    private static final int LOADING_FOR_OWNERS = 4;

    /** Whose the devices' sources are. Those have a cache of their own, so an owner may have this name too. */
    private static final String MANUFACTURER = "manufacturer";

    private final boolean fetches;
    private final OnFailure onFailure;
    private final List<CrlFile> files;
    private final UrlSources forDevices;
    private final UrlSources forOwners;
    private final Fetcher ownersFetcher;

    /** What to do when a certificate has sources and none gives a current answer. */
    enum OnFailure {
        REFUSE,
        ALLOW
    }

    /**
     * Reads the {@code revocation} section of the settings.
     *
     * @param onLoopback whether the server listens there with no proxy before it, as it does on a developer's machine
     */
    public Revocation(Fields settings, BooleanSupplier onLoopback, InstantSource clock) {
        this(settings, OnFailure.REFUSE, settings.list("owner-networks"), onLoopback, clock);
    }

    private Revocation(
            Fields settings, OnFailure usual, List<String> allowed, BooleanSupplier onLoopback, InstantSource clock) {
        fetches = settings.flag("fetch", true);
        onFailure = settings.choice("on-failure", usual);
        Duration cacheFor = settings.parsed("cache-for", Values::span, "10m");
        List<Path> paths = settings.list("crl-files", settings::file);
        files = settings.about(
                "crl-files",
                () -> paths.stream()
                        .map(path -> new CrlFile(path, cacheFor, settings::withoutPaths, clock))
                        .toList());

        Networks networks = settings.about("owner-networks", () -> Networks.parse(allowed));
        forDevices = new UrlSources(new Fetcher(any -> true), Optional.empty(), cacheFor, clock);
        ownersFetcher = new Fetcher(address -> networks.has(address)
                || (allowed.isEmpty() && address.isLoopbackAddress() && onLoopback.getAsBoolean()));
        forOwners = new UrlSources(
                ownersFetcher, Optional.of(new Bulkhead(WAITING_FOR_OWNERS, LOADING_FOR_OWNERS)), cacheFor, clock);
    }

    /** For a registrar, which has no owners. It may be at a site with no way out, so by default a silent source stops no device. */
    public static Revocation ofDevices(Fields settings, InstantSource clock) {
        return new Revocation(settings, OnFailure.ALLOW, List.of(), () -> false, clock);
    }

    /** For a tool that has to work without a network. */
    public static Revocation offline() {
        return new Revocation(
                Fields.of(Item.Members.NONE.with("fetch", Item.of(false))), () -> false, InstantSource.system());
    }

    /** For any other URL that an owner has chosen, so that all of them meet one check of addresses. */
    public Fetcher ownersFetcher() {
        return ownersFetcher;
    }

    /** For an IDevID's path. Throws a {@link VerificationException} if revoked, an {@link UnavailableException} if unknown. */
    public void requireGoodDevice(VerifiedPath path) {
        check(path, forDevices, MANUFACTURER);
    }

    /**
     * Likewise for an owner's. An owner writes their own URLs, so those cannot lead into the server's own network, and what
     * they cost or answer touches no device and no other owner.
     *
     * @param owner whose anchor the path ends at, by the inventory's name and never by one that a request chose
     */
    public void requireGoodOwner(String owner, VerifiedPath path) {
        check(path, forOwners, owner);
    }

    private void check(VerifiedPath path, UrlSources urls, String owner) {
        List<Cert> chain = path.isAnchored() ? path.certificates() : List.of();
        // From the top, so that no URL of a revoked CA's is called.
        for (int i = chain.size() - 2; i >= 0; i--) {
            Evidence evidence = new Evidence(chain.get(i));
            Cert issuer = chain.get(i + 1);
            files.forEach(file -> file.addTo(evidence, issuer));
            if (fetches) {
                urls.addTo(evidence, issuer, owner);
            }
            evidence.requireGood(onFailure);
        }
    }
}
