package org.vouchsafe.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.http.HttpRequest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Csr;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.SigningKey;
import org.vouchsafe.crypto.Tls;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.interfaces.InterfaceConfig;
import org.vouchsafe.kit.Testbed;
import org.vouchsafe.kit.VouchsafeExtension;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.server.node.RunFile;
import org.vouchsafe.sztp.BootstrappingData;
import org.vouchsafe.sztp.ConveyedArtifact;
import org.vouchsafe.sztp.ConveyedInformation;
import org.vouchsafe.sztp.DataRequest;
import org.vouchsafe.sztp.Encryption;
import org.vouchsafe.sztp.OnboardingInformation;
import org.vouchsafe.sztp.RedirectInformation;
import org.vouchsafe.sztp.Rpc;
import org.vouchsafe.sztp.YangData;
import org.vouchsafe.testing.InterfaceModules;
import org.vouchsafe.testing.Outside;
import org.vouchsafe.testing.ProgramRun;

/** Our bootstrap server, as programs that share no code with it see it. */
@ExtendWith(VouchsafeExtension.class)
class CurlSztpTest {
    private static final String PORT =
            "{\"ietf-interfaces:interfaces\":{\"interface\":[{\"name\":\"eth0\",\"type\":\"iana-if-type:ethernetCsmacd\"}]}}";
    private static final String NAMESPACE = "urn:ietf:params:xml:ns:yang:";

    @TempDir
    Path folder;

    @Test
    void aDeviceOfCurlAndOpensslVerifiesItsDataUpToTheMasasAnchorAndAnotherGetsNoneOfIt(Testbed testbed)
            throws IOException {
        Credential idevid = testbed.mint(KeyType.P256);
        testbed.stage(idevid.certificate(), Bytes.utf8("hostname r1"));

        run(testbed, idevid).succeeded();

        assertThat(folder.resolve("day0")).hasContent("hostname r1");
        Item.Members record = RunFile.client(testbed.registrarFolder())
                .orElseThrow()
                .at("pledges", serialOf(idevid))
                .get();
        assertThat(JsonMembers.text(record, "state")).isEqualTo("onboarded");

        Files.delete(folder.resolve("day0"));
        assertThat(run(testbed, testbed.mint(KeyType.P256)).status()).isNotZero();
        assertThat(folder.resolve("reply.json"))
                .content()
                .contains("nothing is staged")
                .doesNotContain("conveyed");
        assertThat(folder.resolve("day0")).doesNotExist();
    }

    @Test
    void opensslDecryptsWhatIsWrittenForAStick(Testbed testbed) {
        String openssl = Outside.program("openssl");
        Credential idevid = testbed.mint(KeyType.P256);
        KeyFiles.write(idevid, folder.resolve("idevid.pem"));
        Bytes plain = ConveyedArtifact.unsigned(
                new RedirectInformation(List.of(RedirectInformation.Server.at("https://a.example", List.of()))),
                ConveyedArtifact.ContentType.JSON);
        LocalFiles.write(folder.resolve("encrypted"), Encryption.encrypt(plain, idevid.certificate()));

        assertThat(ProgramRun.of(
                                folder,
                                openssl,
                                "cms",
                                "-decrypt",
                                "-inform",
                                "DER",
                                "-in",
                                "encrypted",
                                "-recip",
                                "idevid.pem")
                        .succeeded()
                        .out())
                .contains("a.example");
    }

    @ParameterizedTest
    @EnumSource(YangData.class)
    void yanglintAcceptsWhatWeSend(YangData encoding, Testbed testbed) throws IOException {
        Credential idevid = testbed.mint(KeyType.P256);
        stageEverything(testbed, idevid, encoding);
        Bytes csr = Csr.create(idevid.certificate().subject(), SigningKey.generate(KeyType.P256));

        for (boolean distrusting : List.of(true, false)) {
            DataRequest request = new DataRequest(
                    distrusting,
                    Optional.empty(),
                    Optional.empty(),
                    Optional.empty(),
                    Optional.empty(),
                    Optional.empty(),
                    Optional.of(csr));
            Bytes reply = ask(testbed, idevid, request, encoding);
            lint(
                    "rpc",
                    asOperation(encoding.write(request.document()), "input"),
                    "ietf-sztp-bootstrap-server",
                    "ietf-ztp-types",
                    "ietf-sztp-csr");
            lint("reply", asOperation(reply, "output"), "ietf-sztp-bootstrap-server");
            ConveyedInformation information = ConveyedArtifact.read(
                            BootstrappingData.read(encoding.read(reply)).conveyedInformation())
                    .information();
            lintConveyed(encoding.write(information.document()).text());
            if (information instanceof OnboardingInformation onboarding) {
                String configuration = onboarding
                        .configuration()
                        .orElseThrow()
                        .content()
                        .text()
                        .replaceAll("</?config\\b[^>]*>", "");
                assertThat(configuration).contains("ldevid-cert");
                lint(
                        "config",
                        configuration,
                        "ietf-interfaces",
                        "iana-if-type",
                        "ietf-crypto-types",
                        "ietf-keystore",
                        "ietf-truststore");
            }
        }
    }

