package org.vouchsafe.router;

import static org.assertj.core.api.Assertions.assertThat;
import static org.vouchsafe.router.Configs.QINQ;
import static org.vouchsafe.router.Configs.file;
import static org.vouchsafe.router.Configs.port;

import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.testing.TestClock;

class LinkTest {
    private final TestClock clock = new TestClock();
    private final Router router = new Router(List.of("eth0"), clock);

    @Test
    void aChangeShowsOnlyOnceItHasOutlastedItsTimer() {
        configure("link-flap-suppression':{'down':100,'up':500}");

        router.setCarrier("eth0", false);
        assertThat(isUpAfter(99)).isTrue();
        assertThat(router.link("eth0").timerRunning()).isTrue();
        router.setCarrier("eth0", true);
        assertThat(isUpAfter(1000)).isTrue();

        router.setCarrier("eth0", false);
        assertThat(isUpAfter(100)).isFalse();
        assertThat(router.isUp("eth0.10")).isFalse();
        router.setCarrier("eth0", true);
        assertThat(isUpAfter(499)).isFalse();
        assertThat(isUpAfter(1)).isTrue();
        assertThat(router.link("eth0")).isEqualTo(new LinkState(true, 4, false, 0, Duration.ZERO));
    }

    @Test
    void aPenaltyOf2480Takes103SecondsToFallBelow750() {
        configure("dampening':{'half-life':60,'reuse':750,'suppress':2500}");
        flap(2);
        assertThat(router.isUp("eth0")).isTrue();
        flap(1);

        assertThat(isUpAfter(16_480)).isFalse();
        assertThat(router.link("eth0").penalty()).isEqualTo(2480);
        assertThat(router.link("eth0").suppressedFor().toSeconds()).isEqualTo(103);
        assertThat(isUpAfter(103_000)).isFalse();
        assertThat(isUpAfter(1000)).isTrue();
    }

    @Test
    void suppressionStartsAtTheThresholdAndEndsByItsLongestTime() {
        configure("dampening':{}");
        flap(2);
        assertThat(router.isUp("eth0")).isFalse();

        flap(50);

        assertThat(router.link("eth0").penalty()).isEqualTo(750 * 16);
        assertThat(isUpAfter(239_999)).isFalse();
        assertThat(isUpAfter(1)).isTrue();
    }

    @Test
    void aFlapThatIsSuppressedCostsNoPenaltyAndOtherEditsForgetNone() {
        configure("dampening':{},'ietf-if-extensions:link-flap-suppression':{'down':100}");
        flap(5);
        assertThat(router.link("eth0").penalty()).isZero();

        router.setCarrier("eth0", false);
        clock.advance(Duration.ofMillis(60_100));
        router.configure(file("{'name':'eth0','description':'flaky'}"), false);

        assertThat(router.link("eth0").penalty()).isEqualTo(500);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"'half-life':0", "'reuse':0", "'suppress':0", "'reuse':4294967295", "'max-suppress-time':0"})
    void extremeSettingsDoNotHoldALinkDownForEver(String setting) {
        configure("dampening':{" + setting + "}");
        flap(3);

        assertThat(isUpAfter(240_000)).isTrue();
    }

    private void configure(String extension) {
        router.configure(file(port("eth0", ",'ietf-if-extensions:" + extension), QINQ), true);
    }

    private void flap(int times) {
        for (int i = 0; i < times; i++) {
            router.setCarrier("eth0", false);
            router.setCarrier("eth0", true);
        }
    }

    private boolean isUpAfter(long milliseconds) {
        clock.advance(Duration.ofMillis(milliseconds));
        return router.isUp("eth0");
    }
}
