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
 * Checks each certificate below a trust anchor against CRLs and, failing those, OCSP. Only paths that end at a trust
 * anchor are checked. So every URL comes from a certificate under a CA that the operator configured or recorded for an
 * owner, and never from a stranger.
 */
public final class Revocation {
    /** Half of the default workers, so that owners' sources cannot stop the rest of the service. */
    private static final int WAITING_FOR_OWNERS = 64;

    private static final int LOADING_FOR_OWNERS = 4;

    /**
     * The cache owner for devices' revocation sources. Devices have a separate cache, so a real owner may have this
     * name too.
     */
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
     * @param onLoopback whether the server listens on loopback with no proxy in front of it, as on a developer's
     *     machine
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

    /**
     * For a registrar, which has no owners. It may be at a site with no Internet access, so by default an unreachable
     * source does not block a device.
     */
    public static Revocation ofDevices(Fields settings, InstantSource clock) {
        return new Revocation(settings, OnFailure.ALLOW, List.of(), () -> false, clock);
    }

    /** For a tool that has to work without a network. */
    public static Revocation offline() {
        return new Revocation(
                Fields.of(Item.Members.NONE.with("fetch", Item.of(false))), () -> false, InstantSource.system());
    }

    /** The fetcher for any other URL that an owner supplies, so that the same address check applies to all of them. */
    public Fetcher ownersFetcher() {
        return ownersFetcher;
    }

    /** For an IDevID's path. Throws a {@link VerificationException} if revoked, an {@link UnavailableException} if unknown. */
    public void requireGoodDevice(VerifiedPath path) {
        check(path, forDevices, MANUFACTURER);
    }

    /**
     * As {@link #requireGoodDevice}, for an owner's certificate path. Owners choose their own URLs, so these may not
     * lead into the server's own network, and their cost and results affect no device and no other owner.
     *
     * @param owner the owner of the path's trust anchor. The name must come from the inventory, and never from a
     *     request
     */
    public void requireGoodOwner(String owner, VerifiedPath path) {
        check(path, forOwners, owner);
    }

    private void check(VerifiedPath path, UrlSources urls, String owner) {
        List<Cert> chain = path.isAnchored() ? path.certificates() : List.of();
        // Start at the top, so that no URL in a certificate from a revoked CA is contacted.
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
