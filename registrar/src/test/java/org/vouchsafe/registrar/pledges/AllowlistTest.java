package org.vouchsafe.registrar.pledges;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.registrar.Device;
import org.vouchsafe.registrar.Maker;
import org.vouchsafe.registrar.WithRegistrar;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.testing.MockServer;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Leaf;

class AllowlistTest extends WithRegistrar {
    @Override
    protected String settings() {
        return "admit: listed\n";
    }

    @Override
    protected String globexSettings() {
        return "serial-pattern: 'SN:(.+)'";
    }

    @Test
    void aListedDeviceIsShownAndIsRefusedOnceItIsRemoved() {
        Device device = listed();
        assertThat(entries(device.serial())).containsExactly("");
        assertThatThrownBy(() -> site.api().at("pledges", device.serial()).get())
                .hasMessageContaining("is on the allowlist");

        assertThat(remove(device.serial(), Optional.empty())).isEmpty();
        assertThat(entries(device.serial())).isEmpty();
        assertReply(device.ask(), 406, "not on the registrar's allowlist");
        assertThatThrownBy(() -> remove(device.serial(), Optional.empty())).hasMessageContaining("no allowlist entry");
    }

    @Test
    void removalLiftsNoDenial() {
        Device known = listed().imprint();
        site.rule("deny", known);
        Device unseen = device();
        site.api().at("pledges", unseen.serial(), "deny").send("POST", new JsonBuilder());
        site.list(unseen.serial(), Optional.empty());
        assertThatThrownBy(() -> site.api().at("pledges", unseen.serial()).get())
                .hasMessageContaining("denials");

        for (Device device : List.of(known, unseen)) {
            site.load(Optional.of("acme"), voucher(device, Format.CMS));
            assertThat(remove(device.serial(), Optional.empty())).isEmpty();
            assertReply(device.ask(), 403, "denied");
        }
    }

    @Test
    void removalLiftsNoHold() {
        Device device = listed();
        acme.server.on("requestauditlog", call -> MockServer.text(403, "not for you"));
        assertThat(site.state(device.imprint())).isEqualTo("held");

        assertThat(remove(device.serial(), Optional.empty())).isEmpty();
        assertThat(site.state(device)).isEqualTo("held");
        assertReply(device.enroll(), 406, "on hold");
    }

    @Test
    void removalWarnsOfOtherEntries() {
        String serial = listed().serial();
        assertThatThrownBy(() -> remove(serial, Optional.of("acme")))
                .hasMessageContaining("not under that manufacturer");
        site.list(serial, Optional.of("acme"));
        assertThat(remove(serial, Optional.of("acme"))).contains("still on the allowlist");
        assertThat(entries(serial)).containsExactly("");

        site.list("PID:W-100 SN:" + serial, Optional.of("globex"));
        assertThat(remove(serial, Optional.empty())).contains("on the allowlist as \"PID:W-100 SN:");
    }

    @Test
    void removalWarnsOfWhatTheDeviceAlreadyHas() {
        Device device = listed().imprint();
        assertThat(remove(device.serial(), Optional.empty())).contains("already begun");

        device.ldevid();
        site.rule("approve", device);
        site.load(Optional.of("acme"), voucher(device, Format.CMS));
        site.list(device.serial(), Optional.empty());
        assertThat(remove(device.serial(), Optional.empty()))
                .contains("valid LDevID", "approved", "voucher is loaded", "masa registrar deny");
    }

    @Test
    void revocationWarnsOnlyIfTheDeviceCanOnboardAgain() {
        Device device = listed().imprint();
        Credential ldevid = device.ldevid();
        assertThat(revoke(device)).contains("onboard again at once", "allowlist", "masa registrar deny");
        assertReply(reenroll(ldevid), 403, "has been revoked");

        assertThat(remove(device.serial(), Optional.empty())).isEmpty();
        assertThat(revoke(device)).isEmpty();
    }

    @Test
    void anEntryInAnotherCaseIsPointedOutToTheOperatorAlone() {
        Device device = device(acme.mint("CASE-3"));
        site.list("case-3", Optional.empty());

        WebClient.Reply reply = device.ask();
        assertReply(reply, 406, "not on the registrar's allowlist");
        assertThat(reply.body().text()).doesNotContain("case-3");
        assertThat(site.reason(device)).contains("the allowlist has \"case-3\"");
    }

    @Test
    void aVoucherInAnotherFormatIsPointedOutToTheOperatorAlone() {
        String note = "a JWS voucher is loaded, but the device asked for CMS";
        Device device = device();
        site.load(Optional.of("acme"), voucher(device, Format.JWS));
        assertThat(device.ask().body().text()).doesNotContain("JWS");
        assertThat(site.reason(device)).contains("allowlist", note);

        site.list(device.serial(), Optional.empty());
        acme.server.on("requestvoucher", call -> MockServer.text(403, "not yours"));
        assertThat(device.ask().body().text()).doesNotContain("JWS");
        assertThat(site.reason(device)).contains("not yours", note);
    }

    private Device listed() {
        Device device = device();
        site.list(device.serial(), Optional.empty());
        return device;
    }

    /** The manufacturer of each entry. */
    private List<String> entries(String serial) {
        return site.api()
                .at("allowlist")
                .with("search", Optional.of(serial))
                .all()
                .map(each -> JsonMembers.text(each, "manufacturer"))
                .toList();
    }

    private String remove(String serial, Optional<String> manufacturer) {
        return warnings(site.api()
                .at("allowlist", serial)
                .with("manufacturer", manufacturer)
                .send("DELETE", new JsonBuilder()));
    }

    private String revoke(Device device) {
        return warnings(site.api().at("pledges", device.serial(), "revoke").send("POST", new JsonBuilder()));
    }

    private static String warnings(Item.Members reply) {
        return String.join(" ", JsonMembers.warnings(reply));
    }

    private Bytes voucher(Device device, Format format) {
        return acme.maker.sign(Maker.voucher(device.serial()).with(Leaf.PINNED_DOMAIN_CERT, site.anchor()), format);
    }
}
