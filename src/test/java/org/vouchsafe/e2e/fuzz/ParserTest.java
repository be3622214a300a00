package org.vouchsafe.e2e.fuzz;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.masa.inspection.Dumps;

class ParserTest {
    private static final int NOISE_ROUNDS = 100;
    private static final int DAMAGE_ROUNDS = 8;

    @ParameterizedTest
    @EnumSource
    void noiseIsRefusedWithAReason(Parser parser) {
        Random random = new Random(parser.name().hashCode());
        List<Reader> readers = parser.readers();
        List<String> reasons = new ArrayList<>();
        for (int i = 0; i < NOISE_ROUNDS; i++) {
            byte[] noise = new byte[random.nextInt(64)];
            random.nextBytes(noise);
            readers.get(i % readers.size()).refusal(Bytes.of(noise)).ifPresent(reasons::add);
        }

        assertThat(reasons).isNotEmpty().noneMatch(reason -> reason.contains("Exception"));
    }

    /** A sample that is refused would keep the fuzzer out of the reader. */
    @ParameterizedTest
    @EnumSource
    void samplesAreReadAndDamagedOnesAreReadOrRefused(Parser parser) {
        Random random = new Random(parser.name().hashCode());
        for (Reader reader : parser.readers()) {
            List<Bytes> samples = reader.samples().get();
            samples.forEach(sample ->
                    assertThat(reader.refusal(sample)).as(reader.name()).isEmpty());
            for (int i = 0; i < DAMAGE_ROUNDS && !samples.isEmpty(); i++) {
                byte[] damaged = samples.get(i % samples.size()).toArray();
                damaged[random.nextInt(damaged.length)] ^= (byte) (1 << random.nextInt(8));
                Bytes input = Bytes.of(damaged);
                assertThatCode(() -> reader.refusal(input))
                        .as("%s: %s", reader.name(), input.base64())
                        .doesNotThrowAnyException();
            }
        }
    }

    /** A pattern that may split these digits into groups of 2, 3 or 4 tries millions of ways before it gives up. */
    @Test
    void aLineThatIsAlmostAHexDumpIsLeftAsItIs() {
        Bytes almost = Bytes.utf8("0000: 3082 1020 ...\n0010: " + "E".repeat(130));

        assertThat(Dumps.unwrap(almost)).isEqualTo(almost);
    }
}
