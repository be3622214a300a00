package org.vouchsafe.masa.issuance;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.masa.BackOffice;
import org.vouchsafe.masa.Scene;
import org.vouchsafe.masa.TestMasa;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.voucher.Assertion;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.IdevidIssuer;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.Signer;
import org.vouchsafe.voucher.VoucherData;

class OwnedDeviceTest extends BackOffice {
    private static final String NOT_THEIRS = "the device has an owner";

    @ParameterizedTest
    @EnumSource
    void theOwnerIsVerifiedAndAStrangerRefused_Rfc8995Section5_5_4(Format format) {
        Scene scene = new Scene(masa, maker, format);
        String owner = sell(scene);
        Scene stranger = elsewhere(scene);
        for (VoucherData request : List.of(stranger.data(), stranger.nonceless(), unproven(stranger))) {
            stranger.refused(request, 403, NOT_THEIRS);
        }
        assertThat(scene.issued(scene.data()).get(Leaf.ASSERTION)).hasValue(Assertion.VERIFIED);
        assertThat(column(vouchersOf(scene.serial), "owner")).containsExactly(owner);
    }

    @ParameterizedTest
    @EnumSource
    void onlyTheOwnerIsServedWithoutThePledgesRequest(Format format) {
        Scene scene = new Scene(masa, maker, format);
        importing(pem(scene.device));
        scene.refused(unproven(scene), 403, "only to the device's owner");
        sell(scene);
        VoucherData voucher = scene.issued(unproven(scene));
        assertThat(voucher.get(Leaf.ASSERTION)).hasValue(Assertion.VERIFIED);
        assertThat(voucher.get(Leaf.NONCE)).hasValue(scene.nonce);
    }

    @ParameterizedTest
    @EnumSource
    void aNoncelessVoucherGoesToTheOwnerAndExpires_Rfc8995Section7_4_1(Format format) {
        Scene scene = new Scene(masa, maker, format);
        scene.refused(scene.data().without(Leaf.NONCE), 403, "without a nonce");
        sell(scene);
        VoucherData voucher = scene.issued(scene.nonceless());
        assertThat(voucher.get(Leaf.NONCE)).isEmpty();
        assertThat(voucher.get(Leaf.PINNED_DOMAIN_CERT)).hasValue(scene.domainCa.certificate());
        assertThat(voucher.get(Leaf.EXPIRES_ON)).isEqualTo(inDays(14));
        assertThat(voucher.get(Leaf.LAST_RENEWAL_DATE)).isEqualTo(inDays(365));
    }

    @Test
    void aVoucherDoesNotOutlastThePinnedCertificate_Rfc8366Section5_3() {
        Scene scene = scene();
        Credential shortLived = scene.certificate("CA").ca().until(days(3)).selfSigned(KeyType.P256);
        scene.registrar = scene.registrarUnder(shortLived);
        sell(scene, shortLived);
        VoucherData voucher = scene.issued(scene.nonceless());
        assertThat(List.of(voucher.get(Leaf.EXPIRES_ON), voucher.get(Leaf.LAST_RENEWAL_DATE)))
                .containsOnly(inDays(3));
    }

    @Test
    void anOwnersEvidenceIsCheckedLikeAnyOther() {
        Scene scene = scene();
        sell(scene);
        scene.refused(scene.around(elsewhere(scene).pledgeData()), 403, "identifies the registrar as");
        scene.registrar = scene.certificate("Laptop").issuedBy(scene.domainCa, KeyType.P256);
        scene.refused(scene.nonceless(), 403, "id-kp-cmcRA");
    }

    @Test
    void anAnchorCountsFromWhenItIsAddedUntilItIsRemoved() {
        Scene old = scene();
        Scene next = elsewhere(old);
        String owner = sell(old);
        ApiClient.Request theirs = as(owner).at("owners", owner);
        next.refused(next.data(), 403, NOT_THEIRS);
        theirs.send("PATCH", json("add-anchors", pem(next.domainCa)));
        for (Scene each : List.of(old, next)) {
            assertThat(each.issued(each.nonceless()).get(Leaf.PINNED_DOMAIN_CERT))
                    .hasValue(each.domainCa.certificate());
        }
        theirs.send(
                "PATCH",
                json(
                        "remove-anchors",
                        old.domainCa.certificate().key().fingerprint().hex()));
        old.refused(old.data(), 403, NOT_THEIRS);
        next.issued(next.data());
    }

