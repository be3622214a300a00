package org.vouchsafe.registrar.upstream;

import static java.util.Objects.requireNonNull;

import java.time.InstantSource;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.PathBuilder;
import org.vouchsafe.crypto.internal.Threads;
import org.vouchsafe.registrar.ca.CertificateRequest;
import org.vouchsafe.registrar.ca.CertificateTemplate;
import org.vouchsafe.registrar.ca.Issuer;
import org.vouchsafe.registrar.manufacturer.PledgeRejectedException;
import org.vouchsafe.registrar.manufacturer.PledgeRejectedException.Kind;
import org.vouchsafe.registrar.pledges.LockedWrites;
import org.vouchsafe.registrar.pledges.RevocationQueue;
import org.vouchsafe.server.node.Node;

/** An external CA. While it is unreachable, devices have to wait, because the registrar has no CA key of its own. */
public final class UpstreamCa implements Issuer {
    private static final int CALLS = 16;
    private static final int QUEUED = 256;

    private final UpstreamSettings settings;
    private final List<Cert> chain;
    private final InstantSource clock;
    private final ExecutorService calls = Threads.pool("upstream", CALLS, QUEUED);
    private volatile @Nullable Connected connected;

    public UpstreamCa(UpstreamSettings settings, InstantSource clock) {
        this.settings = settings;
        this.clock = clock;
        chain = PathBuilder.ignoringTime(List.of())
                .asFarAsCarried(settings.cas().get(0), settings.cas())
                .certificates();
    }

    private record Connected(CaClient client, UpstreamWatch watch, RevocationRelay relay) {}

    /**
     * Call this before the first request. It is separate from the constructor because the settings are read before the
     * database is open.
     */
    public void attach(Node node, LockedWrites writes) {
        Supplier<Credential> own = settings.client().orElse(node::tls);
        CaConnection connection = new CaConnection(settings, own);
        DeferredRequests deferred = new DeferredRequests(node.database(), clock);
        CaClient client = settings.protocol() == UpstreamSettings.Protocol.EST
                ? new EstClient(settings.url(), connection, deferred)
                : new CmpClient(settings, connection, deferred, own, clock);
        RevocationQueue queue = new RevocationQueue(node.database(), writes, clock);
        UpstreamWatch watch = new UpstreamWatch(node.incidents(), connection, queue::size);
        connected = new Connected(client, watch, new RevocationRelay(queue, client, settings.cas(), watch));
        node.home().onClose(() -> Threads.finish(calls));
    }

    /** Forwards the revocations that are due to the CA. */
    public void passOnRevocations() {
        requireNonNull(connected).relay.passOn();
    }

    @Override
    public List<Cert> chain() {
        return chain;
    }

    @Override
    public List<Cert> issuingCas() {
        return settings.cas().stream().filter(ca -> chain.indexOf(ca) <= 0).toList();
    }

    @Override
    public List<Cert> caCertificates() {
        return Stream.concat(chain.stream(), settings.cas().stream()).distinct().toList();
    }

    @Override
    public CompletableFuture<Result> issue(CertificateTemplate template, CertificateRequest request) {
        long queuedAt = System.nanoTime();
        try {
            return CompletableFuture.supplyAsync(
                    () -> {
                        // If the request was queued behind calls that timed out, the device has probably given up, and
                        // its certificate would be lost.
                        if (System.nanoTime() - queuedAt > settings.timeout().toNanos()) {
                            throw overloaded();
                        }
                        return obtain(template, request);
                    },
                    calls);
        } catch (RejectedExecutionException full) {
            return CompletableFuture.failedFuture(overloaded());
        }
    }

    private Result obtain(CertificateTemplate template, CertificateRequest request) {
        Connected ca = requireNonNull(connected);
        try {
            Result result = ca.client.certify(
                    template, request, new CertificateCheck(template, request.key(), settings.cas(), clock));
            ca.watch.answered();
            return result;
        } catch (UpstreamException e) {
            ca.watch.failed(e, template.names().stream().findFirst());
            throw new PledgeRejectedException(
                    switch (e.outcome()) {
                        case UNAVAILABLE, WAITING -> Kind.PENDING;
                        case REFUSED -> Kind.FORBIDDEN;
                        case FAULTY -> Kind.CA_FAILED;
                    },
                    e.reason());
        }
    }

    private static PledgeRejectedException overloaded() {
        return new PledgeRejectedException(Kind.PENDING, "too many requests are waiting for the upstream CA");
    }
}
