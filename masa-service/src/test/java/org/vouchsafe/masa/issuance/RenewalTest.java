package org.vouchsafe.masa.issuance;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.masa.BackOffice;
import org.vouchsafe.masa.Scene;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.Signer;
import org.vouchsafe.voucher.VoucherData;

class RenewalTest extends BackOffice {
    private Scene scene;
    private String owner;
    private Artifact old;

    @BeforeEach
    void orderOne() {
        orderIn(Format.CMS);
    }

    @ParameterizedTest
    @EnumSource
    void anExpiredVoucherIsRenewedWithItsPinAndSpan_Rfc8995Section5_5_1(Format format) {
        orderIn(format);
        clock.advance(Duration.ofDays(40));
        Artifact byApi = voucher(place(as(owner).at("renewals"), owner, scene.serial));
        assertThat(byApi.format()).isEqualTo(format);
        for (VoucherData renewed : List.of(byApi.data(), scene.issued(enclosing(old.encoded())))) {
            assertThat(renewed.pins()).isEqualTo(old.data().pins());
            assertThat(renewed.get(Leaf.EXPIRES_ON)).isEqualTo(inDays(30));
            assertThat(renewed.get(Leaf.LAST_RENEWAL_DATE)).isEqualTo(old.data().get(Leaf.LAST_RENEWAL_DATE));
        }
    }

    @Test
    void renewalEndsAtTheLastRenewalDate_Rfc8366Section5_3() {
        clock.advance(Duration.ofDays(365));
        voucher(renew());
        clock.advance(Duration.ofSeconds(1));
        stopped("last-renewal-date");
    }

    @Test
    void theOwnersWordStopsRenewalButNoNewOrder() {
        as(owner).at("devices", scene.serial, "stop-renewal").send("POST", json());
        stopped("stopped");
        order(owner, scene.serial);
        voucher(renew());
        scene.refused(enclosing(old.encoded()), 403, "stopped");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aChangeOfOwnerStopsRenewalEvenIfTheDeviceComesBack(boolean resold) {
        if (resold) {
            alter(scene.serial, "transfer", "to", owner(scene.domainCa));
        } else {
            alter(scene.serial, "release");
        }
        assertThat(error(renew())).contains("no device");
        alter(scene.serial, "transfer", "to", owner);
        stopped("stopped");
    }

    @Test
    void aBlockStopsRenewalEvenAfterItIsLifted() {
        alter(scene.serial, "block");
        alter(scene.serial, "unblock");
        stopped("stopped");
    }

    @Test
    void removingTheAnchorStopsRenewal() {
        Scene next = elsewhere(scene);
        changeOwner(owner, "anchors", pem(next.domainCa));
        assertThat(error(renew())).contains("no longer the owner's");
        scene.refused(enclosing(old.encoded()), 403, "has an owner");
        next.refused(enclosing(old.encoded()), 403, "not in the signer's verified path");
    }

    @Test
    void theEnclosedVoucherHasToBeOursAndThisDevices() {
        scene.refused(enclosing(Signer.masa(scene.registrar, false).sign(old.data(), Format.CMS)), 403, "renewal");
        scene.refused(enclosing(old.encoded()).with(Leaf.NONCE, scene.nonce), 403, "cannot have a nonce");
        Scene sibling = scene();
        importing(pem(sibling.device), "owner", owner);
        order(owner, sibling.serial);
        scene.refused(
                sibling.nonceless().with(Leaf.PRIOR_SIGNED_VOUCHER_REQUEST, old.encoded()), 403, "for this device");
    }

    @Test
    void aNoncedVoucherIsNotRenewed() {
        Bytes nonced = scene.post(scene.byRegistrar(scene.data())).body();
        scene.refused(enclosing(nonced), 403, "not a nonceless voucher");
    }

    @Test
    void aBuyerCannotRenewTheSellersVoucher() {
        owner = owner(scene.domainCa);
        alter(scene.serial, "transfer", "to", owner);
        assertThat(error(renew())).contains("has had no nonceless voucher");
        scene.refused(enclosing(old.encoded()), 403, "stopped");
    }

    private void orderIn(Format format) {
        scene = new Scene(masa, maker, format);
        owner = sell(scene);
        old = voucher(order(owner, scene.serial, "pin", pem(scene.registrar), "expires", "30d", "format", format));
    }

    private VoucherData enclosing(Bytes voucher) {
        return scene.nonceless().with(Leaf.PRIOR_SIGNED_VOUCHER_REQUEST, voucher);
    }

    private Item.Members renew() {
        return place(admin.at("renewals"), owner, scene.serial);
    }

    private void stopped(String reason) {
        assertThat(error(renew())).contains(reason);
        scene.refused(enclosing(old.encoded()), 403, reason);
    }
}
