package org.vouchsafe.masa.issuance;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.URI;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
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
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Assertion;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.VoucherData;

class OrderTest extends BackOffice {
    private Scene scene;
    private String owner;

    @BeforeEach
    void sellOne() {
        scene = scene();
        owner = sell(scene);
    }

    @ParameterizedTest
    @EnumSource
    void anOrderedVoucherHasWhatAnOwnershipVoucherNeeds_Rfc8572Section3_3(Format format) {
        Item.Members result = order(
                owner,
                scene.serial,
                "pin",
                pem(scene.registrar),
                "expires",
                "30d",
                "format",
                format,
                "revocation-checks",
                true);
        assertThat(voucher(result).format()).isEqualTo(format);
        VoucherData data = voucher(result).data();
        assertThat(data.serialNumber()).isEqualTo(scene.serial);
        assertThat(data.get(Leaf.ASSERTION)).hasValue(Assertion.VERIFIED);
        assertThat(data.get(Leaf.CREATED_ON)).isEqualTo(inDays(0));
        assertThat(data.get(Leaf.EXPIRES_ON)).isEqualTo(inDays(30));
        assertThat(data.get(Leaf.PINNED_DOMAIN_CERT)).hasValue(scene.registrar.certificate());
        assertThat(data.get(Leaf.DOMAIN_CERT_REVOCATION_CHECKS)).hasValue(true);
        assertThat(data.get(Leaf.NONCE)).isEmpty();
        assertThat(admin.at("vouchers", JsonMembers.text(result, "id")).get().get("voucher"))
                .isEqualTo(result.get("voucher"));
    }

    @Test
    void anOrderIsInTheLogThatRegistrarsRead_Rfc8995Section5_8_1() {
        Artifact voucher = voucher(order(owner, scene.serial));
        assertThat(voucher.format()).isEqualTo(Format.CMS);
        assertThat(voucher.data().get(Leaf.PINNED_DOMAIN_CERT)).hasValue(scene.domainCa.certificate());
        assertThat(scene.auditLog(scene.data()).body().text()).containsOnlyOnce("verified");
    }

    @Test
    void onlyACertificateAtOrUnderTheAnchorIsPinned() {
        Credential above = scene.domainCa;
        Credential anchor = scene.certificate("Site").ca().issuedBy(above, KeyType.P256);
        changeOwner(owner, "anchors", pem(anchor));
        Credential lookAlike = TestMasa.ca("Site", clock);
        Credential crossed = scene.certificate("Site").ca().issuedBy(lookAlike, anchor.key());
        for (Credential pin : List.of(above, scene.registrar, lookAlike, crossed, scene.registrarUnder(lookAlike))) {
            declined(
                    () -> order(owner, scene.serial, "pin", pem(pin)),
                    403,
                    "does not chain to one of the owner's trust anchors");
        }
        Credential under = scene.registrarUnder(anchor);
        assertThat(voucher(order(owner, scene.serial, "pin", List.of(pem(above), pem(anchor), pem(under))))
                        .data()
                        .get(Leaf.PINNED_DOMAIN_CERT))
                .hasValue(under.certificate());
    }

    @Test
    void ofSeveralAnchorsNoneIsChosen() {
        changeOwner(owner, "add-anchors", pem(scene().domainCa));
        declined(() -> order(owner, scene.serial), 403, "specify which");
    }

    @Test
    void expiryIsInTheFutureAndWithinThePinnedCertificate_Rfc8366Section5_3() {
        String pin = pem(scene.certificate("Registrar").until(days(10)).issuedBy(scene.domainCa, KeyType.P256));
        declined(() -> order(owner, scene.serial, "expires", "2001-01-01"), 400, "not in the future");
        assertThat(error(order(owner, scene.serial, "pin", pin, "expires", "11d")))
                .contains("would expire after the pinned certificate");
        assertThat(voucher(order(owner, scene.serial, "pin", pin)).data().get(Leaf.EXPIRES_ON))
                .isEqualTo(inDays(10));
    }

