package org.vouchsafe.server.revocation;

import java.net.InetAddress;
import java.net.URI;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Predicate;
import java.util.function.Supplier;
import javax.net.ssl.SSLContext;
import org.vouchsafe.crypto.Tls;
import org.vouchsafe.crypto.UnavailableException;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.crypto.internal.Threads;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.server.http.Networks;

/**
 * Makes requests to URLs that others have supplied, such as CRL distribution points and OCSP responders, if their
 * addresses are allowed.
 */
public final class Fetcher {
    private static final int MAX_THREADS = 512;

    /**
     * Private networks. The list includes the IPv6 ranges that embed an IPv4 address, and one public address that a
     * cloud provider uses internally.
     */
    private static final Networks PRIVATE = Networks.parse(List.of(
            "loopback",
            "0.0.0.0/8",
            "10.0.0.0/8",
            "100.64.0.0/10",
            "168.63.129.16",
            "172.16.0.0/12",
            "192.0.0.0/24",
            "192.168.0.0/16",
            "198.18.0.0/15",
            "240.0.0.0/4",
            "::/96",
            "64:ff9b::/96",
            "64:ff9b:1::/48",
            "2001::/32",
            "2002::/16",
            "fc00::/7",
            "fec0::/10"));

    private final Predicate<InetAddress> privateNetworks;
    private final Resolver resolver;
    private final Supplier<SSLContext> tls;
    private final Duration deadline;

    /** A DNS lookup cannot be interrupted, so a fetch runs on a thread that its caller can abandon. */
    private final ExecutorService threads = new ThreadPoolExecutor(
            0, MAX_THREADS, 1, TimeUnit.MINUTES, new SynchronousQueue<>(), Threads.named("revocation"));

    interface Resolver {
        InetAddress[] addressesOf(String host) throws UnknownHostException;
    }

    /** It may call the public Internet, and the private networks that are given. */
    Fetcher(Predicate<InetAddress> privateNetworks) {
        this(privateNetworks, InetAddress::getAllByName, () -> JvmTrust.TLS, Duration.ofSeconds(5));
    }

    /** The deadline is for all of a fetch, from the look-up of its name to its last byte. */
    Fetcher(Predicate<InetAddress> privateNetworks, Resolver resolver, Supplier<SSLContext> tls, Duration deadline) {
        this.privateNetworks = privateNetworks;
        this.resolver = resolver;
        this.tls = tls;
        this.deadline = deadline;
    }

    /** Throws a {@link MalformedException} that says why there is no answer. */
    Bytes fetch(String text, Optional<Bytes> ocspRequest) {
        URI url = Values.webUrl(text);
        return exchange(url, () -> new Download(url, ocspRequest, deadline));
    }

    /** Throws a {@link MalformedException} unless the answer is a 2xx. */
    public void post(URI url, Bytes json, Map<String, String> headers) {
        exchange(url, () -> Download.posting(url, json, headers, deadline));
    }

    /**
     * Throws a {@link MalformedException} if the URL would be refused, to report that early. Each request still checks
     * the address again.
     */
    public void requireCallable(URI url) {
        explaining(url, () -> inTime(() -> addressOf(url)));
    }

    private Bytes exchange(URI url, Supplier<Download> request) {
        return explaining(url, () -> {
            Download download = request.get();
            try {
                return inTime(() -> download.from(addressOf(url), tls.get()));
            } finally {
                download.cancel();
            }
        });
    }

    private interface Attempt<T> {
        T make() throws ExecutionException, InterruptedException, TimeoutException;
    }

    private static <T> T explaining(URI url, Attempt<T> attempt) {
        String text = url.toString();
        try {
            return attempt.make();
        } catch (TimeoutException e) {
            throw new MalformedException(SafeText.quoted(text) + " did not respond in time", e);
        } catch (ExecutionException | IllegalArgumentException e) {
            throw e.getCause() instanceof MalformedException refusal
                    ? refusal
                    : new MalformedException(SafeText.quoted(text) + " cannot be reached", e);
        } catch (RejectedExecutionException e) {
            throw new UnavailableException("too many requests are waiting for revocation status; try again later", e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new UnavailableException("the wait for revocation status was interrupted; try again later", e);
        }
    }

    /** Link-local addresses, where cloud metadata services hold credentials, are never allowed. */
    static boolean mayCall(InetAddress address, Predicate<InetAddress> privateNetworks) {
        if (address.isLinkLocalAddress() || address.isMulticastAddress() || address.isAnyLocalAddress()) {
            return false;
        }
        return privateNetworks.test(address) || !PRIVATE.has(address);
    }

    private <T> T inTime(Callable<T> work) throws ExecutionException, InterruptedException, TimeoutException {
        return threads.submit(work).get(deadline.toMillis(), TimeUnit.MILLISECONDS);
    }

    /**
     * An unknown host and a forbidden address get the same message, so that nobody can discover which internal host
     * names exist.
     */
    private InetAddress addressOf(URI url) {
        String fault = SafeText.quoted(url.toString())
                + " has an unknown host, or is in a network that this server is not allowed to contact";
        try {
            List<InetAddress> all = List.of(resolver.addressesOf(url.getHost()));
            if (!all.stream().allMatch(each -> mayCall(each, privateNetworks))) {
                throw new MalformedException(fault);
            }
            return all.get(0);
        } catch (UnknownHostException e) {
            throw new MalformedException(fault, e);
        }
    }

    /** The JVM's trust store is slow to load, so it is loaded on first use. */
    private static final class JvmTrust {
        static final SSLContext TLS = Tls.trusting(List.of(), Optional.empty());
    }
}
