package org.vouchsafe.server.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.stream.Stream;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.server.http.HttpError;

@DisplayName("The heap for owners' request bodies")
class BodyBudgetTest {
    private static final long MB = 1 << 20;

    private final BodyBudget budget = new BodyBudget(10 * MB);

    @Test
    @DisplayName("lets one request be larger than a share, but not two of one owner's")
    void oneOwner() {
        BodyBudget.Lease first = budget.open("acme");
        first.take(30 * MB);
        assertRefused("acme", 2 * MB);
        first.close();
        first.close();
        budget.open("acme").take(9 * MB);
        assertRefused("acme", 2 * MB);
    }

    @Test
    @DisplayName("is bounded for all together, and still leaves each owner room for ordinary calls")
    void manyOwners() {
        Stream.of("a", "b", "c", "d").forEach(owner -> budget.open(owner).take(10 * MB));
        assertRefused("e", 2 * MB);
        assertThatCode(() -> budget.open("e").take(MB)).doesNotThrowAnyException();
    }

    @Test
    @DisplayName("counts JSON's values, and not what only looks like them inside a string")
    void weight() {
        assertThat(JsonWeight.of(Bytes.utf8("[{},{},{}]"))).isGreaterThan(1000);
        assertThat(JsonWeight.of(Bytes.utf8("\"\\\"{,{,{,{\""))).isLessThan(100);
    }

    private void assertRefused(String owner, long bytes) {
        assertThatThrownBy(() -> budget.open(owner).take(bytes))
                .isInstanceOf(HttpError.class)
                .hasMessageContaining("too many large requests");
    }
}
