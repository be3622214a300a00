package org.vouchsafe.masa.console;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.masa.BackOffice;

/** Each visitor comes from an address of its own, so that one test's sign-ins do not count against another's. */
abstract class WithConsole extends BackOffice {
    private final AtomicInteger visitors = new AtomicInteger();

    @Override
    protected String settings() {
        return "trusted-proxies: [127.0.0.1]";
    }

    Surfer stranger() {
        Surfer surfer = new Surfer(masa);
        surfer.headers.put("X-Forwarded-For", "192.0.2." + visitors.incrementAndGet());
        return surfer;
    }

    Surfer visitor(String role) {
        return stranger().signedIn(token("role", role));
    }

    Surfer ownerNamed(String owner) {
        return stranger().signedIn(token("role", "owner", "owner", owner));
    }

    static String locationOf(WebClient.Reply reply) {
        assertThat(reply.status()).as(reply.body().text()).isEqualTo(303);
        return reply.headers().firstValue("Location").orElseThrow();
    }

    static void assertPage(WebClient.Reply reply, int status, String... words) {
        assertThat(reply.status()).as(reply.body().text()).isEqualTo(status);
        Stream.of(words).forEach(assertThat(reply.body().text())::contains);
    }
}
