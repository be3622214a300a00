package org.vouchsafe.cli.pledge;

import static org.assertj.core.api.Assertions.assertThat;
import static org.vouchsafe.cli.Commands.json;
import static org.vouchsafe.cli.Commands.masa;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.kit.Defect;
import org.vouchsafe.kit.Testbed;
import org.vouchsafe.kit.VouchsafeExtension;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.server.node.RunFile;
import org.vouchsafe.testing.ProgramRun;

/** {@code masa pledge} and {@code masa registrar}, against live servers. */
@ExtendWith(VouchsafeExtension.class)
class OnboardingCommandsTest {
    private final Testbed testbed;

    @TempDir
    Path out;

    OnboardingCommandsTest(Testbed testbed) {
        this.testbed = testbed;
    }

    @ParameterizedTest
    @CsvSource({"cms,vcj,p256", "jws,vjj,ed25519", "cose,vch,p384"})
    void onboardNarratesAndLeavesTheLdevidAndEachArtifactOnDisk(String format, String extension, String keyType) {
        String serial = "CLI-" + format;
        ProgramRun run = onboard(serial, "--format", format, "--key-type", keyType, "--save-artifacts", "--json")
                .succeeded();

        Credential ldevid = KeyFiles.credential(
                Path.of(JsonMembers.text(json(run), "ldevid")), Path.of(JsonMembers.text(json(run), "key")));
        assertThat(ldevid.certificate().isSignedBy(testbed.domainCa())).isTrue();
        assertThat(run.err()).contains("verified the voucher", "the LDevID is in use");
        assertThat(Stream.of("voucher." + extension, "pledge-request." + extension, "request.csr", "domain-ca.pem"))
                .allMatch(name -> Files.exists(out.resolve(serial + "." + name)));
        assertThat(registrar("pledges", "--state", "onboarded", "--search", serial)
                        .out())
                .contains(serial, "its LDevID is in use");
    }

    @Test
    void aDeviceMayBringItsOwnIdevidWhoseSerialNumberCannotLeaveTheFolder() {
        KeyFiles.write(
                testbed.factory().mint("../own 1", KeyType.P256, Optional.empty()),
                out.resolve("own.pem"),
                out.resolve("own.key"));

        ProgramRun run = pledge(
                        "onboard",
                        "--idevid",
                        out.resolve("own.pem"),
                        "--no-clock",
                        "--out",
                        out.resolve("in"),
                        "--json")
                .succeeded();

        assertThat(Path.of(JsonMembers.text(json(run), "key"))).hasParent(out.resolve("in"));
        assertThat(registrar("show", "../own 1").succeeded().out()).contains("onboarded");
    }

    @ParameterizedTest
    @ValueSource(strings = {"https", "coaps"})
    void reenrollReplacesTheFilesAndLeavesThemAloneWhenItIsRefused(String scheme) {
        onboard(scheme).succeeded();
        Path file = out.resolve(scheme + ".ldevid.pem");
        Path key = out.resolve(scheme + ".ldevid.key");
        Object url = scheme.equals("https") ? testbed.registrarUrl() : testbed.coapsUrl();
        Credential first = KeyFiles.credential(file, key);

        masa("pledge", "reenroll", "--registrar", url, "--ldevid", file).succeeded();
        Credential second = KeyFiles.credential(file, key);
        assertThat(second.certificate().subject()).isEqualTo(first.certificate().subject());
        assertThat(second.certificate().key()).isNotEqualTo(first.certificate().key());
        assertThat(out.toFile().list()).hasSize(3);

        registrar("revoke", scheme).succeeded();
        assertThat(masa("pledge", "reenroll", "--registrar", url, "--ldevid", file)
                        .status())
                .isEqualTo(1);
        assertThat(KeyFiles.credential(file, key).chain()).isEqualTo(second.chain());
    }

    @ParameterizedTest
    @ValueSource(strings = {"p256", "ed25519"})
    void aDeviceEnrollsAndRenewsByCmp(String keyType) {
        String serial = "AE-" + keyType;
        Path file = out.resolve(serial + ".ldevid.pem");

        ProgramRun skipping = onboard(serial, "--enroll", "cmp", "--misbehave", "enroll-without-voucher");
        ProgramRun run = onboard(serial, "--enroll", "cmp", "--key-type", keyType, "--no-clock")
                .succeeded();
        Cert first = KeyFiles.certificates(file).get(0);
        ProgramRun renewal = masa(
                        "pledge",
                        "reenroll",
                        "--registrar",
                        testbed.registrarUrl(),
                        "--ldevid",
                        file,
                        "--enroll",
                        "cmp")
                .succeeded();

        assertThat(skipping.err()).contains("notAuthorized");
        assertThat(List.of(run.err(), renewal.err()))
                .allMatch(said -> said.contains("confirmed the certificate by CMP"));
        assertThat(KeyFiles.certificates(file).get(0).key()).isNotEqualTo(first.key());
        assertThat(registrar("show", serial).out()).contains("onboarded");
        assertThat(masa("pledge", "reenroll", "--registrar", testbed.coapsUrl(), "--ldevid", file, "--enroll", "cmp")
                        .err())
                .contains("CMP needs an https:// URL");
    }

