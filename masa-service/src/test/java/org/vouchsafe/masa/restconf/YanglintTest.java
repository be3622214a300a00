package org.vouchsafe.masa.restconf;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.crypto.internal.Folders;
import org.vouchsafe.masa.Scene;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.testing.Outside;
import org.vouchsafe.testing.ProgramRun;

/** Holds what a real MASA sends to the modules that it serves, the published ones, and stand-ins for four that are not at hand. */
@Timeout(value = 1, unit = TimeUnit.MINUTES, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class YanglintTest extends WithRestconf {
    private static final Path STANDARD = Path.of("/usr/share/yang/modules/libyang");
    private static final List<String> STAND_INS = List.of(
            "ietf-incident", "ietf-yang-library-revisions", "ietf-restconf-monitoring", "ietf-yang-unknown-bit-types");
    private static final List<String> OURS = List.of("vouchsafe", "vouchsafe-incident");

    @TempDir
    Path folder;

    private Path published;

    @BeforeEach
    void gatherModules() throws IOException {
        Outside.program("yanglint");
        Outside.require(Files.isDirectory(STANDARD), "libyang's own modules are not in " + STANDARD);
        published = Outside.vector("../yang").normalize();
        for (String module : OURS) {
            URI location = URI.create(text(LIBRARY + "/module-set=complete/module=" + module + "/location", JSON)
                    .split("\"", -1)[3]);
            Files.write(
                    folder.resolve(module + ".yang"),
                    masa.send(request("", auditor).uri(location)).body().toArray());
        }
        for (String module : STAND_INS) {
            Files.write(
                    folder.resolve(module + ".yang"),
                    Folders.resource(YanglintTest.class, module + ".yang").toArray());
        }
    }

    @Test
    void ourModulesAreValid() {
        ProgramRun run = yanglint("-f", "tree").succeeded();

        assertThat(run.out()).contains("trust-anchor* [use holder sha256]", "event-count");
        assertThat(run.err()).isEmpty();
    }

    @Test
    void theLabelsInTheLibraryAreThoseOfTheModules() throws IOException {
        for (Map.Entry<String, Path> module : Map.of(
                        "module=vouchsafe", folder.resolve("vouchsafe.yang"),
                        "module=vouchsafe-incident", folder.resolve("vouchsafe-incident.yang"),
                        "import-only-module=ietf-yang-revisions,2022-11-29",
                                published.resolve("ietf-yang-revisions@2022-11-29.yang"),
                        "import-only-module=ietf-yang-semver,2023-01-17",
                                published.resolve("ietf-yang-semver@2023-01-17.yang"))
                .entrySet()) {
            String label = text(
                            LIBRARY + "/module-set=complete/" + module.getKey()
                                    + "/ietf-yang-library-revisions:revision-label",
                            JSON)
                    .split("\"", -1)[3];

            assertThat(Files.readString(module.getValue())).contains("rev:label \"" + label + "\"");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {JSON, XML})
    void theDatastoreIsValidAndADamagedOneIsNot(String type) throws IOException {
        admin.at("incidents", "1", "diagnose").send("POST", json());
        String whole = text("/restconf/data", type)
                .strip()
                .replaceAll("^<data [^>]*>|</data>$|^\\{\"ietf-restconf:data\":|}$", "");
        assertThat(whole).contains("unknown-10", "stranger", "root-causes", "revision-label", "NETCONF");

        assertThat(check("data", whole)).isEmpty();
        assertThat(check("data", whole.replace("unknown-10", "unknown-64"))).contains("unknown-64");
        assertThat(check("data", whole.replace("single-domain", "no-domain"))).contains("no-domain");
    }

    /** yanglint wants the output under the RPC's name, as NETCONF has it. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            json | diagnose | {"incident-id":["1","\\ufdd0<"]}                                 | persists
            xml  | diagnose | {"incident-id":["1","\\ufdd0<"]}                                 | persists
            json | resolve  | {"incident":[{"incident-id":"2"},{"incident-id":"none"}]} | success
            xml  | resolve  | {"incident":[{"incident-id":"2"},{"incident-id":"none"}]} | success
            """)
    void outputsAreValid(String encoding, String operation, String input, String result) throws IOException {
        askForABlockedDevice();
        String output = masa.send(
                        request("/restconf/operations/ietf-incident:incident-" + operation, token("role", "admin"))
                                .header("Content-Type", JSON)
                                .header("Accept", "application/yang-data+" + encoding)
                                .POST(HttpRequest.BodyPublishers.ofString("{\"ietf-incident:input\":" + input + "}")))
                .body()
                .text();

        assertThat(output).contains(result, "not-found");
        assertThat(check("reply", output.replace("output", "incident-" + operation)))
                .isEmpty();
    }

    /** It knows the envelope in XML alone. */
    @Test
    void notificationsAreValid(@TempDir Path store) throws IOException {
        try (TestRestconf restconf = new TestRestconf(Database.embedded(store), List.of())) {
            Subscription json = restconf.subscribe("json", restconf.admin);
            Subscription xml = restconf.subscribe("xml", restconf.admin);
            restconf.incidents.diagnose(Long.parseLong(restconf.raise("<&>\n\ufdd0\uffff\ud83d\ude00")));
            restconf.address = URI.create("https://renamed.example");
            String library = restconf.get("/restconf/data").replaceAll("^\\{\"ietf-restconf:data\":|}$", "");
            Files.writeString(folder.resolve("datastore.json"), library);

            for (int events = 0; events < 4; events++) {
                assertThat(check("nc-notif", xml.next(), "-O", "datastore.json"))
                        .isEmpty();
                assertThat(check(
                                "notif",
                                json.next().replaceAll("^.*?\"eventTime\":\"[^\"]*\",(.*)}$", "{$1"),
                                "-O",
                                "datastore.json"))
                        .isEmpty();
            }
        }
    }

    /** It cannot check the content of {@code yang-data}, so a module is made of that. */
    @ParameterizedTest
    @ValueSource(strings = {JSON, XML})
    void errorsAreValid(String type) throws IOException {
        Files.writeString(
                folder.resolve("faults.yang"),
                "module faults { yang-version 1.1; namespace urn:faults; prefix f; import ietf-restconf { prefix rc; }"
                        + " uses rc:errors { refine errors { config false; } } }");
        String errors = get("/restconf/nothing", type)
                .body()
                .text()
                .replace("urn:ietf:params:xml:ns:yang:ietf-restconf", "urn:faults")
                .replace("ietf-restconf:", "faults:");

        assertThat(check("get", errors, "faults.yang")).isEmpty();
    }

    private void askForABlockedDevice() {
        Scene scene = scene();
        sell(scene);
        alter(scene.serial, "block");
        scene.post(scene.byRegistrar(scene.data()));
    }

    /** Gives the complaints. */
    private String check(String type, String document, String... more) throws IOException {
        String file = document.startsWith("<") ? "sent.xml" : "sent.json";
        Files.writeString(folder.resolve(file), document);
        ProgramRun run = yanglint(
                Stream.concat(Stream.of(more), Stream.of("-t", type, file)).toArray(String[]::new));
        return run.err().isEmpty() ? run.succeeded().err() : run.err();
    }

    private ProgramRun yanglint(String... arguments) {
        return ProgramRun.of(
                folder,
                Stream.of(
                                Stream.of(
                                        Outside.program("yanglint"),
                                        "-y",
                                        "-p",
                                        STANDARD.toString(),
                                        "-p",
                                        published.toString()),
                                Stream.concat(STAND_INS.stream(), OURS.stream()).map(module -> module + ".yang"),
                                Stream.of(arguments))
                        .flatMap(each -> each)
                        .toArray(String[]::new));
    }
}
