package org.vouchsafe.server.http;

import java.net.URI;

/** Where a server listens. Port 0 takes any free one. */
public record Endpoint(String host, int port) {
    public static final String LOOPBACK = "127.0.0.1";

    public boolean isEverywhere() {
        return host.equals("0.0.0.0") || host.equals("::");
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
