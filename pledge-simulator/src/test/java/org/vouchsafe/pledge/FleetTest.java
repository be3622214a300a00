package org.vouchsafe.pledge;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.vouchsafe.testing.MockServer;
import org.vouchsafe.voucher.Format;

class FleetTest extends WithMockRegistrar {
    @Test
    void successesAreTimedAndFailuresAreCountedByCause() {
        List<Pledge> pledges = Stream.generate(() -> pledge().build()).limit(5).toList();
        List<String> unwanted =
                List.of(pledges.get(0).serialNumber(), pledges.get(3).serialNumber());
        server.on("requestvoucher", call -> {
            String serial = requestIn(call).data().serialNumber();
            return unwanted.contains(serial)
                    ? MockServer.text(403, serial + " is unwanted")
                    : maker.reply(voucherFor(call), Format.CMS);
        });
        AtomicInteger ended = new AtomicInteger();

        Fleet.Report report = Fleet.onboard(server.url(), pledges, 2, ended::incrementAndGet);

        assertThat(ended).hasValue(5);
        assertThat(report.latencies()).hasSize(3).isSorted();
        assertThat(report.failures().values()).containsExactly(2);
        assertThat(report.failures().keySet()).singleElement().asString().contains("<serial> is unwanted");
    }

    @Test
    void anEmptyFleetGivesAReportOfZeros() {
        Fleet.Report report = Fleet.onboard(server.url(), List.of(), 1, () -> {});

        assertThat(report.percentile(0.5)).isZero();
        assertThat(report.perSecond()).isZero();
        assertThat(report.failures()).isEmpty();
    }

    @Test
    void aConcurrencyBelowOneIsRefused() {
        assertThatThrownBy(() -> Fleet.onboard(server.url(), List.of(pledge().build()), 0, () -> {}))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining("concurrency has to be at least 1");
    }

    @Test
    void aPercentileIsOfAShareUpToOne() {
        Fleet.Report report = new Fleet.Report(
                Duration.ofSeconds(2),
                Stream.of(1, 2, 3, 4).map(Duration::ofSeconds).toList(),
                Map.of());

        assertThat(Stream.of(0.0, 0.5, 0.51, 1.0)
                        .map(share -> report.percentile(share).toSeconds()))
                .containsExactly(1L, 2L, 3L, 4L);
        assertThatThrownBy(() -> report.percentile(99))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining("at most 1");
    }
}
