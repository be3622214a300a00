package org.vouchsafe.registrar.status;

import java.net.URI;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.vouchsafe.registrar.ca.CaSet;
import org.vouchsafe.server.http.Endpoint;
import org.vouchsafe.server.http.HttpsServer;
import org.vouchsafe.server.http.Routes;
import org.vouchsafe.server.node.Node;
import org.vouchsafe.server.settings.Fields;

/**
 * The listener for CRLs and OCSP. It uses plain HTTP, because a client would need this same service to validate its TLS
 * certificate.
 */
public final class StatusListener {
    private static final String SETTING = "status-listen";
    private static final int DEFAULT_PORT = 8080;

    private final Endpoint endpoint;
    private final Supplier<CaSet> cas;

    private StatusListener(Endpoint endpoint, Supplier<CaSet> cas) {
        this.endpoint = endpoint;
        this.cas = cas;
    }

    /** Empty unless the settings ask for one. The CAs are those whose keys the registrar holds. */
    public static Optional<StatusListener> read(Fields settings, Optional<Supplier<CaSet>> cas) {
        Fields section = settings.section(SETTING);
        if (!settings.has(SETTING)) {
            return Optional.empty();
        }
        return Optional.of(new StatusListener(
                new Endpoint(section.text("host", Endpoint.LOOPBACK), section.number("port", 0, 65_535, DEFAULT_PORT)),
                cas.orElseThrow(() -> settings.fault(
                        SETTING,
                        "cannot be used with ca.upstream: the registrar has no CA key to sign CRLs or OCSP responses with."
                                + " Remove it, and use those of the upstream CA"))));
    }

    /** Starts serving until the node's data directory is closed, and returns the address. */
    public URI listen(Node node, Crls crls) {
        StatusRoutes routes = new StatusRoutes(cas, crls, new OcspResponder(cas, node.database(), node.clock()));
        HttpsServer server =
                HttpsServer.withoutTls(endpoint, SETTING, new Routes(List.of(routes)), node.limits(), node.metrics());
        node.home().onClose(server::close);
        return URI.create("http://" + server.endpoint());
    }
}
