package org.vouchsafe.registrar.onboarding;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.vouchsafe.registrar.Certificates;
import org.vouchsafe.registrar.Device;
import org.vouchsafe.registrar.Maker;
import org.vouchsafe.registrar.MockMasa;
import org.vouchsafe.registrar.WithRegistrar;
import org.vouchsafe.testing.MockServer;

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
        assertThat(acme.server.calls())
                .singleElement()
                .satisfies(call -> assertThat(MockMasa.requestIn(call).data().serialNumber())
                        .isEqualTo(device.serial()));
    }

    @Override
    protected String globexSettings() {
        return "require-cloud-audit-log: true";
    }

    @Test
    @DisplayName("RFC 8995 5.8.3: holds a device whose audit log shows another domain, or is refused")
    void judged() {
        Device resold = device();
        Device unknown = device();
        List.of(resold, unknown).forEach(site::listForCloud);

        acme.server.on(
                "requestauditlog",
                call -> MockMasa.log(
                        MockMasa.event(Certificates.root("Other").certificate(), Optional.of("AAAAAAAAAAA="))));
        assertReply(resold.enroll(), 406, "audit log");
        acme.server.on("requestauditlog", call -> MockServer.text(404, "never this domain's"));
        assertReply(unknown.enroll(), 406, "audit log");
    }

    @Test
    @DisplayName("goes by the list alone while the MASA is out of reach, unless the log is required")
    void unreachable() {
        Device lenient = device();
        Device strict = device(globex.mint());
        List.of(lenient, strict).forEach(site::listForCloud);
        List.of(acme, globex).forEach(masa -> masa.server.on("requestauditlog", call -> MockServer.text(500, "away")));

        assertReply(lenient.enroll(), 200, "");
        assertReply(strict.enroll(), 202, "audit log");
        globex.reset();
        assertReply(strict.enroll(), 200, "");
    }

    @Test
    @DisplayName("listing a device again renews an admission that has lapsed")
    void lapsed() {
        Device device = device().imprint();
        site.clock.advance(Duration.ofDays(8));
        assertReply(device.enroll(), 403, "recently accepted");

        site.listForCloud(device);
        assertReply(device.enroll(), 200, "");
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
