package org.vouchsafe.masa.audit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.server.store.StoreException;

class DeltaTest {
    private final Random random = new Random(1951);

    @Test
    void anythingComesBackAsItWasAndWhatIsLikeTheTemplateIsSmall() {
        for (int i = 0; i < 2000; i++) {
            Bytes template = noise(random.nextInt(i % 2 == 0 ? 20 : 3000));
            int cut = random.nextInt(template.length() + 1);
            Bytes similar = template.slice(0, cut)
                    .concat(noise(random.nextInt(20)))
                    .concat(template.slice(Math.min(cut + 5, template.length()), template.length()));
            Delta delta = new Delta(template);

            for (Bytes content : List.of(template, similar, noise(random.nextInt(300)), Bytes.EMPTY)) {
                assertThat(Delta.apply(template, delta.of(content))).isEqualTo(content);
            }
            assertThat(delta.of(similar).length()).isLessThan(100);
        }
    }

    @Test
    void whatFollowsADifferenceLateInALargeTemplateIsFoundToo() {
        Bytes template = noise(90_000);
        Bytes similar = template.slice(0, 50_000).concat(noise(20)).concat(template.slice(50_020, 90_000));

        assertThat(new Delta(template).of(similar).length()).isLessThan(200);
    }

    @Test
    void theStoredFormIsFixed() {
        assertThat(Delta.apply(Bytes.utf8("x".repeat(128) + "voucher"), Bytes.fromHex("026120800107" + "01210000"))
                        .text())
                .isEqualTo("a voucher!");
    }

    @Test
    void damageIsAnErrorOfTheStore() {
        Bytes template = noise(1000);
        long refused = IntStream.range(0, 2000)
                .mapToObj(i -> catchThrowable(() -> Delta.apply(template, noise(random.nextInt(12)))))
                .filter(Objects::nonNull)
                .map(thrown -> assertThat(thrown).isInstanceOf(StoreException.class))
                .toList()
                .size();

        assertThat(refused).isPositive();
        assertThatThrownBy(() -> Delta.apply(template, Bytes.fromHex("0000e807".repeat(40_000))))
                .isInstanceOf(StoreException.class);
    }

    private Bytes noise(int length) {
        byte[] bytes = new byte[length];
        random.nextBytes(bytes);
        return Bytes.of(bytes);
    }
}
