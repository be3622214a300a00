package org.vouchsafe.kit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.time.InstantSource;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.pledge.OnboardingException;

@DisplayName("A testbed's anchors")
class AnchorsTest {
    @Test
    @DisplayName("its devices hold the root for vouchers alone, and so refuse a voucher from the MASA's TLS key")
    void tlsKeySignsNoVoucher() {
        try (Testbed testbed = Testbed.start()) {
            Credential tls = key(testbed.masaFolder());
            assertThat(testbed.masaAnchors())
                    .containsExactly(testbed.voucherAnchors().get(0), tls.top());
            Credential registrar = key(testbed.registrarFolder());
            BadVouchers forged = new BadVouchers(tls, registrar.certificate(), InstantSource.system());
            try (FaultyRegistrar thief = new FaultyRegistrar("127.0.0.1", registrar, forged, Defect.NONE)) {
                assertThatThrownBy(() -> testbed.pledge().build().onboard(thief.url()))
                        .isInstanceOf(OnboardingException.class)
                        .hasMessageContaining("does not chain to a trusted CA");
                assertThat(thief.wasTrusted()).isFalse();
            }
        }
    }

    private static Credential key(Path folder) {
        return KeyFiles.credential(folder.resolve("keys/tls.pem"), folder.resolve("keys/tls.pem"));
    }
}
