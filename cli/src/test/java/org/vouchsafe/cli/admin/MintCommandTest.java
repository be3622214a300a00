package org.vouchsafe.cli.admin;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Csr;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.SigningKey;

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
        fails(MINT + "--csr @c1.csr C2", 2, "another serialNumber");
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
        fails("device mint T00002 --out @out", 1, "not overwritten");
        fails("device mint T00002 --out @again", 2, "another IDevID");
        assertThat(file("again")).isEmptyDirectory();
        assertThat(column("device list", "owner")).containsExactly("acme", "acme");
    }

    @Test
    void nothingIsMadeUnderACaThatTheMasaDoesNotTrust() {
        fails(MINT + "U1", 2, "no trusted CA");
        assertThat(file("out")).isEmptyDirectory();
    }

    private Path request(String name, Name subject, SigningKey key) throws IOException {
        return Files.write(file(name), Csr.create(subject, key).toArray());
    }
}
