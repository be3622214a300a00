package org.vouchsafe.registrar.pledges;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.registrar.Certificates;
import org.vouchsafe.registrar.Device;
import org.vouchsafe.registrar.Maker;
import org.vouchsafe.registrar.WithRegistrar;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.MasaUri;

@DisplayName("A device that is denied before its first call")
class EarlyDenialTest extends WithRegistrar {
    @Test
    @DisplayName("gets nothing, by a loaded voucher, a list or the cloud list, until it is approved")
    void denied() {
        Device device = device();
        site.load(
                Optional.of("acme"),
                acme.maker.sign(
                        Maker.voucher(device.serial()).with(Leaf.PINNED_DOMAIN_CERT, site.anchor()), Format.CMS));
        rule("deny", device.serial().toLowerCase(Locale.ROOT), Optional.empty());
        site.listForCloud(device);
        assertThat(denials()).contains(device.serial().toLowerCase(Locale.ROOT));

        assertReply(device.enroll(), 403, "denied");
        assertReply(device.ask(), 403, "denied");
        assertThat(site.reason(device)).contains("before it first contacted the registrar");

        rule("approve", device.serial(), Optional.empty());
        assertThat(device.imprint().enroll().status()).isEqualTo(200);
        assertThat(denials()).doesNotContain(device.serial().toLowerCase(Locale.ROOT));
    }

    @Test
    @DisplayName("stays denied when its twin of another manufacturer is approved")
    void twin() {
        Device ours = device().imprint();
        rule("deny", ours.serial(), Optional.of("globex"));
        rule("approve", ours.serial(), Optional.empty());

        assertReply(device(globex.mint(ours.serial())).ask(), 403, "denied");
    }

    @Test
    @DisplayName("can be approved before it calls, but not for one manufacturer if it was denied for all")
    void takenBack() {
        Device device = device();
        rule("deny", device.serial(), Optional.empty());

        assertThatThrownBy(() -> rule("approve", device.serial(), Optional.of("acme")))
                .hasMessageContaining("every manufacturer");
        rule("approve", device.serial(), Optional.empty());
        assertThat(device.ask().status()).isEqualTo(200);
    }

    @Test
    @DisplayName("is not taken for denied when the operator means a known device and has the case wrong")
    void slip() {
        Device device = device().imprint();

        assertThatThrownBy(() -> rule("deny", device.serial().toLowerCase(Locale.ROOT), Optional.empty()))
                .hasMessageContainingAll(device.serial(), "Nothing was denied");
    }

    @Test
    @DisplayName("under a second IDevID, because it was denied under its first, gets nothing")
    void secondIdevid() {
        Device device = device().imprint();
        site.rule("deny", device);
        Credential plant = Certificates.issue(Certificates.named("Plant").ca(), acme.maker.idevidCa);

        assertReply(
                device(Certificates.issue(Maker.idevid(device.serial()), plant)).ask(), 403, "denied");
        assertReply(device(globex.mint(device.serial())).ask(), 200, "");
    }

    @Test
    @DisplayName("stays denied when its manufacturer is renamed, and a known one can be denied under the new name")
    void renamed() {
        Device unseen = device();
        Device known = device();
        Credential plant = Certificates.issue(Certificates.named("Plant").ca(), acme.maker.idevidCa);
        Device fromPlant = device(Certificates.issue(
                Maker.idevid(Maker.newSerial())
                        .masaUri(MasaUri.parse(acme.server.url().toString()).shortest()),
                plant));
        List<Credential> ldevids =
                Stream.of(known, fromPlant).map(each -> each.imprint().ldevid()).toList();
        rule("deny", unseen.serial(), Optional.of("acme"));
        try {
            site.restart(settings() + manufacturers().replace("  acme:", "  acme-corp:"));
            Stream.of(known, fromPlant).forEach(each -> rule("deny", each.serial(), Optional.of("acme-corp")));

            assertReply(unseen.ask(), 403, "denied");
            assertThat(ldevids).allMatch(ldevid -> site.crl().lists(ldevid.certificate()));
        } finally {
            site.restart(settings() + manufacturers());
        }
    }

    private List<String> denials() {
        return site.api()
                .at("denials")
                .all()
                .map(each -> JsonMembers.text(each, "serial-number"))
                .toList();
    }

    private void rule(String action, String serial, Optional<String> manufacturer) {
        site.api().at("pledges", serial, action).send("POST", new JsonBuilder().put("manufacturer", manufacturer));
    }
}
