package org.vouchsafe.server.node;

import java.net.URI;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.server.ServeOptions;
import org.vouchsafe.server.http.Endpoint;
import org.vouchsafe.server.http.HttpsServer;
import org.vouchsafe.server.http.Routes;
import org.vouchsafe.server.settings.Fields;

/** Where a server listens: in one place, or with a second for all that takes a token. */
final class Listeners {
    private final Endpoint main;
    private final Optional<Endpoint> admin;
    private final Optional<URI> adminUrl;
    private final List<HttpsServer> open = new CopyOnWriteArrayList<>();

    Listeners(Fields settings, ServeOptions options, int defaultPort) {
        main = endpoint(
                settings.section("listen")
                        .overridden("host", options.host())
                        .overridden("port", options.port().map(String::valueOf)),
                defaultPort);
        admin = Optional.of(settings.section("admin-listen"))
                .filter(section -> section.has("host") || section.has("port"))
                .map(section -> endpoint(section, defaultPort + 1));
        adminUrl = settings.parsed("admin-url", Values::httpsUrl);
    }

    boolean areTwo() {
        return admin.isPresent();
    }

    /** The public routes are made only if they have a listener to themselves. */
    void start(Supplier<Routes> publicRoutes, Routes adminRoutes, BiFunction<Endpoint, Routes, HttpsServer> opener) {
        open.add(opener.apply(main, areTwo() ? publicRoutes.get() : adminRoutes));
        admin.ifPresent(own -> open.add(opener.apply(own, adminRoutes)));
    }

    /** With the port that it really got, once it listens. */
    Endpoint main() {
        return open.isEmpty() ? main : open.get(0).endpoint();
    }

    Endpoint admin() {
        return open.get(open.size() - 1).endpoint();
    }

    /** As clients know it. A listener on every address goes by the first name in its certificate. */
    URI adminUrl(Cert tls) {
        return adminUrl.orElseGet(() -> admin().isEverywhere() && !tls.hosts().isEmpty()
                ? new Endpoint(tls.hosts().get(0), admin().port()).uri()
                : admin().uri());
    }

    int openConnections() {
        return open.stream().mapToInt(HttpsServer::openConnections).sum();
    }

    private static Endpoint endpoint(Fields section, int defaultPort) {
        return new Endpoint(section.text("host", Endpoint.LOOPBACK), section.number("port", 0, 65_535, defaultPort));
    }
}
