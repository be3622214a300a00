package org.vouchsafe.masa.inventory;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.Comparator;
import org.junit.jupiter.api.Test;
import org.vouchsafe.masa.BackOffice;
import org.vouchsafe.masa.Scene;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.json.JsonMembers;

class DeviceWarningsTest extends BackOffice {
    @Test
    void aFormerOwnersLongestVoucherIsNamedUntilItExpiresButNotToSales() {
        Scene scene = scene();
        String seller = sell(scene);
        String buyer = owner(scene().domainCa);
        voucher(order(seller, scene.serial, "expires", "3d"));
        voucher(order(seller, scene.serial, "expires", "1d"));
        String until = JsonMembers.text(
                vouchersOf(scene.serial).stream()
                        .max(Comparator.comparing(each -> JsonMembers.text(each, "expires-on")))
                        .orElseThrow(),
                "expires-on");
        String warning = seller + "'s voucher still works until " + until;

        assertThat(JsonMembers.warnings(alter(scene.serial, "transfer", "to", seller)))
                .isEmpty();
        assertThat(JsonMembers.warnings(alter(scene.serial, "block")))
                .singleElement()
                .asString()
                .startsWith(warning);
        assertThat(call(token("role", "sales"), "POST", "/devices/" + scene.serial + "/block", "{}")
                        .body()
                        .text())
                .contains("If " + seller + " has a nonceless voucher")
                .doesNotContain(until);
        alter(scene.serial, "unblock");
        assertThat(JsonMembers.warnings(alter(scene.serial, "transfer", "to", buyer)))
                .singleElement()
                .asString()
                .startsWith(warning);
        clock.advance(Duration.ofDays(4));
        assertThat(JsonMembers.warnings(alter(scene.serial, "release"))).isEmpty();
    }

    @Test
    void aDeviceThatHasOnlyHadAVoucherIsSuggestedAndIsNoTypo() {
        Scene scene = scene("RT-7010", maker);
        scene.issued(scene.data());

        assertThat(JsonMembers.warnings(alter("RT-7O1O", "block")))
                .singleElement()
                .asString()
                .contains("Did you mean \"RT-7010\"?");
        assertThat(JsonMembers.warnings(alter("RT-7010", "block"))).isEmpty();
    }

    @Test
    void anOwnerIsToldTheSameOfAnUnknownDeviceAndOfAnotherOwners() {
        String owner = owner(scene().domainCa);
        ApiClient portal = as(owner);
        String unknown = error(place(portal.at("orders"), owner, "SN-2"));
        sell(scene("SN-2", maker));

        assertThat(error(place(portal.at("orders"), owner, "SN-2")))
                .isEqualTo(unknown)
                .contains("ask the manufacturer to record the sale");
    }
}
