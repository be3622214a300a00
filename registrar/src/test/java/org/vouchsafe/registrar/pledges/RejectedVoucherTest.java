package org.vouchsafe.registrar.pledges;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.registrar.Device;
import org.vouchsafe.registrar.Maker;
import org.vouchsafe.registrar.WithRegistrar;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.testing.MockServer;
import org.vouchsafe.voucher.DateTime;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Leaf;

@DisplayName("A loaded voucher")
class RejectedVoucherTest extends WithRegistrar {
    @Override
    protected String settings() {
        return "admit: listed\n";
    }

    @Test
    @DisplayName("that its device has rejected is not sent again until it is loaded again")
    void rejected() {
        Device device = device();
        Bytes voucher = voucher(device, 30);
        site.load(Optional.of("acme"), voucher);
        assertThat(device.ask().body()).isEqualTo(voucher);
        device.client().report("voucher_status", Device.FAILURE);

        acme.server.on("requestvoucher", call -> MockServer.text(403, "not yours"));
        assertReply(device.ask(), 403, "not yours");
        assertReply(device.ask(), 403, "not yours");
        assertThat(loaded(device)).containsExactly("true");

        site.load(Optional.of("acme"), voucher);
        assertThat(device.ask().body()).isEqualTo(voucher);
    }

    @Test
    @DisplayName("that is unloaded no longer admits its device")
    void unloaded() {
        Device device = device();
        site.load(Optional.of("acme"), voucher(device, 30));
        site.api().at("vouchers", device.serial()).send("DELETE", new JsonBuilder());

        assertReply(device.ask(), 406, "not on the registrar's allowlist");
    }

    @Test
    @DisplayName("is one of at most 32 for its device, where expired ones make room")
    void limit() {
        Device device = device();
        site.load(
                Optional.of("acme"),
                IntStream.rangeClosed(1, 32)
                        .mapToObj(days -> voucher(device, days))
                        .toArray(Bytes[]::new));

        assertThatThrownBy(() -> site.load(Optional.of("acme"), voucher(device, 40)))
                .hasMessageContaining("more than 32");
        site.clock.advance(Duration.ofHours(36));
        site.load(Optional.of("acme"), voucher(device, 40));
        assertThat(loaded(device)).hasSize(32);
    }

    private List<String> loaded(Device device) {
        return site.api()
                .at("vouchers")
                .with("search", Optional.of(device.serial()))
                .all()
                .map(each -> JsonMembers.text(each, "rejected"))
                .toList();
    }

    private Bytes voucher(Device device, int days) {
        return acme.maker.sign(
                Maker.voucher(device.serial())
                        .with(Leaf.PINNED_DOMAIN_CERT, site.anchor())
                        .with(Leaf.EXPIRES_ON, DateTime.of(site.clock.instant().plus(Duration.ofDays(days)))),
                Format.CMS);
    }
}
