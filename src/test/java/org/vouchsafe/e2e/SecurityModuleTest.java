package org.vouchsafe.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.masa.MasaKeys;
import org.vouchsafe.testing.Outside;
import org.vouchsafe.testing.ProgramRun;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Format;

@DisplayName("A signing key in PKCS#11")
class SecurityModuleTest {
    private static final String PIN = "pin-of-the-token";
    private static final String SETTINGS = """
            signing: {pkcs11: {library: %s, token: masa, label: vouchers, exit-after: 1s}, certificate: masa-ca.pem}
            tls: {certificate: tls.p12, password-env: TLS_PASSWORD}
            """;

    private final Path library = Path.of("/usr/lib/softhsm/libsofthsm2.so");
    private final Credential root =
            new CertBuilder(Name.of("Root"), Instant.now()).ca().selfSigned(KeyType.P256);

    @TempDir
    Path folder;

    @Test
    @DisplayName(
            "is found by its token's label and signs in each envelope, with no root key; only an outage is worth a restart")
    void signs() throws IOException {
        Outside.require(Files.exists(library), "SoftHSM is not installed");
        Files.createDirectories(folder.resolve("masa"));
        Files.createDirectories(folder.resolve("tokens"));
        Files.writeString(folder.resolve("softhsm.conf"), "directories.tokendir = " + folder.resolve("tokens") + "\n");
        Files.writeString(
                folder.resolve("pkcs11.conf"), "name = token\nlibrary = " + library + "\nslotListIndex = 0\n");
        Files.writeString(folder.resolve("masa/masa.yaml"), SETTINGS.formatted(library));
        KeyFiles.write(root.chain(), folder.resolve("masa/masa-ca.pem"));
        Credential signer = MasaKeys.signing(root, Instant.now());
        export(signer.withoutRoot(), "signing.p12");
        export(MasaKeys.tls(root, List.of("127.0.0.1"), Instant.now()), "masa/tls.p12");
        Customer customer = new Customer(folder);
        assertThatThrownBy(() -> serve(customer, PIN))
                .hasMessageContainingAll("status 1", "no PKCS#11 token is labelled");

        run("softhsm2-util", "--init-token --free --label masa --so-pin officer --pin " + PIN);
        run(
                "keytool",
                "-importkeystore -srckeystore signing.p12 -srcstorepass sesame -destkeystore NONE -deststoretype PKCS11"
                        + " -addprovider SunPKCS11 -providerarg pkcs11.conf -deststorepass " + PIN);
        for (String other : List.of("masa-old", "spare")) {
            run("softhsm2-util", "--init-token --free --label " + other + " --so-pin officer --pin another");
        }

        assertThatThrownBy(() -> serve(customer, "")).hasMessageContainingAll("status 2", "no login was attempted");
        assertThatThrownBy(() -> serve(customer, "not-the-pin"))
                .hasMessageContainingAll("status 2", "CKR_PIN_INCORRECT")
                .hasMessageNotContaining("not-the-pin");
        try (MasaProcess masa = serve(customer, PIN)) {
            for (Format format : Format.values()) {
                Artifact voucher = Artifact.read(customer.post(masa, "requestvoucher", customer.request(format)));
                assertThat(voucher.verify(root.chain(), Optional.of(Instant.now()))
                                .leaf())
                        .isEqualTo(signer.certificate());
            }
            assertThat(customer.statusOf(masa, "/readyz")).isEqualTo(200);
            assertThat(masa.log() + Operator.masa(folder, "settings --dir @masa"))
                    .contains("vouchers")
                    .doesNotContain(PIN, "sesame");

            Files.move(folder.resolve("tokens"), folder.resolve("unplugged"));
            assertThat(masa.status()).as(masa.log()).isEqualTo(1);
            assertThat(masa.log()).contains("the HSM for signing has been failing for longer");
        }
    }

    private MasaProcess serve(Customer customer, String pin) throws IOException {
        return customer.serve(
                MasaProcess.LAUNCHER,
                Map.of(
                        "SOFTHSM2_CONF",
                        folder.resolve("softhsm.conf").toString(),
                        "MASA_PKCS11_PIN",
                        pin,
                        "TLS_PASSWORD",
                        "sesame"),
                "masa");
    }

    private void export(Credential credential, String file) {
        KeyFiles.write(credential, folder.resolve("plain.pem"));
        run("openssl", "pkcs12 -export -in plain.pem -name vouchers -passout pass:sesame -out " + file);
    }

    private void run(String program, String arguments) {
        Stream<String> start = Stream.of(
                Outside.program("env"), "SOFTHSM2_CONF=" + folder.resolve("softhsm.conf"), Outside.program(program));
        ProgramRun.of(
                        folder,
                        Stream.concat(start, Stream.of(arguments.split(" "))).toArray(String[]::new))
                .succeeded();
    }
}