    @Test
    void aStoredIdevidServesACoseRequestWhoseBagLacksOne() {
        Scene scene = new Scene(masa, maker, Format.COSE);
        Bytes request = Signer.registrar(scene.registrar, List.of()).sign(scene.data(), Format.COSE);
        assertThat(scene.post(request).status()).isIn(403, 404);
        sell(scene);
        assertThat(scene.voucherIn(scene.post(request)).get(Leaf.ASSERTION)).hasValue(Assertion.VERIFIED);
    }

    @Test
    void issuanceNeverChangesAnOwner() {
        Scene scene = scene();
        owner(scene.domainCa);
        importing(pem(scene.device));
        Item.Members before = device(scene.serial);
        assertThat(scene.issued(scene.data()).get(Leaf.ASSERTION)).hasValue(Assertion.PROXIMITY);
        assertThat(device(scene.serial)).isEqualTo(before);
    }

    @Test
    void aResaleServesTheBuyerAndNoLongerTheSeller() {
        Scene seller = scene();
        Scene buyer = elsewhere(seller);
        sell(seller);
        seller.issued(seller.data());
        alter(seller.serial, "transfer", "to", owner(buyer.domainCa));
        seller.refused(seller.data(), 403, NOT_THEIRS);
        buyer.issued(buyer.data());
    }

    @Test
    void aFirstClaimHoldsUntilItIsReleased() {
        Scene first = new Scene(masa, product("claim", "first-claim").ca(), Format.CMS);
        Scene second = elsewhere(first);
        first.issued(first.data());
        second.refused(second.data(), 403, "claimed the device first");
        assertThat(JsonMembers.text(device(first.serial), "claimed-by"))
                .isEqualTo(first.domainCa.certificate().key().fingerprint().hex());
        alter(first.serial, "release");
        second.issued(second.data());
        first.refused(first.data(), 403, "claimed the device first");
    }

    @ParameterizedTest
    @EnumSource
    void aBlockedDeviceIsServedToNobody(Format format) {
        Scene scene = new Scene(masa, maker, format);
        alter(scene.serial, "block", "product", "default");
        scene.refused(scene.data(), 403, "blocked");
        String owner = sell(scene);
        scene.refused(scene.nonceless(), 403, "blocked");
        assertThat(error(order(owner, scene.serial))).contains("blocked");
        alter(scene.serial, "unblock");
        scene.issued(scene.data());
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void twinsHaveTheirOwnOwnersAndVouchersNameTheIssuer_Rfc8366Section5_3(boolean oneProduct) {
        Line line = product();
        Scene one = new Scene(masa, line.ca(), Format.CMS);
        Scene other = twin(one, oneProduct ? secondCaOf(line) : product().ca());
        Map<Scene, String> owners = Map.of(one, sell(one), other, sell(other));
        owners.forEach((scene, owner) -> {
            Bytes issuer = IdevidIssuer.of(scene.device.certificate()).value();
            assertThat(scene.issued(scene.nonceless()).get(Leaf.IDEVID_ISSUER)).hasValue(issuer);
            assertThat(voucher(order(owner, scene.serial)).data().get(Leaf.IDEVID_ISSUER))
                    .hasValue(issuer);
        });
        one.refused(one.nonceless().without(Leaf.IDEVID_ISSUER), 403, "specify which");
        declined(() -> alter(one.serial, "release"), 409, "specify which");
        one.device = other.device;
        one.refused(one.data(), 403, NOT_THEIRS);
        one.refused(one.nonceless(), 403, NOT_THEIRS);
    }

    @Test
    void noVoucherIsMadeThatAnotherProductsTwinWouldAccept() {
        Line line = product();
        secondCaOf(line);
        String owner = owner(scene().domainCa);
        importing("VAGUE-1", "product", line.name(), "owner", owner);
        assertThat(error(order(owner, "VAGUE-1"))).contains("needs idevid-issuer");
    }

    @Test
    void sellingOneTwinDoesNotUnblockTheOther() {
        Line line = product();
        Scene stolen = new Scene(masa, line.ca(), Format.CMS);
        alter(stolen.serial, "block", "product", line.name());
        sell(twin(stolen, secondCaOf(line)));
        stolen.refused(stolen.data(), 403, "blocked");
    }

    private Credential secondCaOf(Line line) {
        Credential ca = TestMasa.ca(unique("Maker"), clock);
        admin.at("products", line.name(), "idevid-cas").send("POST", json("idevid-cas", pem(ca)));
        return ca;
    }

    private static VoucherData unproven(Scene scene) {
        return scene.data().without(Leaf.PRIOR_SIGNED_VOUCHER_REQUEST);
    }
}
