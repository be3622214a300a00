package org.vouchsafe.server.revocation;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.ProxySelector;
import java.net.URI;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import javax.net.ssl.SSLContext;
import org.apache.hc.client5.http.DnsResolver;
import org.apache.hc.client5.http.SystemDefaultDnsResolver;
import org.apache.hc.client5.http.classic.methods.HttpUriRequestBase;
import org.apache.hc.client5.http.config.ConnectionConfig;
import org.apache.hc.client5.http.config.RequestConfig;
import org.apache.hc.client5.http.impl.classic.CloseableHttpClient;
import org.apache.hc.client5.http.impl.classic.HttpClients;
import org.apache.hc.client5.http.impl.io.ManagedHttpClientConnectionFactory;
import org.apache.hc.client5.http.impl.io.PoolingHttpClientConnectionManagerBuilder;
import org.apache.hc.client5.http.impl.routing.DefaultProxyRoutePlanner;
import org.apache.hc.client5.http.impl.routing.DefaultRoutePlanner;
import org.apache.hc.client5.http.io.HttpClientConnectionManager;
import org.apache.hc.client5.http.ssl.DefaultClientTlsStrategy;
import org.apache.hc.client5.http.ssl.HostnameVerificationPolicy;
import org.apache.hc.core5.http.ClassicHttpResponse;
import org.apache.hc.core5.http.ContentType;
import org.apache.hc.core5.http.HttpEntity;
import org.apache.hc.core5.http.HttpHost;
import org.apache.hc.core5.http.config.Http1Config;
import org.apache.hc.core5.http.io.entity.ByteArrayEntity;
import org.apache.hc.core5.util.Timeout;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;

/**
 * One request on a connection of its own, with no redirect, retry or compression. Only this class knows Apache
 * HttpClient, which therefore is not loaded before the first fetch.
 */
final class Download {
    static final int MAX_BYTES = 8 << 20;

    /** The library's default is no limit on either. */
    private static final Http1Config HEAD_LIMITS =
            Http1Config.custom().setMaxLineLength(8192).setMaxHeaderCount(100).build();

    private final URI url;
    private final Timeout timeout;
    private final HttpUriRequestBase request;
    private final boolean wantsBody;

    /** The timeout applies to each wait on the socket. Use {@link #cancel} to enforce an overall deadline. */
    Download(URI url, Optional<Bytes> ocspRequest, Duration timeout) {
        this(url, ocspRequest.isPresent() ? "POST" : "GET", true, timeout);
        ocspRequest.ifPresent(der -> send(der, "application/ocsp-request"));
    }

    private Download(URI url, String method, boolean wantsBody, Duration timeout) {
        this.url = url;
        this.wantsBody = wantsBody;
        this.timeout = Timeout.of(timeout);
        request = new HttpUriRequestBase(method, url);
        request.setHeader("Connection", "close");
        // Otherwise a plain GET offers an upgrade to TLS, which some proxies refuse.
        request.setConfig(
                RequestConfig.custom().setProtocolUpgradeEnabled(false).build());
    }

    /** A post of JSON. Any 2xx will do, and what comes with it is not read. */
    static Download posting(URI url, Bytes json, Map<String, String> headers, Duration timeout) {
        Download post = new Download(url, "POST", false, timeout);
        headers.forEach(post.request::setHeader);
        post.send(json, "application/json");
        return post;
    }

    /**
     * Connects to exactly this address, because a second DNS lookup could return a different one. The URL's host is
     * still sent in the Host header, and must match the TLS certificate. If the JVM is configured with a proxy, the
     * connection goes to the proxy instead.
     */
    Bytes from(InetAddress address, SSLContext tls) throws IOException {
        Optional<HttpHost> proxy = proxy();
        DnsResolver resolver = proxy.isPresent() ? SystemDefaultDnsResolver.INSTANCE : new Pinned(address);
        try (CloseableHttpClient client = HttpClients.custom()
                .setConnectionManager(connections(resolver, tls))
                .setRoutePlanner(
                        proxy.isPresent() ? new DefaultProxyRoutePlanner(proxy.get()) : new DefaultRoutePlanner(null))
                .setUserAgent("Vouchsafe")
                .disableRedirectHandling()
                .disableAutomaticRetries()
                .disableContentCompression()
                .disableCookieManagement()
                .build()) {
            return wantsBody
                    ? client.execute(request, this::body)
                    : acknowledgment(client.executeOpen(null, request, null));
        }
    }

    /** Cuts the connection, or keeps it from being made. Any thread may call this. */
    void cancel() {
        request.cancel();
    }

    private void send(Bytes body, String mediaType) {
        request.setEntity(new ByteArrayEntity(body.toArray(), ContentType.create(mediaType)));
    }

    private Bytes acknowledgment(ClassicHttpResponse response) {
        if (response.getCode() / 100 != 2) {
            throw refusal("responded with status " + response.getCode());
        }
        cancel();
        return Bytes.EMPTY;
    }

    private HttpClientConnectionManager connections(DnsResolver resolver, SSLContext tls) {
        return PoolingHttpClientConnectionManagerBuilder.create()
                .setDnsResolver(resolver)
                .setTlsSocketStrategy(new DefaultClientTlsStrategy(tls, HostnameVerificationPolicy.BUILTIN, null))
                .setConnectionFactory(ManagedHttpClientConnectionFactory.builder()
                        .http1Config(HEAD_LIMITS)
                        .build())
                .setDefaultConnectionConfig(ConnectionConfig.custom()
                        .setConnectTimeout(timeout)
                        .setSocketTimeout(timeout)
                        .build())
                .build();
    }

    private Optional<HttpHost> proxy() {
        Proxy first = ProxySelector.getDefault().select(url).get(0);
        return first.type() == Proxy.Type.HTTP && first.address() instanceof InetSocketAddress address
                ? Optional.of(new HttpHost(address.getHostString(), address.getPort()))
                : Optional.empty();
    }

    private Bytes body(ClassicHttpResponse response) throws IOException {
        HttpEntity entity = response.getEntity();
        if (response.getCode() != 200 || entity == null) {
            throw refusal("responded with status " + response.getCode());
        }
        byte[] body = entity.getContent().readNBytes(MAX_BYTES + 1);
        if (body.length > MAX_BYTES) {
            throw refusal("responded with more than " + (MAX_BYTES >> 20) + " MiB");
        }
        return Bytes.of(body);
    }

    /** Cancels the request, because closing the response would first read it to the end. */
    private MalformedException refusal(String what) {
        cancel();
        return new MalformedException(SafeText.quoted(url.toString()) + " " + what);
    }

    private record Pinned(InetAddress address) implements DnsResolver {
        @Override
        public InetAddress[] resolve(String host) {
            return new InetAddress[] {address};
        }

        @Override
        public String resolveCanonicalHostname(String host) {
            return host;
        }
    }
}
