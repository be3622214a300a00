package org.vouchsafe.masa.issuance;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.masa.BackOffice;
import org.vouchsafe.masa.Scene;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.voucher.Assertion;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.message.AuditLog;

@DisplayName("A product that says where its serial numbers are")
class SerialSettingsTest extends BackOffice {
    @Test
    @DisplayName("serves a device whose serial number is its common name, and withholds it still if that is changed")
    void commonName() {
        Line line = product("serial-attribute", "CN");
        Scene scene = scene();
        String other = unique("OTHER");
        scene.device = new CertBuilder(Name.of(scene.serial).withSerialNumber(other), clock.instant())
                .issuedBy(line.ca(), KeyType.P256);
        importing(scene.serial, "product", line.name(), "owner", owner(scene.domainCa));
        assertThat(scene.issued(scene.data()).get(Leaf.ASSERTION)).contains(Assertion.VERIFIED);

        admin.at("products", line.name()).send("PATCH", json("serial-attribute", Optional.empty()));
        Scene stranger = elsewhere(scene);
        stranger.refused(stranger.data(), 403, "the IDevID has");
        stranger.serial = other;
        stranger.refused(stranger.data(), 403, "could refer to");
    }

    @Test
    @DisplayName("takes a label for the whole, in sales, orders, blocks and the audit log")
    void pattern() {
        Line line = product("serial-pattern", "\\[(.+)]");
        String label = unique("L");
        Scene scene = scene("unit [" + label + "] of W-100", line.ca());
        importing(chainOf(scene));
        String owner = owner(scene.domainCa);
        assertThat(JsonMembers.text(importing(label, "product", line.name(), "owner", owner), "transferred"))
                .isEqualTo("1");

        assertThat(voucher(order(owner, label)).data().serialNumber()).isEqualTo(label);
        assertThat(voucher(place(admin.at("renewals"), owner, label)).data().serialNumber())
                .isEqualTo(label);
        assertThat(scene.issued(scene.data()).get(Leaf.ASSERTION)).contains(Assertion.VERIFIED);
        assertThat(AuditLog.decode(scene.auditLog(scene.data()).body()).events())
                .hasSize(3);
        Scene byLabel = elsewhere(scene);
        byLabel.serial = label;
        byLabel.refused(byLabel.data(), 403, "has an owner");
        alter(label, "block");
        scene.refused(scene.data(), 403, "is blocked (failed check: not-blocked)");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    @DisplayName("releases a first claim by label, whether or not that is listed")
    void releaseByLabel(boolean listed) {
        Line line = product("serial-pattern", "\\[(.+)]", "claim", "first-claim");
        String label = unique("L");
        Scene first = scene("unit [" + label + "] of W-100", line.ca());
        if (listed) {
            importing(label, "product", line.name());
        }
        first.issued(first.data());
        assertThat(JsonMembers.optional(device(label), "claimed-by")).isPresent();
        alter(label, "release");
        Scene second = elsewhere(first);
        second.issued(second.data());
        first.refused(first.data(), 403, "claimed the device first");
    }

    @Test
    @DisplayName(
            "shows a voucher for a whole serial number in the log of its label, and takes only so many that are unproven")
    void wholeInTheLabelsLog() {
        Line line = product("serial-pattern", "\\[(.+)]");
        Scene scene = scene(unique("L"), line.ca());
        String owner = owner(scene.domainCa);
        importing(scene.serial, "product", line.name(), "owner", owner);
        long issued = IntStream.range(0, 20)
                .filter(model ->
                        error(order(owner, "[" + scene.serial + "] W" + model)).isEmpty())
                .count();
        assertThat(issued).isEqualTo(16);
        assertThat(AuditLog.decode(scene.auditLog(scene.data()).body()).events())
                .hasSize(16);
    }

    @Test
    @DisplayName("keeps a label's record once the whole serial number has had a voucher, after a resale too")
    void labelIsNotRemoved() {
        Line line = product("serial-pattern", "\\[(.+)]");
        String label = unique("L");
        Scene scene = scene("unit [" + label + "] of W-100", line.ca());
        importing(label, "product", line.name(), "owner", owner(scene.domainCa));
        scene.issued(scene.data());
        alter(label, "transfer", "to", owner(scene().domainCa));
        declined(() -> alter(label, "remove"), 409, "has had a voucher");
    }

    @Test
    @DisplayName("gives no voucher for a label that two devices share")
    void sharedLabel() {
        Line line = product("serial-pattern", "\\[(.+)]");
        String label = unique("L");
        String owner = sell(scene("A [" + label + "]", line.ca()));
        sell(scene("B [" + label + "]", line.ca()));
        assertThat(error(order(owner, label))).contains("several devices have this label");
        voucher(order(owner, "A [" + label + "]"));
    }

    @Test
    @DisplayName("does not read other products' IDevIDs by its rule")
    void otherProducts() {
        String model = unique("M");
        alter(model, "block", "product", product("serial-attribute", "CN").name());
        Scene scene = scene();
        scene.device = new CertBuilder(Name.of("Router " + model).withSerialNumber(scene.serial), clock.instant())
                .issuedBy(maker, KeyType.P256);
        scene.issued(scene.data());
    }

    @Test
    @DisplayName("finds devices by label that were listed before it had the pattern")
    void patternComesLater() {
        Line line = product();
        String label = unique("L");
        Scene scene = scene("unit [" + label + "] of W-100", line.ca());
        String owner = sell(scene);
        admin.at("products", line.name()).send("PATCH", json("serial-pattern", "\\[(.+)]"));
        assertThat(ownerOf(label)).isEqualTo(owner);
    }

    @Test
    @DisplayName("serves an IDevID that has run out only with ignore-idevid-expiry")
    void expiry() {
        Line lenient = product("ignore-idevid-expiry", true);
        Line strict = product();
        Function<Line, Scene> expired = line -> {
            Scene scene = scene();
            scene.device = new CertBuilder(Name.of("Device").withSerialNumber(scene.serial), clock.instant())
                    .until(clock.instant().minusSeconds(1))
                    .issuedBy(line.ca(), KeyType.P256);
            return scene;
        };
        Scene served = expired.apply(lenient);
        served.issued(served.data());
        Scene refused = expired.apply(strict);
        refused.refused(refused.data(), 403, "expired");
    }
}
