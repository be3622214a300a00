package org.vouchsafe.server.console;

import jakarta.ws.rs.core.Response;
import java.time.Duration;
import java.util.Optional;
import java.util.stream.Stream;
import org.vouchsafe.server.http.Incoming;

/** One of the console's cookies. The prefix makes a browser refuse it from any other host, and over plain HTTP. */
final class Cookie {
    private final String name;
    private final Duration lifetime;
    private final String sameSite;

    /** Browsers share cookies between a host's ports, so the server's kind is part of the name. */
    private Cookie(String server, String purpose, Duration lifetime, String sameSite) {
        name = "__Host-" + server + "-" + purpose;
        this.lifetime = lifetime;
        this.sameSite = sameSite;
    }

    /** A SameSite=Strict cookie, which a browser sends only from our own pages. */
    static Cookie strict(String server, String purpose, Duration lifetime) {
        return new Cookie(server, purpose, lifetime, "Strict");
    }

    /** A SameSite=Lax cookie, which a browser also sends when another site links or redirects here. */
    static Cookie lax(String server, String purpose, Duration lifetime) {
        return new Cookie(server, purpose, lifetime, "Lax");
    }

    Optional<String> in(Incoming request) {
        return Stream.of(request.header("Cookie").split("[;,] *", -1))
                .filter(pair -> pair.startsWith(name + "="))
                .map(pair -> pair.substring(name.length() + 1))
                .filter(value -> value.matches("[\\w.-]{1,2000}"))
                .findFirst();
    }

    /** The value is base64url, in parts with dots between them. */
    Response set(Response reply, String value) {
        return with(reply, value, lifetime);
    }

    Response clear(Response reply) {
        return with(reply, "", Duration.ZERO);
    }

    private Response with(Response reply, String value, Duration age) {
        return Response.fromResponse(reply)
                .header(
                        "Set-Cookie",
                        name + "=" + value + "; Max-Age=" + age.toSeconds() + "; Path=/; Secure; HttpOnly; SameSite="
                                + sameSite)
                .build();
    }
}