    @Test
    void onlyAnAdministratorOrdersPastTheLongestLifetime() {
        ApiClient theirs = as(owner);
        voucher(place(theirs.at("orders"), owner, scene.serial, "expires", "365d"));
        assertThat(error(place(theirs.at("orders"), owner, scene.serial, "expires", "366d")))
                .contains("at most 365 days");
        assertThat(voucher(order(owner, scene.serial, "expires", "366d")).data().get(Leaf.EXPIRES_ON))
                .isEqualTo(inDays(366));
    }

    @Test
    void eachDeviceHasItsOwnResult() {
        Scene anothers = scene();
        sell(anothers);
        JsonBuilder order = json("owner", owner, "devices", List.of(anothers.serial, scene.serial, scene.serial));
        List<Item.Members> results = JsonMembers.objects(admin.at("orders").send("POST", order), "results");
        assertThat(column(results, "serial-number")).containsExactly(anothers.serial, scene.serial);
        assertThat(error(results.get(0))).contains("no device");
        assertThat(voucher(results.get(1)).data().serialNumber()).isEqualTo(scene.serial);
    }

    @Test
    void aRepeatWithTheSameKeyAndBodyIssuesNothing() {
        Item.Members first = keyed(admin, "a");
        clock.advance(Duration.ofMinutes(1));
        assertThat(keyed(admin, "a")).isEqualTo(first);
        assertThat(vouchersOf(scene.serial)).hasSize(1);
        keyed(admin, "b");
        keyed(admin, "a", "expires", "2d");
        keyed(as(owner), "a");
        assertThat(vouchersOf(scene.serial)).hasSize(4);
    }

    @Test
    void aRepeatGivesNoVoucherAfterABlockOrASale() {
        voucher(keyed(admin, "a"));
        alter(scene.serial, "block");
        assertThat(error(keyed(admin, "a"))).contains("blocked");
        alter(scene.serial, "transfer", "to", owner(scene.domainCa));
        assertThat(error(keyed(admin, "a"))).contains("no device");
    }

    @Test
    void aProductLimitsTheFormatsAndAddsItsLeaves() {
        Bytes proprietary = Bytes.random(20);
        URI more = URI.create("https://maker.example/more");
        sellOf(product(
                "formats",
                List.of("cose"),
                "manufacturer-proprietary",
                proprietary,
                "additional-configuration-url",
                more));
        assertThat(error(order(owner, scene.serial, "format", "cms"))).contains("allows only these voucher formats");
        VoucherData data = voucher(order(owner, scene.serial)).data();
        assertThat(data.get(Leaf.MANUFACTURER_PROPRIETARY)).hasValue(proprietary);
        assertThat(data.get(Leaf.ADDITIONAL_CONFIGURATION_URL)).hasValue(more);
    }

    @ParameterizedTest
    @ValueSource(strings = {"public-key", "public-key-sha256"})
    void aRawKeyProductPinsARegistrarsOwnKey(String policy) {
        sellOf(product("pin", policy));
        assertThat(error(order(owner, scene.serial))).contains("give the registrar's certificate");
        VoucherData data =
                voucher(order(owner, scene.serial, "pin", pem(scene.registrar))).data();
        assertThat(data.get(Leaf.PINNED_DOMAIN_CERT)).isEmpty();
        assertThat(data.pins()).singleElement().matches(pin -> pin.matches(scene.registrar.certificate()));
        assertThat(voucher(place(admin.at("renewals"), owner, scene.serial))
                        .data()
                        .pins())
                .isEqualTo(data.pins());
    }

    private void sellOf(Line line) {
        scene = new Scene(masa, line.ca(), Format.CMS);
        owner = sell(scene);
    }

    private Item.Members keyed(ApiClient api, String key, Object... terms) {
        return place(api.at("orders").header("Idempotency-Key", key), owner, scene.serial, terms);
    }
}
