package org.vouchsafe.registrar.onboarding;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Optional;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.registrar.Device;
import org.vouchsafe.registrar.Maker;
import org.vouchsafe.registrar.Site;
import org.vouchsafe.registrar.WithRegistrar;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Format;

@DisplayName("A manufacturer whose labels have a part of the serial number")
class SerialPatternTest extends WithRegistrar {
    private final String label = Maker.newSerial();

    @Override
    protected String settings() {
        return "admit: listed\n";
    }

    @Override
    protected String globexSettings() {
        return "serial-pattern: 'SN:(.+)'";
    }

    @Test
    @DisplayName("has its devices listed, served and denied by label")
    void byLabel() {
        Device device = device(globex.mint("PID:W-100 SN:" + label));
        assertReply(device.ask(), 406, "not on the registrar's allowlist");
        site.list(label, Optional.of("globex"));
        assertThat(device.onboard(Format.CMS).data().serialNumber()).isEqualTo(device.serial());
        assertThat(Artifact.read(device.ask(device.request(label), Format.CMS).body())
                        .data()
                        .serialNumber())
                .isEqualTo(label);
        assertReply(device.ask(device.request("W-100"), Format.CMS), 403, "but the IDevID is for");

        assertReply(device(acme.mint(label)).ask(), 406, "not on the registrar's allowlist");
        site.api().at("pledges", label, "deny").send("POST", new JsonBuilder().put("manufacturer", "globex"));
        assertThat(site.state(device)).isEqualTo("denied");
    }

    @Test
    @DisplayName("has a device that has not called yet denied by its label")
    void unlisted() {
        String number = Maker.newSerial();
        site.list(number + "\nPID:W-100 SN:" + number, Optional.empty());
        site.api().at("pledges", number, "deny").send("POST", new JsonBuilder());
        assertReply(device(globex.mint("PID:W-100 SN:" + number)).ask(), 403, "denied");
    }

    @Test
    @DisplayName("does not get a denied device in by a change of serial-attribute")
    void denialOutlastsTheSetting(@TempDir Path other) {
        try (Site changing = new Site(other, "admit: any\nmanufacturers:\n" + acme.settings("acme", other, ""))) {
            Credential idevid = acme.mint();
            changing.rule("deny", new Device(changing, idevid).imprint());
            changing.restart("admit: any\nmanufacturers:\n" + acme.settings("acme", other, "serial-attribute: CN"));
            Device device = new Device(changing, idevid);
            assertReply(device.ask(device.request("Device"), Format.CMS), 403, "denied");
        }
    }
}