    @Test
    void aRefusedPledgeEndsWith1AndLeavesNoKey() {
        ProgramRun run = onboard("LIAR", "--misbehave", "wrong-serial");

        assertThat(run.status()).isEqualTo(1);
        assertThat(run.err()).contains("403");
        assertThat(out).isEmptyDirectory();
        assertThat(registrar("show", "LIAR").out()).contains("refused", "LIAR-OTHER");
    }

    @Test
    void badUsageEndsWith2() {
        assertThat(Stream.of(
                        pledge("onboard"),
                        pledge("fleet", minting(), "--count", 0),
                        onboard("X", "--format", "xml"),
                        onboard("X", "--naming", "nickname"),
                        registrar("pledges", "--state", "asleep"),
                        masa("registrar", "pledges", "--dir", out)))
                .extracting(ProgramRun::status)
                .containsOnly(2);
    }

    @Test
    void aFleetOfAThousandOnboardsWithNoFailureAndTheMasaLogsExactlyAThousandVouchers() {
        ApiClient log = RunFile.client(testbed.masaFolder()).orElseThrow();
        long before = log.at("vouchers").all().count();

        Item.Members report = json(pledge("fleet", minting(), "--count", 1000, "--concurrency", 50, "--json")
                .succeeded());

        assertThat(Stream.of("onboarded", "failed").map(name -> JsonMembers.text(report, name)))
                .containsExactly("1000", "0");
        assertThat(Stream.of("p50-ms", "p90-ms", "p99-ms", "max-ms")
                        .map(name -> report.require(name).asLong(name)))
                .isSorted();
        assertThat(log.at("vouchers").all().count() - before).isEqualTo(1000);
    }

    @Test
    void fleetReportsFailuresByCause() {
        pledge("fleet", minting(), "--serial", "F-", "--count", 3).succeeded();
        Stream.of("F-00001", "F-00002")
                .forEach(serial -> registrar("deny", serial).succeeded());

        ProgramRun again = pledge("fleet", minting(), "--serial", "F-", "--count", 3);

        assertThat(again.status()).isEqualTo(1);
        assertThat(again.out()).containsPattern("2 +requesting voucher: .*denied this device");
    }

    @Test
    void probePassesASoundRegistrarAndNamesWhatAnotherAccepts() {
        assertThat(pledge("probe", minting()).succeeded().out())
                .contains("forged-signature", "honest")
                .doesNotContain("undecided");

        ProgramRun gullible = masa(
                "pledge",
                "probe",
                "--registrar",
                testbed.faultyRegistrar(Defect.NONE).url(),
                anchor(),
                minting());
        assertThat(gullible.status()).isEqualTo(1);
        assertThat(gullible.err()).contains("wrongly accepted: forged-signature, wrong-serial");
    }

    @Test
    void anOperatorRevokesDeniesAndApproves() {
        onboard("RULED").succeeded();

        assertThat(registrar("revoke", "RULED").out()).contains("RULED is revoked");
        assertThat(JsonMembers.objects(json(registrar("show", "RULED", "--json")), "ldevids"))
                .singleElement()
                .matches(each -> JsonMembers.optional(each, "revoked-at").isPresent());
        assertThat(registrar("deny", "RULED").out()).contains("RULED is denied");
        assertThat(onboard("RULED").status()).isEqualTo(1);
        assertThat(registrar("approve", "RULED").out()).contains("RULED is approved");
        assertThat(onboard("RULED").status()).isZero();
        assertThat(registrar("revoke", "NOBODY").status()).isEqualTo(1);
    }

    @Test
    void anOperatorImportsASheetAndLoadsOrderedVouchers() throws IOException {
        Path sheet = Files.writeString(out.resolve("serials.csv"), "serial\nSTOCK-1\nSTOCK-2\n");
        List<Object> atMasa = List.of("--dir", testbed.masaFolder());
        masa("owner", "add", "acme", "--domain-ca", testbed.registrarFolder().resolve("domain-ca.pem"), atMasa)
                .succeeded();
        masa("device", "import", sheet, "--owner", "acme", atMasa).succeeded();
        masa("voucher", "issue", "--from", sheet, "--owner", "acme", "--out", out.resolve("vouchers"), atMasa)
                .succeeded();

        assertThat(registrar("import", sheet).out()).contains("added to the allowlist: 2");
        assertThat(registrar("load", out.resolve("vouchers")).succeeded().out()).contains("loaded: 2");
        assertThat(registrar("load", sheet).status()).isEqualTo(2);
        testbed.withoutMasa(() -> onboard("STOCK-1", "--accept-nonceless").succeeded());
    }

    private ProgramRun onboard(String serial, Object... more) {
        return pledge("onboard", minting(), "--serial", serial, "--out", out, List.of(more));
    }

    private ProgramRun pledge(String command, Object... more) {
        return masa(Stream.concat(
                        Stream.of("pledge", command, "--registrar", testbed.registrarUrl(), anchor()), Stream.of(more))
                .toArray());
    }

    private ProgramRun registrar(Object... words) {
        return masa("registrar", List.of(words), "--dir", testbed.registrarFolder());
    }

    private List<Object> anchor() {
        return List.of("--masa-ca", testbed.masaFolder().resolve("masa-ca.pem"));
    }

    private List<Object> minting() {
        return List.of("--ca-cert", testbed.masaFolder().resolve("keys/test-idevid-ca.pem"));
    }
}
