package org.vouchsafe.registrar;

import java.net.http.HttpRequest;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import javax.net.ssl.SSLContext;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Tls;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.internal.Threads;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.voucher.Artifact;

/** Sends a registrar whatever a test likes, below {@code /.well-known/} unless the path starts with a slash. */
public final class Client {
    private final Site site;
    private final WebClient web;

    private Client(Site site, Supplier<SSLContext> tls, int maxBytes) {
        this.site = site;
        web = new WebClient(tls, Duration.ofMinutes(1), maxBytes);
    }

    public static Client anonymous(Site site) {
        return new Client(site, () -> Tls.trusting(List.of(site.anchor()), Optional.empty()), Artifact.MAX_BYTES);
    }

    public static Client as(Credential own, Site site) {
        return as(own, site, Artifact.MAX_BYTES);
    }

    public static Client as(Credential own, Site site, int maxBytes) {
        return new Client(site, () -> Tls.provisional(own), maxBytes);
    }

    public WebClient.Reply get(String path) {
        return Threads.await(web.send(to(path)));
    }

    /** The headers are names and values in turn. */
    public WebClient.Reply post(String path, String type, Bytes body, String... headers) {
        HttpRequest.Builder request =
                to(path).header("Content-Type", type).POST(HttpRequest.BodyPublishers.ofByteArray(body.toArray()));
        return Threads.await(web.send(headers.length == 0 ? request : request.headers(headers)));
    }

    public WebClient.Reply report(String operation, String json) {
        return post("brski/" + operation, "application/json", Bytes.utf8(json));
    }

    public WebClient.Reply est(String operation, Bytes csr) {
        return post("est/" + operation, "application/pkcs10", Bytes.utf8(csr.base64()));
    }

    private HttpRequest.Builder to(String path) {
        return HttpRequest.newBuilder(site.url().resolve(path.startsWith("/") ? path : "/.well-known/" + path));
    }
}
