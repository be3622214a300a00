package org.vouchsafe.registrar.onboarding;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.vouchsafe.registrar.Certificates;
import org.vouchsafe.registrar.Device;
import org.vouchsafe.registrar.Maker;
import org.vouchsafe.registrar.MockMasa;
import org.vouchsafe.registrar.WithRegistrar;

@DisplayName("The registrar, as the EST server of a cloud registrar's voucher")
class CloudListTest extends WithRegistrar {
    @Test
    @DisplayName("BRSKI Cloud 4.2: enrolls without a voucher only a device that is listed for that, and only once")
    void listed() {
        Device device = device();
        site.list(device.serial(), Optional.empty());
        assertReply(device.enroll(), 403, "accepted a voucher");

        site.listForCloud(device);
        assertReply(device.enroll(), 200, "");
        site.rule("revoke", device);

        assertReply(device.enroll(), 403, "accepted a voucher");
        assertThat(acme.server.calls()).isEmpty();
    }

    @Test
    @DisplayName("BRSKI Cloud 4.2: the list admits no stranger with that serial number")
    void stranger() {
        Device device = device();
        site.listForCloud(device);

        assertReply(
                device(new Maker("Acme").mint(device.serial(), acme.server.url()))
                        .enroll(),
                404,
                "not trusted");
        assertReply(device.enroll(), 200, "");
    }

    @Test
    @DisplayName("RFC 8995 5.3, 5.8.3: the list lifts neither a denial nor a hold")
    void barred() {
        Device denied = device().imprint();
        site.rule("deny", denied);
        acme.server.on(
                "requestauditlog",
                call -> MockMasa.log(MockMasa.event(Certificates.root("Other").certificate(), Optional.empty())));
        Device held = device().imprint();
        List.of(denied, held).forEach(site::listForCloud);

        assertReply(denied.enroll(), 403, "denied");
        assertReply(held.enroll(), 406, "audit log");
        assertThat(site.state(held)).isEqualTo("held");
    }
}
