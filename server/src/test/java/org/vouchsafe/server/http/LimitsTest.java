package org.vouchsafe.server.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import java.net.InetAddress;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.settings.Fields;

@DisplayName("Limits for each client")
class LimitsTest {
    private final AtomicLong nanos = new AtomicLong();
    private final RateLimit rate = new RateLimit(0.5, 2, nanos::get);

    @Test
    @DisplayName("RFC 6585 section 4: after its burst a client gets 429, and is served again after Retry-After")
    void burst() {
        rate.take(address("192.0.2.1"));
        rate.take(address("192.0.2.1"));
        HttpError refusal = catchThrowableOfType(HttpError.class, () -> rate.take(address("192.0.2.1")));
        assertThat(refusal.status()).isEqualTo(429);
        rate.take(address("192.0.2.2"));
        nanos.addAndGet(
                TimeUnit.SECONDS.toNanos(Long.parseLong(refusal.headers().get("Retry-After"))));
        rate.take(address("192.0.2.1"));
        assertThatThrownBy(() -> rate.take(address("192.0.2.1"))).isInstanceOf(HttpError.class);
    }

    @Test
    @DisplayName("an IPv6 /64 is one client")
    void prefix() {
        rate.take(address("2001:db8::1"));
        rate.take(address("2001:db8::2"));
        rate.take(address("2001:db8:0:1::1"));
        assertThatThrownBy(() -> rate.take(address("2001:db8::3"))).isInstanceOf(HttpError.class);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "192.0.2.1|198.51.100.7|192.0.2.1",
                "127.0.0.1|198.51.100.7|127.0.0.1",
                "10.0.0.1|198.51.100.7|198.51.100.7",
                "10.0.0.1|127.0.0.1, 198.51.100.7|198.51.100.7",
                "10.0.0.1|192.0.2.9, 198.51.100.7, 10.0.0.2|198.51.100.7",
                "10.0.0.1|198.51.100.7, localhost|10.0.0.1",
                "10.0.0.1|2001:db8::1|2001:db8::1"
            })
    @DisplayName("X-Forwarded-For is believed only as far as trusted proxies wrote it")
    void forwarded(String peer, String header, String client) {
        Limits limits = Limits.read(
                Fields.of(new JsonBuilder().put("trusted-proxies", "10.0.0.0/8").item()));
        assertThat(limits.clientBehind(address(peer), List.of(header))).isEqualTo(address(client));
        assertThat(Limits.defaults().clientBehind(address(peer), List.of(header)))
                .isEqualTo(address(peer));
    }

    private static InetAddress address(String text) {
        return Networks.address(text).orElseThrow();
    }
}
