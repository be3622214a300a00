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

    /** Browsers share cookies between a host's ports, so the server's kind is part of the name. */
    Cookie(String server, String purpose, Duration lifetime) {
        name = "__Host-" + server + "-" + purpose;
        this.lifetime = lifetime;
    }

    Optional<String> in(Incoming request) {
        return Stream.of(request.header("Cookie").split("[;,] *", -1))
                .filter(pair -> pair.startsWith(name + "="))
                .map(pair -> pair.substring(name.length() + 1))
                .filter(value -> value.matches("[\\w-]{1,2000}"))
                .findFirst();
    }

    /** The value is base64url. */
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
                        name + "=" + value + "; Max-Age=" + age.toSeconds()
                                + "; Path=/; Secure; HttpOnly; SameSite=Strict")
                .build();
    }
}
