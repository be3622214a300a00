package org.vouchsafe.agent;

import java.io.IOException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import javax.jmdns.JmDNS;
import javax.jmdns.ServiceInfo;
import org.vouchsafe.crypto.UnavailableException;

/** Finds pledges by DNS-SD (BRSKI-PRM section 6.1.2). An instance's name is its serial number. */
public final class Browser {
    private static final String SERVICE = "_brski-pledge._tcp.local.";

    private Browser() {}

    /** Browses for the given duration on the link of the local address {@code own}. */
    public static List<Agent.Contact> find(InetAddress own, Duration time) {
        try (JmDNS dns = JmDNS.create(own, "agent")) {
            return Stream.of(dns.list(SERVICE, time.toMillis()))
                    .flatMap(service -> contact(service).stream())
                    .distinct()
                    .toList();
        } catch (IOException e) {
            throw new UnavailableException("cannot browse on " + own.getHostAddress() + ": " + e.getMessage(), e);
        }
    }

    private static String host(InetAddress address) {
        return address instanceof Inet6Address ? "[" + address.getHostAddress() + "]" : address.getHostAddress();
    }

    private static Optional<Agent.Contact> contact(ServiceInfo service) {
        return Stream.of(service.getInetAddresses())
                .findFirst()
                .map(address -> new Agent.Contact(
                        Optional.of(service.getName()),
                        URI.create("http://" + host(address) + ":" + service.getPort())));
    }
}
