package org.vouchsafe.cli.admin;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Csr;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.SigningKey;
import org.vouchsafe.crypto.internal.AltNames;
import org.vouchsafe.testing.Outside;
import org.vouchsafe.testing.ProgramRun;

class MintCommandTest extends Terminal {
    private static final String MINT =
            "device mint --out @out --ca-cert @maker.pem --ca-key @maker.key --masa-uri masa.example:9443 ";

    @Test
    void aRequestsOwnKeyIsCertified_Rfc8995Section2_3() throws IOException {
        SigningKey key = SigningKey.generate(KeyType.P256);
        Files.createDirectory(file("requests"));
        request("requests/1.csr", Name.of("Chosen by the device").withSerialNumber("C1"), key);
        request("requests/2.csr", Name.of("Device").withSerialNumber("C2"), SigningKey.generate(KeyType.P384));
        open().close();
        done(MINT + "--csr @requests");
        Cert idevid = KeyFiles.certificates(file("out/C1.pem")).get(0);
        assertThat(idevid.key()).isEqualTo(key.publicKey());
        assertThat(idevid.subject().serialNumber()).hasValue("C1");
        assertThat(idevid.masaUri()).hasValue("masa.example:9443");
        assertThat(idevid.authorityKeyIdentifier()).isPresent();
        assertThat(idevid.notAfter()).isEqualTo(CertBuilder.FOREVER);
        assertThat(idevid.isCa()).isFalse();
        assertThat(idevid.isSignedBy(maker.certificate())).isTrue();
        assertThat(file("out").toFile().list()).containsExactlyInAnyOrder("C1.pem", "C2.pem");
        assertThat(column("device list", "has-idevid")).containsExactly("true", "true");
    }

    @Test
    void aRequestHasToBeSignedAndNameOneSerialNumber() throws IOException {
        SigningKey key = SigningKey.generate(KeyType.P256);
        request("bare.csr", Name.of("Device"), key);
        byte[] forged = Files.readAllBytes(request("c1.csr", Name.of("Device").withSerialNumber("C1"), key));
        forged[forged.length - 1] ^= 1;
        Files.write(file("forged.csr"), forged);
        fails(MINT + "--csr @bare.csr", 2, "no serialNumber");
        fails(MINT + "--csr @c1.csr C2", 2, "a different serialNumber");
        fails(MINT + "--csr @forged.csr", 2, "does not verify");
    }

    @Test
    void testDevicesGetFreshKeysThatAreNeverOverwritten() throws IOException {
        done("owner add acme --domain-ca @domain.pem");
        done("device mint --count 2 --prefix T --owner acme --out @out");
        Credential device = KeyFiles.credential(file("out/T00002.pem"), file("out/T00002.key"));
        assertThat(device.certificate()
                        .isSignedBy(KeyFiles.certificates(file("masa/test-idevid-ca.pem"))
                                .get(0)))
                .isTrue();
        assertThat(Files.getPosixFilePermissions(file("out/T00002.key")))
                .isEqualTo(PosixFilePermissions.fromString("rw-------"));
        fails("device mint T00002 --out @out", 1, "will not be overwritten");
        fails("device mint T00002 --out @again", 2, "another IDevID");
        assertThat(file("again")).isEmptyDirectory();
        assertThat(column("device list", "owner")).containsExactly("acme", "acme");
    }

    @Test
    void nothingIsMadeUnderACaThatTheMasaDoesNotTrust() {
        fails(MINT + "U1", 2, "does not chain to a trusted CA");
        assertThat(file("out")).isEmptyDirectory();
    }

    @Test
    void theNamesOfTheHardwareAreKeptAndNothingThatGrants() throws IOException {
        done("product trust widgets --idevid-ca @maker.pem");
        asking("/O=Maker/CN=W-100/serialNumber=C1");
        Files.writeString(file("x.csr"), Files.readString(file("x.csr")).replace("\n", "\\n"));
        assertThat(run(MINT + "--csr @x.csr").succeeded().err()).contains("DNS:masa.example", "basicConstraints");
        Cert idevid = KeyFiles.certificates(file("out/C1.pem")).get(0);
        assertThat(idevid.subject()).hasToString("O=Maker,CN=W-100,SERIALNUMBER=C1");
        assertThat(AltNames.of(idevid)).map(AltNames::text).containsExactly("hardwareModuleName:HW77 (type 1.2.3)");
        assertThat(idevid.isCa()).isFalse();
        assertThat(idevid.purposes()).isEmpty();
    }

    @Test
    void aDeviceCannotPoseAsAServerOrAsItsCa() throws IOException {
        done("product trust widgets --idevid-ca @maker.pem");
        SigningKey key = SigningKey.generate(KeyType.P256);
        request("host.csr", Name.of("registrar.example").withSerialNumber("C1"), key);
        done(MINT + "--csr @host.csr");
        assertThat(KeyFiles.certificates(file("out/C1.pem")).get(0).purposes()).containsExactly("1.3.6.1.5.5.7.3.2");
        done("product set widgets serial-attribute=CN");
        request("ca.csr", maker.certificate().subject(), key);
        fails(MINT + "--csr @ca.csr", 2, "subject of its CA");
    }

    @ParameterizedTest
    @CsvSource({"CN,/CN=W-100,'',W-100", "hardwareModuleName,/,'',HW77", "directoryName,/O=Maker,D1,D1"})
    void theSerialNumberIsWhereTheProductLooks(String attribute, String subject, String given, String serial)
            throws IOException {
        done("product trust widgets --idevid-ca @maker.pem");
        done("product set widgets serial-attribute=" + attribute);
        asking(subject);
        done(MINT + "--csr @x.csr " + given);
        assertThat(column("device list", "serial-number")).containsExactly(serial);
        if (attribute.equals("hardwareModuleName")) {
            fails(MINT + "F1", 2, "Give a --csr");
        } else {
            done(MINT + "F1");
            assertThat(column("device list", "serial-number")).contains("F1");
        }
    }

    /** A request for a hardwareModuleName, and for much that it must not get. */
    private void asking(String subject) throws IOException {
        Files.writeString(file("x.cnf"), """
                [req]
                distinguished_name = none
                req_extensions = asked
                [none]
                [asked]
                basicConstraints = CA:true
                extendedKeyUsage = serverAuth, cmcRA
                subjectAltName = DNS:masa.example, otherName:1.3.6.1.5.5.7.8.4;SEQUENCE:module
                [module]
                type = OID:1.2.3
                number = OCTETSTRING:HW77
                """);
        String command = Outside.program("openssl")
                + " req -new -config x.cnf -newkey ed25519 -nodes -keyout x.key -out x.csr -subj ";
        ProgramRun.of(folder, (command + subject).split(" ")).succeeded();
    }

    private Path request(String name, Name subject, SigningKey key) throws IOException {
        return Files.write(file(name), Csr.create(subject, key).toArray());
    }
}
