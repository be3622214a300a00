package org.vouchsafe.ovgs;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.List;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Crl;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.server.http.Endpoint;

/** A certificate under a tenant's anchor, whose CRL is served on loopback. An order waits while that is fetched. */
final class CrlSource implements AutoCloseable {
    final Cert certificate;
    private final HttpServer server = HttpServer.create(new InetSocketAddress(Endpoint.LOOPBACK, 0), 0);

    CrlSource(Tenant tenant, boolean revoked, Runnable whenFetched) throws IOException {
        Site site = tenant.site();
        certificate = site.certificate()
                .crl(URI.create("http://127.0.0.1:" + server.getAddress().getPort() + "/crl"))
                .issuedBy(tenant.anchor(), KeyType.P256)
                .certificate();
        List<Crl.Entry> entries = revoked ? List.of(new Crl.Entry(certificate.number(), site.inDays(0))) : List.of();
        byte[] crl = Crl.create(tenant.anchor(), entries, site.inDays(0), site.inDays(1))
                .toArray();
        server.createContext("/crl", exchange -> {
            whenFetched.run();
            exchange.sendResponseHeaders(200, crl.length);
            exchange.getResponseBody().write(crl);
            exchange.close();
        });
        server.start();
    }

    @Override
    public void close() {
        server.stop(0);
    }
}
