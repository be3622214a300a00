package org.vouchsafe.cli.admin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.Pem;
import org.vouchsafe.crypto.data.Bytes;

/** Importing and inspecting certificates as factories hand them over. */
class SavedCertificatesTest extends Terminal {
    /** A hardwareModuleName with the serial number HW77. */
    private static final Bytes MODULE = Bytes.fromHex("301aa01806082b06010505070804a00c300a06022a03040448573737");

    @BeforeEach
    void trustMaker() {
        done("product trust widgets --idevid-ca @maker.pem");
    }

    @Test
    void eachFormIsOneDevice() throws IOException {
        Files.writeString(file("1"), Pem.wrapped(idevid("A1").certificate().der()));
        Files.writeString(
                file("2"), "{\"pem\": \"" + idevid("A2").certificate().pem().replace("\n", "\\n") + "\"}");
        Files.write(
                file("3"),
                idevid("A3").certificate().der().concat(Bytes.of(new byte[900])).toArray());
        Files.createDirectory(file("4"));
        Files.writeString(file("4/A4.txt"), idevid("A4").certificate().pem());
        Files.writeString(file("4/README.txt"), "Shipment 4");
        for (String name : List.of("1", "2", "3", "4")) {
            done("device import @" + name);
        }
        assertThat(column("device list", "serial-number")).containsExactlyInAnyOrder("A1", "A2", "A3", "A4");
        target = "";
        for (String name : List.of("1", "2", "3")) {
            assertThat(done("inspect @" + name)).contains("A" + name);
        }
    }

    @ParameterizedTest
    @CsvSource({"2.5.29.37,300706056781050803", "2.5.29.32,300a300806066781050b0103"})
    void aMarkedAttestationCertificateIsNeverTakenForTheIdevid(String oid, String mark) {
        Cert idevid = idevid("A1").certificate();
        Cert iak = issue(new CertBuilder(idevid.subject(), Instant.now()).extension(oid, false, Bytes.fromHex(mark)));
        fails(importing(iak), 2, "attestation key");
        done(importing(iak, idevid));
        done(importing(idevid, iak) + " --replace-idevids");
        done(importing(idevid));
    }

    @Test
    void ofTwoUnmarkedCertificatesTheUserHasToChoose() {
        String both = importing(idevid("A1").certificate(), idevid("A1").certificate());
        assertThat(fails(both, 2, "two certificates for this device").err()).doesNotContain("--replace-idevids");
        fails(both + " --replace-idevids", 2, "Import only the one");
        assertThat(column("device list", "serial-number")).isEmpty();
    }

    @Test
    void aSerialNumberInAnotherPlaceIsPointedOut() {
        Cert idevid = issue(new CertBuilder(Name.of("W-100"), Instant.now()).extension("2.5.29.17", false, MODULE));
        fails(importing(idevid), 2, "serial-attribute=hardwareModuleName reads \"HW77\"");
        target = "";
        assertThat(done("inspect @bundle.pem")).contains("hardwareModuleName:HW77 (type 1.2.3)");
    }

    @Test
    void aFileMangledAsTextIsCalledThat() throws IOException {
        Files.writeString(
                file("bad.der"), new String(idevid("A1").certificate().der().toArray(), UTF_8));
        fails("device import @bad.der", 2, "binary mode");
        target = "";
        fails("inspect @bad.der", 2, "binary mode");
    }

    @Test
    void aBrokenVoucherDoesNotPassForTheCertificateInIt() throws IOException {
        String pinned = domain.certificate().der().base64();
        Files.writeString(file("v.json"), "{\"ietf-voucher:voucher\": {\"pinned-domain-cert\": \"" + pinned + "\"}}");
        target = "";
        fails("inspect @v.json", 2, "v.json");
    }

    private Cert issue(CertBuilder builder) {
        return builder.issuedBy(maker, KeyType.P256).certificate();
    }

    private String importing(Cert... certificates) {
        KeyFiles.write(List.of(certificates), file("bundle.pem"));
        return "device import @bundle.pem";
    }
}
