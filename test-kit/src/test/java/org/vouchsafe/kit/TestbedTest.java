package org.vouchsafe.kit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.pledge.Enrolled;
import org.vouchsafe.pledge.Factory;
import org.vouchsafe.pledge.Misbehaviour;
import org.vouchsafe.pledge.Pledge;
import org.vouchsafe.pledge.Probe;
import org.vouchsafe.registrar.Registrar;
import org.vouchsafe.registrar.RegistrarOptions;
import org.vouchsafe.server.Home;
import org.vouchsafe.server.ServeOptions;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.testing.Outside;
import org.vouchsafe.voucher.Format;

/** All three real roles together, and the kit's bad vouchers. */
@ExtendWith(VouchsafeExtension.class)
class TestbedTest {
    private static final Map<Defect, String> CAUSES = Map.of(
            Defect.WRONG_NONCE,
            "nonce does not match",
            Defect.WRONG_SERIAL,
            "the voucher is for the device",
            Defect.WRONG_IDEVID_ISSUER,
            "idevid-issuer",
            Defect.WRONG_SIGNER,
            "does not chain to a trusted CA",
            Defect.FORGED_SIGNATURE,
            "does not verify",
            Defect.WRONG_PIN,
            "does not chain to a trusted CA",
            Defect.EXPIRED,
            "expired on");

    @ParameterizedTest
    @MethodSource("org.vouchsafe.crypto.KeyType#classical")
    void everyKeyTypeOnboardsAndReenrollsInEveryEnvelope(KeyType type, Testbed testbed) {
        Credential idevid = testbed.mint(type);
        for (Format format : Format.values()) {
            Pledge pledge =
                    Pledge.builder(idevid, testbed.masaAnchors()).format(format).build();

            Enrolled first = pledge.onboard(testbed.registrarUrl());
            Cert second =
                    pledge.reenroll(testbed.registrarUrl(), first).ldevid().certificate();

            assertThat(first.imprint().voucher().format()).isEqualTo(format);
            assertThat(second.key().type()).contains(type);
            assertThat(second.isSignedBy(testbed.domainCa())).isTrue();
        }
    }

    @ParameterizedTest
    @EnumSource(Format.class)
    void aClocklessPledgeMayNameTheRegistrarInEachWay(Format format, Testbed testbed) {
        for (Pledge.Naming naming : Pledge.Naming.values()) {
            assertThat(testbed.pledge()
                            .format(format)
                            .naming(naming)
                            .withoutClock()
                            .build()
                            .onboard(testbed.registrarUrl())
                            .domainCas())
                    .containsExactly(testbed.domainCa());
        }
    }

    @ParameterizedTest
    @EnumSource(value = Defect.class, names = "NONE", mode = EnumSource.Mode.EXCLUDE)
    void aBadVoucherIsRefusedForItsOneDefectInEveryEnvelope(Defect defect, Testbed testbed) {
        FaultyRegistrar faulty = testbed.faultyRegistrar(defect);
        for (Format format : Format.values()) {
            assertThatThrownBy(() -> testbed.pledge()
                            .format(format)
                            .acceptNonceless()
                            .build()
                            .onboard(faulty.url()))
                    .hasMessageContainingAll("verifying voucher", CAUSES.get(defect));
        }
        assertThat(faulty.vouchersSent()).isEqualTo(3);
        assertThat(faulty.wasTrusted()).isFalse();
    }

    @ParameterizedTest
    @EnumSource(Format.class)
    void theVoucherWithNoDefectIsAccepted(Format format, Testbed testbed) {
        FaultyRegistrar control = testbed.faultyRegistrar(Defect.NONE);

        testbed.pledge().format(format).build().imprint(control.url());

        assertThat(control.wasTrusted()).isTrue();
    }

    @ParameterizedTest
    @EnumSource(Format.class)
    void ourRegistrarRefusesEveryMisbehaviourEvenWhenOneDeviceIsProbedTwice(Format format, Testbed testbed) {
        Credential idevid = testbed.mint(KeyType.P256);
        Supplier<Pledge.Builder> device =
                () -> Pledge.builder(idevid, testbed.masaAnchors()).format(format);

        for (Optional<Factory> factory : List.of(Optional.of(testbed.factory()), Optional.<Factory>empty())) {
            assertThat(Probe.run(testbed.registrarUrl(), device, factory))
                    .hasSize(Misbehaviour.values().length + 1)
                    .allMatch(Probe.Finding::isRight);
        }
    }

    @Test
    void aDeviceThatAnotherDomainHasClaimedIsHeldByOurMasasLog(Testbed testbed, @TempDir Path folder) {
        Pledge pledge = testbed.pledge().build();
        pledge.onboard(testbed.registrarUrl());
        KeyFiles.write(testbed.factory().ca().chain(), folder.resolve("ca.pem"));
        KeyFiles.write(testbed.masaAnchors(), folder.resolve("masa.pem"));
        LocalFiles.write(
                folder.resolve(Registrar.SETTINGS),
                Bytes.utf8("admit: any\nmanufacturers: {example: {idevid-cas: [ca.pem], masa-cas: [masa.pem]}}"));
        Home home = Home.take(folder);

        try (Registrar second =
                Registrar.open(home, ServeOptions.loopback(List.of(), InstantSource.system()), RegistrarOptions.NONE)) {
            URI url = home.occupy(second::listen);
            assertThatThrownBy(() -> pledge.onboard(url)).hasMessageContainingAll("406", "on hold");

            second.api().at("pledges", pledge.serialNumber(), "approve").send("POST", new JsonBuilder());
            assertThat(pledge.onboard(url).domainCas()).containsExactly(second.anchor());
        }
    }

    @Test
    void theGuidesExampleIsTheCompiledOne() throws IOException {
        String source =
                Files.readString(Outside.checkout().resolve("test-kit/src/test/java/org/vouchsafe/kit/FirstTest.java"));

        assertThat(Files.readString(Outside.checkout().resolve("docs/guides/test-kit.md")))
                .contains("```java\n" + source.substring(source.indexOf("@ExtendWith")) + "```");
    }
}
