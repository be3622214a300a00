package org.vouchsafe.server.http;

import java.net.InetAddress;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.server.settings.Fields;

/**
 * A listener's limits for clients, and the proxies that it trusts to report client addresses.
 *
 * @param exempt the clients that are exempt from the per-client rate and connection limits
 * @param slowClient the time allowed for a handshake and the request headers, and again for the body
 */
public record Limits(
        RateLimit rate,
        Networks exempt,
        Networks trustedProxies,
        int connectionsEach,
        int workers,
        int queue,
        Duration slowClient,
        boolean logsEveryRequest) {
    public static Limits defaults() {
        return read(Fields.of(Item.Members.NONE));
    }

    /** From the top of a server's settings. */
    public static Limits read(Fields settings) {
        Fields limits = settings.section("limits");
        List<String> exempt = limits.listOr("exempt", List.of("loopback"));
        List<String> proxies = settings.list("trusted-proxies");
        return new Limits(
                new RateLimit(
                        limits.number("requests-per-second", 1, 1_000_000, 1000),
                        limits.number("burst", 1, 10_000_000, 10_000),
                        System::nanoTime),
                limits.about("exempt", () -> Networks.parse(exempt)),
                settings.about("trusted-proxies", () -> Networks.parse(proxies)),
                limits.number("connections-per-client", 1, 1_000_000, 256),
                limits.number("workers", 1, 4096, 128),
                limits.number("queue", 1, 100_000, 512),
                limits.parsed("slow-client", Values::span, "15s"),
                settings.flag("log-every-request", false));
    }

    /** Anyone can write X-Forwarded-For, so it is read from the right, and only as far as trusted proxies wrote it. */
    InetAddress clientBehind(InetAddress peer, Iterable<String> forwardedFor) {
        InetAddress client = peer;
        if (trustedProxies.has(peer)) {
            String[] hops = String.join(",", forwardedFor).split(",", -1);
            for (int i = hops.length - 1; i >= 0 && trustedProxies.has(client); i--) {
                Optional<InetAddress> hop = Networks.address(hops[i].strip());
                if (hop.isEmpty()) {
                    break;
                }
                client = hop.get();
            }
        }
        return client;
    }
}
