package org.vouchsafe.crypto;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;

/** Damaged copies of an encoding, the same in every run. */
final class Mutations {
    private Mutations() {}

    /** What the reader makes of those that it does not refuse in one of the two proper ways. */
    static <T> List<T> survivors(Bytes original, Function<Bytes, T> reader) {
        Random random = new Random(7030);
        List<T> survivors = new ArrayList<>();
        for (int round = 0; round < 3000; round++) {
            Bytes damaged = damage(original, random);
            Throwable thrown = catchThrowable(() -> survivors.add(reader.apply(damaged)));
            if (thrown != null) {
                assertThat(thrown)
                        .as(damaged.hex())
                        .isInstanceOfAny(MalformedException.class, VerificationException.class);
            }
        }
        return survivors;
    }

    private static Bytes damage(Bytes original, Random random) {
        int at = random.nextInt(original.length());
        Bytes head = original.slice(0, at);
        Bytes tail = original.slice(at + 1, original.length());
        return switch (random.nextInt(6)) {
            case 0 -> head;
            case 1 -> head.concat(tail);
            case 2 ->
                head.concat(Bytes.of(new byte[] {(byte) random.nextInt(256)})).concat(tail);
            default ->
                head.concat(Bytes.of(new byte[] {(byte) (original.at(at) ^ (1 << random.nextInt(8)))}))
                        .concat(tail);
        };
    }
}
