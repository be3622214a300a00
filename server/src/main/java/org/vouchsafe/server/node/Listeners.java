package org.vouchsafe.server.node;

import java.net.URI;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.server.ServeOptions;
import org.vouchsafe.server.http.Endpoint;
import org.vouchsafe.server.http.HttpsServer;
import org.vouchsafe.server.http.Networks;
import org.vouchsafe.server.http.Proxying;
import org.vouchsafe.server.http.Routes;
import org.vouchsafe.server.settings.Fields;

/** A server's listeners: either one, or a public one plus a private one for staff. */
final class Listeners {
    private static final String PROXY_PROTOCOL = "proxy-protocol";

    private final Endpoint main;
    private final Optional<Endpoint> admin;
    private final Networks mainProxies;
    private final Networks adminProxies;
    private final Optional<URI> adminUrl;
    private final Optional<URI> publicUrl;
    private final boolean admitsOwners;
    private final List<HttpsServer> open = new CopyOnWriteArrayList<>();

    Listeners(Fields settings, ServeOptions options, int defaultPort, boolean hasOwners) {
        main = endpoint(
                settings.section("listen")
                        .overridden("host", options.host())
                        .overridden("port", options.port().map(String::valueOf)),
                defaultPort);
        admin = Optional.of(settings.section("admin-listen"))
                .filter(section -> section.has("host") || section.has("port"))
                .map(section -> endpoint(section, defaultPort + 1));
        adminUrl = settings.parsed("admin-url", Values::httpsUrl);
        publicUrl = hasOwners ? settings.parsed("public-url", Values::httpsUrl) : Optional.empty();
        admitsOwners = hasOwners && settings.section("listen").flag("owners", true);
        if (hasOwners && !admitsOwners && admin.isEmpty()) {
            throw settings.section("listen").fault("owners", "can be false only if admin-listen is configured");
        }
        mainProxies = proxies(settings.section("listen"));
        adminProxies = proxies(settings.section("admin-listen"));
        if (admin.isEmpty() && !adminProxies.isEmpty()) {
            throw settings.section("admin-listen")
                    .fault(PROXY_PROTOCOL, "cannot be used until the host or port of admin-listen is set");
        }
        requireLocalAccess(settings.section(areTwo() ? "admin-listen" : "listen"), admin.orElse(main));
    }

    /** Opens one listener. */
    interface Opener {
        HttpsServer open(Endpoint where, Proxying proxying, Routes routes);
    }

    boolean usesProxyProtocol() {
        return !mainProxies.isEmpty() || !adminProxies.isEmpty();
    }

    boolean areTwo() {
        return admin.isPresent();
    }

    /** Whether the first of two listeners has an API and a console for owners. */
    boolean hasPortal() {
        return areTwo() && admitsOwners;
    }

    /** The public endpoints are created only if they have their own listener. */
    void start(Supplier<Routes> publicRoutes, Routes adminRoutes, boolean passesTlsThrough, Opener opener) {
        open.add(opener.open(
                main, new Proxying(mainProxies, passesTlsThrough), areTwo() ? publicRoutes.get() : adminRoutes));
        admin.ifPresent(own -> open.add(opener.open(own, new Proxying(adminProxies, false), adminRoutes)));
    }

    /** The main listener's address. Once it is listening, this has the actual port. */
    Endpoint main() {
        return open.isEmpty() ? main : open.get(0).endpoint();
    }

    Endpoint admin() {
        return open.get(open.size() - 1).endpoint();
    }

    /** The admin URL as clients see it. A single listener uses {@code public-url}, unless {@code admin-url} is set. */
    URI adminUrl(Cert tls) {
        return adminUrl.or(() -> areTwo() ? Optional.empty() : publicUrl).orElseGet(() -> urlOf(admin(), tls));
    }

    /** Whether the settings give the main listener a name by which other machines reach it. */
    boolean hasPublicName() {
        return publicUrl.filter(url -> !Networks.isLoopback(url.getHost())).isPresent();
    }

    URI publicUrl(Cert tls) {
        return publicUrl.orElseGet(() -> urlOf(main(), tls));
    }

    int openConnections() {
        return open.stream().mapToInt(HttpsServer::openConnections).sum();
    }

    /** A listener on the wildcard address uses the first host name in its certificate. */
    private static URI urlOf(Endpoint listener, Cert tls) {
        return listener.isEverywhere() && !tls.hosts().isEmpty()
                ? new Endpoint(tls.hosts().get(0), listener.port()).uri()
                : listener.uri();
    }

    private static Networks proxies(Fields section) {
        List<String> listed = section.list(PROXY_PROTOCOL);
        return section.about(PROXY_PROTOCOL, () -> Networks.parse(listed));
    }

    /** Local commands connect to the admin API from the same address that it listens on, and send no PROXY header. */
    private void requireLocalAccess(Fields section, Endpoint api) {
        String host = api.isEverywhere() || api.host().equals("localhost") ? Endpoint.LOOPBACK : api.host();
        if (Networks.address(host)
                .filter((areTwo() ? adminProxies : mainProxies)::has)
                .isPresent()) {
            throw section.fault(
                    PROXY_PROTOCOL,
                    "the list includes " + host + ", the address from which the masa commands call the admin API."
                            + " Serve that API on a listener without this setting"
                            + " (admin-listen), or have the proxy connect from another address");
        }
    }

    private static Endpoint endpoint(Fields section, int defaultPort) {
        return new Endpoint(section.text("host", Endpoint.LOOPBACK), section.number("port", 0, 65_535, defaultPort));
    }
}
