package org.vouchsafe.masa.issuance;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class OrderBatchesTest {
    private static final List<Integer> DEVICES = IntStream.range(0, 600).boxed().toList();

    private final OrderBatches batches = new OrderBatches();

    @Test
    void ordersThatNobodyReadsHoldFewVouchers() {
        assertThat(Stream.generate(() -> batches.of(DEVICES).iterator().next().size())
                        .limit(4))
                .containsExactly(256, 256, 8, 8);
    }

    @Test
    void anOrderThatEndsOrIsCutOffMakesRoomForTheNext() {
        for (int i = 0; i < 3; i++) {
            assertThat(batches.of(DEVICES).flatMap(List::stream).toList()).isEqualTo(DEVICES);
            try (Stream<List<Integer>> cutOff = batches.of(DEVICES)) {
                assertThat(cutOff.iterator().next()).hasSize(256);
            }
        }
    }
}
