package org.vouchsafe.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.testing.Outside;
import org.vouchsafe.testing.ProgramRun;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Encoding;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.VoucherData;

@DisplayName("The archive, unpacked outside the checkout")
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class DistributionTest {
    private Path folder;
    private Path launcher;
    private Customer customer;
    private MasaProcess masa;

    @BeforeAll
    void unpackAndServe(@TempDir Path scratch) throws IOException {
        folder = Files.createDirectory(scratch.resolve("a folder with spaces"));
        Path archive = MasaProcess.BUILD.resolve("vouchsafe.tar.gz");
        Outside.require(Files.exists(archive), "a quick build makes no archive");
        ProgramRun.of(folder, Outside.program("tar"), "xzf", archive.toString()).succeeded();
        launcher = Files.createSymbolicLink(folder.resolve("linked"), Path.of("vouchsafe/bin/masa"));
        customer = new Customer(folder);
        masa = customer.serve(launcher);
    }

    @AfterAll
    void stopsCleanlyWhenAsked() {
        if (masa != null) {
            assertThat(masa.stop()).isZero();
        }
    }

    @Test
    @DisplayName("it has the example settings, and knows its version")
    void content() {
        assertThat(folder.resolve("vouchsafe/config/masa.yaml")).isRegularFile();
        assertThat(ProgramRun.of(folder, launcher.toString(), "--version")
                        .succeeded()
                        .out())
                .containsPattern("^Vouchsafe \\d");
    }

    @Test
    @DisplayName("its SBOM has every library with its hash, and its notices have every one of a third party")
    void libraries() throws IOException {
        Path top = folder.resolve("vouchsafe");
        Map<String, String> shipped = new TreeMap<>();
        try (Stream<Path> files = Files.walk(top)) {
            files.filter(file -> file.getFileName().toString().matches("(?!(masa|start)\\.).*\\.jar"))
                    .forEach(jar -> shipped.put(
                            top.relativize(jar).toString(),
                            LocalFiles.read(jar, 1 << 26).sha256().hex()));
        }
        Map<String, String> listed = new TreeMap<>();
        for (JsonNode component : new ObjectMapper()
                .readTree(top.resolve("sbom.cdx.json").toFile())
                .path("components")) {
            listed.put(
                    component.at("/evidence/occurrences/0/location").asText(),
                    component.at("/hashes/0/content").asText());
        }
        assertThat(listed).isEqualTo(shipped);
        assertThat(Files.readString(top.resolve("THIRD-PARTY-NOTICES.txt")))
                .contains("The Legion of the Bouncy Castle", "Apache Commons CSV\nCopyright")
                .contains(shipped.keySet().stream()
                        .filter(jar -> !jar.startsWith("lib/vouchsafe-"))
                        .map(jar -> "File: " + jar + "\n  Licence: ")
                        .toList());
    }

    @Test
    @DisplayName("its launcher for Windows has Windows line ends")
    void windows() throws IOException {
        assertThat(Files.readString(folder.resolve("vouchsafe/bin/masa.cmd")))
                .startsWith("@echo off\r\n")
                .doesNotContainPattern("[^\r]\n|\r\r");
    }

    @Test
    @DisplayName(
            "RFC 8366 section 5.4: OpenSSL verifies a served CMS voucher under the MASA's anchor, and under no other")
    void openssl() {
        Artifact request = customer.request(Format.CMS);
        LocalFiles.write(folder.resolve("voucher.vcj"), customer.post(masa, "requestvoucher", request));
        String payload = verifiedUnder("masa/masa-ca.pem").succeeded().out();
        assertThat(VoucherData.decode(Bytes.utf8(payload), Encoding.JSON).get(Leaf.NONCE))
                .isEqualTo(request.data().get(Leaf.NONCE));
        assertThat(verifiedUnder("maker.pem").status()).isNotZero();
    }

    @Test
    @DisplayName("a second server on the same folder is refused")
    void folderInUse() {
        ProgramRun second = ProgramRun.of(folder, launcher.toString(), "serve", "--dir", "masa", "--port", "0");
        assertThat(second.status()).isEqualTo(1);
        assertThat(second.err()).contains("is in use by another server");
    }

    private ProgramRun verifiedUnder(String anchor) {
        return ProgramRun.of(
                folder,
                Outside.program("openssl"),
                "cms",
                "-verify",
                "-inform",
                "DER",
                "-in",
                "voucher.vcj",
                "-CAfile",
                anchor);
    }
}