    private static void stageEverything(Testbed testbed, Credential idevid, YangData encoding) {
        testbed.stage(idevid.certificate(), Bytes.utf8(PORT));
        RunFile.client(testbed.registrarFolder())
                .orElseThrow()
                .at("staged")
                .send(
                        "POST",
                        new JsonBuilder()
                                .put("devices", List.of(serialOf(idevid)))
                                .put(
                                        "configuration",
                                        encoding == YangData.JSON
                                                ? Bytes.utf8(PORT)
                                                : InterfaceConfig.read(Bytes.utf8(PORT))
                                                        .xml())
                                .put("pre-script", Bytes.utf8("true"))
                                .put("verbose-reports", true)
                                .put("os-name", "os")
                                .put("os-version", "2")
                                .put("image", "https://images.example/os")
                                .put("image-sha256", Bytes.EMPTY.sha256().hex()));
    }

    private static Bytes ask(Testbed testbed, Credential idevid, DataRequest request, YangData encoding) {
        WebClient.Reply reply = new WebClient(() -> Tls.provisional(idevid), Duration.ofMinutes(1), 1 << 20)
                .send(HttpRequest.newBuilder(testbed.registrarUrl().resolve("/restconf/operations/" + Rpc.GET_DATA))
                        .header("Content-Type", encoding.mediaType())
                        .POST(HttpRequest.BodyPublishers.ofByteArray(
                                encoding.write(request.document()).toArray())))
                .join();
        assertThat(reply.status()).as(reply.excerpt()).isEqualTo(200);
        return reply.body();
    }

    /** Where RESTCONF has "input" or "output", yanglint wants the operation's name. */
    private static String asOperation(Bytes document, String wrapper) {
        return document.text().replaceAll("(?<=[</:])" + wrapper + "(?=[ >\"])", "get-bootstrapping-data");
    }

    /** yanglint validates no yang-data extension, so its content goes into a container of a copy of the module. */
    private void lintConveyed(String data) throws IOException {
        String module = Files.readString(InterfaceModules.folder().resolve("ietf-sztp-conveyed-info@2019-04-30.yang"));
        Files.writeString(
                folder.resolve("ietf-sztp-conveyed-info.yang"),
                module.replace("rc:yang-data conveyed-information", "container all"));
        String wrapped = data.startsWith("<")
                ? "<all xmlns='" + NAMESPACE + "ietf-sztp-conveyed-info'>" + data + "</all>"
                : "{\"ietf-sztp-conveyed-info:all\":" + data.replaceFirst("ietf-sztp-conveyed-info:", "") + "}";
        yanglint("config", wrapped, List.of("ietf-sztp-conveyed-info.yang"));
    }

    private void lint(String type, String data, String... modules) throws IOException {
        try (Stream<Path> files = Files.list(InterfaceModules.folder())) {
            yanglint(
                    type,
                    data,
                    files.filter(file -> List.of(modules)
                                    .contains(file.getFileName().toString().replaceFirst("@.*", "")))
                            .map(Path::toString)
                            .sorted()
                            .toList());
        }
    }

    private void yanglint(String type, String data, List<String> modules) throws IOException {
        Path file = Files.writeString(folder.resolve(data.startsWith("<") ? "data.xml" : "data.json"), data);
        List<String> command = new ArrayList<>(List.of(
                Outside.program("yanglint"), "-p", InterfaceModules.folder().toString(), "-t", type));
        command.addAll(modules);
        command.add(file.toString());
        assertThat(ProgramRun.of(folder, command.toArray(String[]::new))
                        .succeeded()
                        .err())
                .doesNotContain("err");
    }

    private ProgramRun run(Testbed testbed, Credential idevid) {
        KeyFiles.write(idevid.withoutRoot(), folder.resolve("idevid.pem"), folder.resolve("idevid.key"));
        KeyFiles.write(testbed.voucherAnchors(), folder.resolve("masa-ca.pem"));
        return ProgramRun.of(
                folder,
                "sh",
                Outside.checkout().resolve("src/test/resources/curl-sztp.sh").toString(),
                Outside.program("curl"),
                Outside.program("openssl"),
                testbed.registrarUrl().toString(),
                serialOf(idevid));
    }

    private static String serialOf(Credential idevid) {
        return idevid.certificate().subject().serialNumber().orElseThrow();
    }
}
