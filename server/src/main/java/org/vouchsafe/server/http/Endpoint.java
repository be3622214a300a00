package org.vouchsafe.server.http;

import java.net.URI;

/** Where a server listens. Port 0 takes any free one. */
public record Endpoint(String host, int port) {
    public static final String LOOPBACK = "127.0.0.1";

    /** Whether the host is the wildcard address, in any spelling: 0.0.0.0, 0, ::, [::0] and so on. */
    public boolean isEverywhere() {
        return host.matches("(?i)\\[?([0:]+:ffff:)?[0.:]+]?");
    }

    /** The HTTPS address. */
    public URI uri() {
        return URI.create("https://" + this);
    }

    @Override
    public String toString() {
        return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
    }
}
