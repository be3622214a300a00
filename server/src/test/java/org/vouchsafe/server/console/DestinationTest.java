package org.vouchsafe.server.console;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.vouchsafe.server.json.JsonBuilder;

class DestinationTest {
    private static final List<Screen> SCREENS = List.of(new Screen("device", "Device", request -> new JsonBuilder()));
    private static final List<String> PIECES = List.of(
            "device", "?", "&", "=", "a", "/", "//", "\\", "..", ":", "#", "%", "%2F", "%0A", "%00", "\r\n", "\"", "<",
            ";", "'", " ", "é", "@");

    @Test
    void whateverALinkSaysItLeadsHomeOrToAScreenAndReadsBackTheSame() {
        Random random = new Random(19);
        for (int i = 0; i < 5000; i++) {
            String link = random.ints(random.nextInt(8), 0, PIECES.size())
                    .mapToObj(PIECES::get)
                    .collect(joining("", i % 2 == 0 ? "device?a=" : "", ""));
            Destination destination = Destination.read(link, SCREENS);

            assertThat(destination.address()).as(link).matches("|device(\\?[\\w%.*=&-]+)?");
            assertThat(Destination.read(destination.address(), SCREENS))
                    .as(link)
                    .isEqualTo(destination);
        }
    }

    @Test
    void aLinkTooLongForACookieLeadsHome() {
        assertThat(Destination.read("device?a=" + "x".repeat(1200), SCREENS)).isEqualTo(Destination.HOME);
    }
}
