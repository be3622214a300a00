package org.vouchsafe.server.access;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Optional;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.UnavailableException;

@DisplayName("An owner's quota of calls")
class OwnerQuotaTest {
    private final OwnerQuota quota = new OwnerQuota(1);

    @Test
    @DisplayName("holds up that owner alone, and only while the calls last")
    void bounded() {
        Caller acme = new Caller("a", Role.OWNER, Optional.of("acme"));
        Caller globex = new Caller("g", Role.OWNER, Optional.of("globex"));
        assertThatThrownBy(() -> quota.run(acme, () -> quota.run(acme, () -> 1)))
                .isInstanceOf(UnavailableException.class);
        assertThat(quota.<Integer>run(acme, () -> quota.run(globex, () -> 2))).isEqualTo(2);
        assertThat(quota.<Integer>run(Caller.local(), () -> quota.run(Caller.local(), () -> 3)))
                .isEqualTo(3);
    }
}
