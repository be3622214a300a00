package org.vouchsafe.kit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@ExtendWith(VouchsafeExtension.class)
class BadVoucherTest {
    @ParameterizedTest
    @EnumSource(Defect.class)
    void onlyTheValidVoucherIsTrusted(Defect defect, Testbed testbed) {
        try (FaultyRegistrar registrar = testbed.faultyRegistrar(defect)) {
            // Replace this line with code that points your firmware at registrar.url().
            catchThrowable(() -> testbed.pledge().build().onboard(registrar.url()));

            assertThat(registrar.vouchersSent()).isPositive();
            assertThat(registrar.wasTrusted()).isEqualTo(defect == Defect.NONE);
        }
    }
}
