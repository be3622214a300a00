package org.vouchsafe.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.masa.inspection.Dumps;

class ParserTest {
    @ParameterizedTest
    @EnumSource
    void noiseIsRefusedWithAReason(Parser parser) {
        Random random = new Random(parser.name().hashCode());
        List<String> reasons = new ArrayList<>();
        for (int i = 0; i < 200; i++) {
            byte[] noise = new byte[random.nextInt(64)];
            random.nextBytes(noise);
            reasons.addAll(parser.refusals(Bytes.of(noise)));
        }

        assertThat(reasons)
                .isNotEmpty()
                .allSatisfy(reason -> assertThat(reason).isNotBlank().doesNotContain("Exception"));
    }

    /** A pattern that may split these digits into groups of 2, 3 or 4 tries millions of ways before it gives up. */
    @Test
    void aLineThatIsAlmostAHexDumpIsLeftAsItIs() {
        Bytes almost = Bytes.utf8("0000: 3082 1020 ...\n0010: " + "E".repeat(130));

        assertThat(Dumps.unwrap(almost)).isEqualTo(almost);
    }
}
