package org.vouchsafe.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.server.node.RunFile;
import org.vouchsafe.testing.Outside;
import org.vouchsafe.testing.ProgramRun;
import org.vouchsafe.voucher.Encoding;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.VoucherData;

@DisplayName("The packaged MASA")
class OvgsClientTest {
    /** Debian's modules are for Debian's own interpreter. */
    private static final String PYTHON = "/usr/bin/python3";

    @TempDir
    Path folder;

    @Test
    @DisplayName("gives the manual's Python client a voucher over OVGS that OpenSSL verifies (RFC 8572 section 3.3)")
    void python() throws IOException {
        setUpClientAsTheManualSays();
        Cert domain = newCa("Domain CA");
        LocalFiles.write(folder.resolve("domain.der"), domain.der());
        Files.writeString(
                Files.createDirectory(folder.resolve("masa")).resolve("masa.yaml"), "ovgs: {port: 0, ien: 32473}");

        try (MasaProcess masa = new Customer(folder).serve(MasaProcess.LAUNCHER)) {
            int port = masa.nextAddress().getPort();
            ApiClient api = RunFile.client(folder.resolve("masa")).orElseThrow();
            api.at("owners")
                    .send(
                            "POST",
                            new JsonBuilder()
                                    .put("name", "acme")
                                    .put("anchors", newCa("Anchor").pem()));
            api.at("imports")
                    .send("POST", new ByteArrayInputStream("serial-number,owner\nSN-0001,acme\n".getBytes(UTF_8)));
            String token = JsonMembers.text(
                    api.at("tokens")
                            .send(
                                    "POST",
                                    new JsonBuilder()
                                            .put("name", "acme-admin")
                                            .put("role", "owner")
                                            .put("owner", "acme")),
                    "token");

            ProgramRun.of(
                            folder,
                            "env",
                            "-i",
                            "MASA_TOKEN=" + token,
                            "sh",
                            "-c",
                            PYTHON + " order.py 127.0.0.1:" + port
                                    + " masa/masa-ca.pem org-acme 32473 SN-0001 domain.der > voucher.vcj")
                    .succeeded();
            assertThat(masa.stop()).isZero();
        }

        VoucherData voucher = VoucherData.decode(
                Bytes.utf8(verifiedUnder("masa/voucher-ca.pem").succeeded().out()), Encoding.JSON);
        assertThat(voucher.serialNumber()).isEqualTo("SN-0001");
        assertThat(voucher.get(Leaf.PINNED_DOMAIN_CERT)).contains(domain);
        assertThat(verifiedUnder("maker.pem").status()).isNotZero();
    }

    @Test
    @DisplayName("loads nothing of gRPC while OVGS is off")
    void off() throws IOException {
        try (MasaProcess masa = new Customer(folder)
                .serve(
                        MasaProcess.LAUNCHER,
                        Map.of("MASA_JAVA_OPTS", "-XX:TieredStopAtLevel=1 -Xlog:class+load:file=classes:none"),
                        "masa")) {
            assertThat(masa.stop()).isZero();
        }
        assertThat(Files.readAllLines(folder.resolve("classes")))
                .anyMatch(line -> line.startsWith("org.vouchsafe.masa.Masa "))
                .noneMatch(
                        line -> line.matches("(io\\.grpc|com\\.google\\.protobuf|ovgs|org\\.vouchsafe\\.ovgs)\\..*"));
    }

    private void setUpClientAsTheManualSays() throws IOException {
        Outside.require(
                Files.isExecutable(Path.of(PYTHON))
                        && ProgramRun.of(folder, PYTHON, "-c", "import grpc, grpc_tools")
                                        .status()
                                == 0,
                "python3-grpcio and python3-grpc-tools are not installed");
        Path docs = MasaProcess.BUILD.resolve("vouchsafe/vouchsafe/docs");
        Files.copy(docs.resolve("ovgs.proto"), folder.resolve("ovgs.proto"));
        Files.writeString(
                folder.resolve("order.py"),
                Files.readString(docs.resolve("guides/ovgs.md")).split("```python\n|```\n\nA program", -1)[1]);
        ProgramRun.of(
                        folder,
                        PYTHON,
                        "-m",
                        "grpc_tools.protoc",
                        "-I.",
                        "--python_out=.",
                        "--grpc_python_out=.",
                        "ovgs.proto")
                .succeeded();
    }

    private static Cert newCa(String name) {
        return new CertBuilder(Name.of(name), Instant.now())
                .ca()
                .selfSigned(KeyType.P256)
                .certificate();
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
