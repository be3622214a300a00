package org.vouchsafe.registrar.onboarding;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.registrar.Device;
import org.vouchsafe.registrar.MockMasa;
import org.vouchsafe.registrar.WithRegistrar;

/** Pledges that go on to enroll without reporting on their voucher. */
class SilentPledgeTest extends WithRegistrar {
    @Override
    protected String globexSettings() {
        return "voucher-status: false";
    }

    @Test
    void theyEnrollOnlyWhereThatIsSetAndOnlyAfterAVoucher() {
        Device strict = device();
        Device silent = device(globex.mint());
        assertReply(silent.enroll(), 403, "accepted a voucher");

        Stream.of(strict, silent).forEach(Device::ask);

        assertReply(strict.enroll(), 403, "reported that in its voucher status");
        assertThat(silent.enroll().status()).isEqualTo(200);
    }

    @Test
    void theirAuditLogIsStillJudged() {
        Cert stranger = new CertBuilder(Name.of("Stranger"), site.clock.instant())
                .selfSigned(KeyType.P256)
                .certificate();
        globex.server.on("requestauditlog", call -> MockMasa.log(MockMasa.event(stranger, Optional.empty())));
        Device silent = device(globex.mint());
        silent.ask();

        assertReply(silent.enroll(), 406, "on hold");
    }
}
