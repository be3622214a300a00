package org.vouchsafe.kit;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.vouchsafe.pledge.Enrolled;
import org.vouchsafe.voucher.Format;

@ExtendWith(VouchsafeExtension.class)
class FirstTest {
    @Test
    void aNewDeviceJoinsTheDomain(Testbed testbed) {
        Enrolled device = testbed.pledge().format(Format.COSE).build().onboard(testbed.registrarUrl());

        assertThat(device.ldevid().certificate().isSignedBy(testbed.domainCa())).isTrue();
    }
}
