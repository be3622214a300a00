package org.vouchsafe.cli.pledge;

import static org.assertj.core.api.Assertions.assertThat;
import static org.vouchsafe.cli.Commands.json;
import static org.vouchsafe.cli.Commands.masa;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.kit.Testbed;
import org.vouchsafe.kit.VouchsafeExtension;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.testing.ProgramRun;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.KeyReference;

@ExtendWith(VouchsafeExtension.class)
@DisplayName("masa pledge, over CoAP and through a cloud registrar")
class OtherFlowsCommandsTest {
    private final Testbed testbed;
    private final List<Object> atMasa;

    @TempDir
    Path out;

    OtherFlowsCommandsTest(Testbed testbed) {
        this.testbed = testbed;
        atMasa = List.of("--dir", testbed.masaFolder());
    }

    @Test
    @DisplayName(
            "cBRSKI 8.3, 9.2.3: a voucher that pins a key hash reaches a pledge that knows its signer in under 200 bytes")
    void smallVoucher() throws IOException {
        Path signer = Files.writeString(
                out.resolve("signer.pem"),
                masa("key", "certificate", "signing", atMasa).succeeded().out());
        masa("product", "set", "default", "pin=public-key-sha256", "pledge-knows-signer=true", atMasa)
                .succeeded();
        try {
            masa(
                            "pledge",
                            "onboard",
                            "--registrar",
                            testbed.coapsUrl(),
                            "--masa-ca",
                            signer,
                            minting(),
                            "--serial",
                            "JADA123456789",
                            "--naming",
                            "public-key-sha256",
                            "--save-artifacts",
                            "--out",
                            out)
                    .succeeded();
        } finally {
            masa("product", "set", "default", "pin=", "pledge-knows-signer=", atMasa)
                    .succeeded();
        }

        Bytes voucher = LocalFiles.read(out.resolve("JADA123456789.voucher.vch"), Artifact.MAX_BYTES);
        assertThat(voucher.length()).isLessThan(200);
        assertThat(Artifact.read(voucher).data().pins()).singleElement().isInstanceOf(KeyReference.KeyHash.class);
        assertThat(out.resolve("JADA123456789.ldevid.pem")).exists();
    }

    @Test
    void aFleetOnboardsOverCoaps() {
        Item.Members report =
                json(pledge("fleet", "--registrar", testbed.coapsUrl(), "--count", 30, "--concurrency", 10, "--json")
                        .succeeded());

        assertThat(JsonMembers.text(report, "onboarded")).isEqualTo("30");
    }

    @Test
    void theProbeFindsEveryMisbehaviourRefusedOverCoaps() {
        assertThat(pledge("probe", "--registrar", testbed.coapsUrl())
                        .succeeded()
                        .out())
                .contains("foreign-idevid", "honest")
                .doesNotContain("undecided");
    }

    @Test
    void aDeviceThatCallsTheCloudWaitsUntilItIsSoldAndIsThenRedirected() throws IOException {
        ProgramRun unsold = viaCloud("CLOUD-1");
        sell("CLOUD-1", "by-redirect", "--registrar-url", testbed.registrarUrl());

        assertThat(unsold.status()).isEqualTo(1);
        assertThat(unsold.err()).contains("401", "no owner yet");
        assertThat(viaCloud("CLOUD-1").succeeded().err())
                .contains("redirected to " + testbed.registrarUrl(), "the LDevID is in use");
    }

    @Test
    void aDeviceWithEstDomainEnrollsOnceTheRegistrarListsItForThat() throws IOException {
        List<Object> atRegistrar = List.of("--dir", testbed.registrarFolder());
        Path pin = Files.writeString(
                out.resolve("est.pem"),
                masa("key", "certificate", "tls", atRegistrar).succeeded().out());
        Path sheet = sell("CLOUD-2", "by-est", "--est-url", testbed.registrarUrl(), "--est-anchor", pin);

        assertThat(viaCloud("CLOUD-2").err()).contains("enrolling", "403");
        masa("registrar", "import", sheet, "--cloud", atRegistrar).succeeded();
        assertThat(viaCloud("CLOUD-2").succeeded().err())
                .contains("the EST server " + testbed.registrarUrl(), "the LDevID is in use");
    }

    @Test
    void badUsageEndsWith2() {
        assertThat(Stream.of(
                        pledge("onboard", "--cloud", testbed.masaUrl(), "--registrar", testbed.registrarUrl()),
                        masa("registrar", "proxy", "--registrar", "coaps:nowhere"),
                        masa(
                                "registrar",
                                "proxy",
                                "--registrar",
                                testbed.coapsUrl(),
                                "--registrar",
                                testbed.coapsUrl()),
                        masa("registrar", "proxy", "--registrar", testbed.coapsUrl(), "--circuits", 0)))
                .extracting(ProgramRun::status)
                .containsOnly(2);
    }

    private Path sell(String serial, String owner, Object... place) throws IOException {
        Path sheet = Files.writeString(out.resolve("sold.csv"), "serial\n" + serial + "\n");
        masa(
                        "owner",
                        "add",
                        owner,
                        "--domain-ca",
                        testbed.registrarFolder().resolve("domain-ca.pem"),
                        List.of(place),
                        atMasa)
                .succeeded();
        masa("device", "import", sheet, "--owner", owner, atMasa).succeeded();
        return sheet;
    }

    private ProgramRun viaCloud(String serial) {
        return pledge("onboard", "--cloud", testbed.masaUrl(), "--serial", serial, "--patience", "1s", "--out", out);
    }

    private ProgramRun pledge(String command, Object... more) {
        return masa(
                "pledge", command, "--masa-ca", testbed.masaFolder().resolve("masa-ca.pem"), minting(), List.of(more));
    }

    private List<Object> minting() {
        return List.of("--ca-cert", testbed.masaFolder().resolve("keys/test-idevid-ca.pem"));
    }
}
