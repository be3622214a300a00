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

/** Where a server listens: in one place, or with a second, private one for staff. */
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
            throw settings.section("listen")
                    .fault("owners", "owners can be kept off this listener only if there is an admin-listen");
        }
        mainProxies = proxies(settings.section("listen"));
        adminProxies = proxies(settings.section("admin-listen"));
        if (admin.isEmpty() && !adminProxies.isEmpty()) {
            throw settings.section("admin-listen")
                    .fault(PROXY_PROTOCOL, "there is no such listener until its host or port is set");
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

    /** The public routes are made only if they have a listener to themselves. */
    void start(Supplier<Routes> publicRoutes, Routes adminRoutes, boolean passesTlsThrough, Opener opener) {
        open.add(opener.open(
                main, new Proxying(mainProxies, passesTlsThrough), areTwo() ? publicRoutes.get() : adminRoutes));
        admin.ifPresent(own -> open.add(opener.open(own, new Proxying(adminProxies, false), adminRoutes)));
    }

    /** With the port that it really got, once it listens. */
    Endpoint main() {
        return open.isEmpty() ? main : open.get(0).endpoint();
    }

    Endpoint admin() {
        return open.get(open.size() - 1).endpoint();
    }

    /** As clients know it. A single listener goes by its public name, unless it is given another. */
    URI adminUrl(Cert tls) {
        return adminUrl.or(() -> areTwo() ? Optional.empty() : publicUrl).orElseGet(() -> urlOf(admin(), tls));
    }

    URI publicUrl(Cert tls) {
        return publicUrl.orElseGet(() -> urlOf(main(), tls));
    }

    int openConnections() {
        return open.stream().mapToInt(HttpsServer::openConnections).sum();
    }

    /** A listener on every address goes by the first name in its certificate. */
    private static URI urlOf(Endpoint listener, Cert tls) {
        return listener.isEverywhere() && !tls.hosts().isEmpty()
                ? new Endpoint(tls.hosts().get(0), listener.port()).uri()
                : listener.uri();
    }

    private static Networks proxies(Fields section) {
        List<String> listed = section.list(PROXY_PROTOCOL);
        return section.about(PROXY_PROTOCOL, () -> Networks.parse(listed));
    }

    /** The commands reach the admin API from the address that they call, and send no PROXY header. */
    private void requireLocalAccess(Fields section, Endpoint api) {
        String host = api.isEverywhere() || api.host().equals("localhost") ? Endpoint.LOOPBACK : api.host();
        if (Networks.address(host)
                .filter((areTwo() ? adminProxies : mainProxies)::has)
                .isPresent()) {
            throw section.fault(
                    PROXY_PROTOCOL,
                    "it lists " + host + ", from which the masa commands call the admin API. Give that API a listener"
                            + " without this setting (admin-listen), or have the proxy connect from another address");
        }
    }

    private static Endpoint endpoint(Fields section, int defaultPort) {
        return new Endpoint(section.text("host", Endpoint.LOOPBACK), section.number("port", 0, 65_535, defaultPort));
    }
}
