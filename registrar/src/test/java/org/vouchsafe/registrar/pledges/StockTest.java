package org.vouchsafe.registrar.pledges;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.SigningKey;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.registrar.Device;
import org.vouchsafe.registrar.Maker;
import org.vouchsafe.registrar.MockMasa;
import org.vouchsafe.registrar.WithRegistrar;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.DateTime;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.IdevidIssuer;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.Nonce;
import org.vouchsafe.voucher.Signer;
import org.vouchsafe.voucher.VoucherData;

/** RFC 8995 sections 5.3 and 5.6: a registrar that admits what is listed, or has a voucher in stock. */
class StockTest extends WithRegistrar {
    private static final Optional<String> ACME = Optional.of("acme");

    @Override
    protected String settings() {
        return "admit: listed\n";
    }

    @Test
    void onlyAListedPledgeIsAdmitted() {
        Device device = device();
        assertReply(device.ask(), 406, "not on the registrar's allowlist");
        assertThat(acme.server.calls()).isEmpty();

        site.list("\ufeffModel;Serial Number\r\nRouter; " + device.serial() + " \r\n\r\n", ACME);

        assertThat(device.ask().status()).isEqualTo(200);
        assertThat(device(globex.mint(device.serial())).ask().status()).isEqualTo(406);
    }

    @Test
    void aSheetWithAFaultListsNothing() {
        Device device = device();

        assertThatThrownBy(() -> site.list("serial\n" + device.serial() + "\n" + "9".repeat(300), ACME))
                .hasMessageContaining("line 3");
        assertThat(device.ask().status()).isEqualTo(406);
    }

    @ParameterizedTest
    @EnumSource(Format.class)
    void aLoadedVoucherAdmitsItsDeviceAndNoMasaIsAsked(Format format) {
        Device device = device();
        site.load(ACME, acme.maker.sign(nonceless(device), format));

        Artifact voucher = device.onboard(format);

        assertThat(voucher.data().get(Leaf.PINNED_DOMAIN_CERT)).contains(site.anchor());
        assertThat(voucher.seal().verify(acme.maker.signer.chain())).isEqualTo(acme.maker.signer.certificate());
        assertThat(site.state(device)).isEqualTo("onboarded");
        assertThat(acme.server.calls()).isEmpty();
    }

    @Test
    void aLoadedVoucherAdmitsNoOtherManufacturersTwin() {
        Device device = device();
        Bytes voucher = signed(nonceless(device));

        assertThatThrownBy(() -> site.load(Optional.empty(), voucher)).hasMessageContaining("acme or globex");
        site.load(ACME, voucher);

        assertThat(device(globex.mint(device.serial())).ask().status()).isEqualTo(406);
    }

    @Test
    void aLoadedVoucherIsNotServedForAnotherIssuerOrInAnotherFormatOrOnceExpired() {
        Device foreign = device();
        Device device = device();
        site.load(
                ACME,
                signed(nonceless(device)),
                signed(nonceless(foreign)
                        .with(
                                Leaf.IDEVID_ISSUER,
                                IdevidIssuer.issuedBy(site.anchor()).value())));

        assertThat(foreign.ask().status()).isEqualTo(406);
        assertThat(device.ask(device.request(), Format.JWS).status()).isEqualTo(406);
        assertThat(device.ask().status()).isEqualTo(200);
        site.clock.advance(Duration.ofDays(2));
        assertThat(device.ask().status()).isEqualTo(406);
    }

    @Test
    void vouchersAreLoadedOnlyIfEveryOneCouldBeUsedHere() {
        Device device = device();
        VoucherData good = nonceless(device);
        Credential forger = new Credential(SigningKey.generate(KeyType.P256), acme.maker.signer.chain());

        assertThatThrownBy(() -> site.load(
                        ACME,
                        signed(good),
                        signed(good.without(Leaf.EXPIRES_ON).with(Leaf.NONCE, Nonce.random())),
                        signed(good.with(Leaf.PINNED_DOMAIN_CERT, acme.maker.masaCa.certificate())),
                        signed(good.without(Leaf.CREATED_ON)
                                .with(
                                        Leaf.EXPIRES_ON,
                                        DateTime.of(site.clock.instant().minusSeconds(1)))),
                        Signer.masa(forger, false).sign(good, Format.CMS)))
                .hasMessageContainingAll("it has a nonce", "pins neither", "expired", "does not verify");
        assertThat(device.ask().status()).isEqualTo(406);
    }

    @Test
    void aPledgeThatInsistsOnANonceGetsAVoucherFromTheMasaNext() {
        Device device = device();
        site.load(ACME, signed(nonceless(device)));

        assertThat(Artifact.read(device.ask().body()).data().has(Leaf.NONCE)).isFalse();
        device.client().report("voucher_status", Device.FAILURE);

        assertThat(device.onboard(Format.CMS).data().has(Leaf.NONCE)).isTrue();
    }

    @Test
    void aLoadedVoucherLiftsNeitherAHoldNorADenial() {
        Device device = device();
        site.list(device.serial(), ACME);
        acme.server.on(
                "requestauditlog",
                call -> MockMasa.log(MockMasa.event(globex.maker.masaCa.certificate(), Optional.empty())));
        device.imprint();
        site.load(ACME, signed(nonceless(device)));

        assertReply(device.imprint().enroll(), 406, "on hold");
        site.rule("approve", device);
        assertThat(device.imprint().enroll().status()).isEqualTo(200);
        site.rule("deny", device);
        assertReply(device.ask(), 403, "denied");
    }

    private VoucherData nonceless(Device device) {
        return Maker.voucher(device.serial())
                .with(Leaf.PINNED_DOMAIN_CERT, site.anchor())
                .with(Leaf.EXPIRES_ON, DateTime.of(site.clock.instant().plus(Duration.ofDays(1))));
    }

    private Bytes signed(VoucherData data) {
        return acme.maker.sign(data, Format.CMS);
    }
}
