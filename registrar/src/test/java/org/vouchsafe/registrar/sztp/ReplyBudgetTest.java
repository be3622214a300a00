package org.vouchsafe.registrar.sztp;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.UnavailableException;

@DisplayName("The heap that replies may take")
class ReplyBudgetTest {
    private static final int MIB = 1 << 20;
    private final ReplyBudget budget = new ReplyBudget(2 * MIB, Duration.ZERO);

    @Test
    void aLargeReplyIsRefusedUntilAnotherHasLeftAndASmallOneNever() {
        Runnable first = budget.take(MIB);
        budget.take(MIB);
        assertThatThrownBy(() -> budget.take(MIB)).isInstanceOf(UnavailableException.class);
        budget.take(1000);
        first.run();
        first.run();
        budget.take(MIB);
        assertThatThrownBy(() -> budget.take(MIB))
                .as("it was freed only once")
                .isInstanceOf(UnavailableException.class);
    }

    @Test
    void oneThatIsLargerThanAllOfItGoesAlone() {
        budget.take(4 * MIB);
        assertThatThrownBy(() -> budget.take(MIB)).isInstanceOf(UnavailableException.class);
    }
}
