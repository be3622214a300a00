package org.vouchsafe.masa.audit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import java.time.Instant;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.voucher.Assertion;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.message.AuditLog;

@DisplayName("RFC 8995 section 5.8.1: a long log is truncated, and says so")
class LogDigestTest {
    private final LogDigest digest = new LogDigest();
    private long seconds;

    @Test
    @DisplayName("a short log is given whole, duplicates and all")
    void whole() {
        add("a", true, LogDigest.WHOLE_UP_TO);
        assertThat(digest.log().events()).hasSize(LogDigest.WHOLE_UP_TO).allMatch(event -> event.truncated() == 0);
        assertThat(digest.log().truncation()).isEqualTo(AuditLog.Truncation.NONE);
    }

    @Test
    @DisplayName("each domain keeps its newest nonced and newest nonceless event, and the rest are counted")
    void duplicates() {
        add("early", true, 1);
        add("a", false, 3);
        add("a", true, 300);
        assertThat(digest.log().events())
                .extracting(
                        event -> event.date().getEpochSecond(),
                        event -> event.nonce().isPresent(),
                        AuditLog.Event::truncated)
                .containsExactly(tuple(1L, true, 0L), tuple(4L, false, 2L), tuple(304L, true, 299L));
        assertThat(digest.log().truncation()).isEqualTo(new AuditLog.Truncation(299, 2, 0));
    }

    @Test
    @DisplayName("a flood of domains is declared as arbitrary truncation, and pushes out no nonceless event")
    void flood() {
        add("holder", false, 1);
        IntStream.range(0, LogDigest.MAX_EVENTS + 9).forEach(i -> add("flood " + i, true, 1));
        assertThat(digest.log().events()).hasSize(LogDigest.MAX_EVENTS);
        assertThat(digest.log().events().get(0).domainId()).contains(Bytes.utf8("holder"));
        assertThat(digest.log().truncation()).isEqualTo(new AuditLog.Truncation(0, 0, 10));
    }

    private void add(String domain, boolean nonced, int times) {
        for (int i = 0; i < times; i++) {
            digest.add(new VoucherEntry(
                    Instant.ofEpochSecond(++seconds),
                    new DeviceId("SN", "default", DeviceId.ANY_ISSUER),
                    Optional.empty(),
                    Optional.empty(),
                    0,
                    Assertion.LOGGED,
                    Format.CMS,
                    Optional.of("AAAAAAAAAAA=").filter(nonce -> nonced),
                    Optional.empty(),
                    new VoucherEntry.Domain(Bytes.utf8(domain), Bytes.utf8(domain), Bytes.utf8(domain)),
                    new VoucherEntry.Requester("registrar", Optional.empty(), Optional.empty())));
        }
    }
}
