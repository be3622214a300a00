package org.vouchsafe.masa.restconf;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.http.HttpRequest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.masa.Masa;
import org.vouchsafe.masa.TestMasa;
import org.vouchsafe.testing.Outside;

class RestconfTest extends WithRestconf {
    @Test
    void theRootIsFoundThroughHostMeta_Rfc8040Section3_1() {
        assertThat(masa.get("/.well-known/host-meta").body().text())
                .contains("<Link rel=\"restconf\" href=\"/restconf\"/>");
        assertThat(text("/restconf", "*/*"))
                .isEqualTo(
                        "{\"ietf-restconf:restconf\":{\"data\":{},\"operations\":{},\"yang-library-version\":\"2019-01-04\"}}");
        assertThat(text("/restconf/yang-library-version", XML))
                .contains("xmlns=\"urn:ietf:params:xml:ns:yang:ietf-restconf\">2019-01-04<");
        assertThat(text("/restconf/data/ietf-restconf-monitoring:restconf-state/capabilities", JSON))
                .contains("capability:defaults:1.0?basic-mode=");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "/restconf",
                "/restconf/operations",
                "/restconf/yang-library-version",
                "/restconf/streams/NETCONF/xml",
                "/restconf/data",
                LIBRARY,
                STATE,
                "/restconf/yang/vouchsafe@2026-12-20.yang"
            })
    void nothingIsReadWithoutAToken(String path) {
        WebClient.Reply reply = masa.send(request(path, "vs_guessed"));

        assertError(reply, 401, "access-denied");
        assertThat(reply.headers().firstValue("WWW-Authenticate")).hasValue("Bearer");
    }

    @Test
    void anOwnerReadsTheSchemasButNotTheState() {
        String owner = token("role", "owner", "owner", sell(scene()));

        assertThat(masa.send(request("/restconf/data", owner)).body().text())
                .contains("ietf-voucher")
                .doesNotContain("vouchsafe:state", "ietf-incident:incidents");
        assertError(masa.send(request(STATE + "/incident", owner)), 403, "access-denied");
        assertError(masa.send(request("/restconf/data/%76ouchsafe:state", owner)), 403, "access-denied");
        assertError(masa.send(request("/restconf/data/ietf-incident:incidents", owner)), 403, "access-denied");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            yang-library/module-set=complete/module=ietf-voucher/revision | {"ietf-yang-library:revision":"2025-12-18"}
            yang-library/schema=complete | {"ietf-yang-library:schema":[{"name":"complete","module-set":["complete"],"ietf-yang-library-revisions:deprecated-nodes-implemented":true,"ietf-yang-library-revisions:obsolete-nodes-absent":true}]}
            yang-library/schema=complete/module-set=complete | {"ietf-yang-library:module-set":["complete"]}
            yang-library/datastore=ietf-datastores%3Aoperational/ietf-yang-library:schema | {"ietf-yang-library:schema":"complete"}
            yang-library/module-set=complete/module=ietf-incident/deviation=vouchsafe-incident | {"ietf-yang-library:deviation":["vouchsafe-incident"]}
            modules-state/module=ietf-yang-types,2013-07-15/conformance-type | {"ietf-yang-library:conformance-type":"import"}
            """)
    void aSubPathGivesJustThatNode_Rfc8040Section3_5_3(String path, String reply) {
        assertThat(text("/restconf/data/ietf-yang-library:" + path, JSON)).isEqualTo(reply);
        assertThat(text("/restconf/ds/ietf-datastores:operational/ietf-yang-library:" + path, JSON))
                .isEqualTo(reply);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            /restconf/nothing | 404
            /restconf/operations/ietf-incident:nothing | 404
            /restconf/streams/other/json | 404
            /restconf/yang/ietf-incident@2023-03-13.yang | 404
            /restconf/data/ietf-incident:incidents/incident=1/kind | 404
            /restconf/data?fields | 400
            /restconf/data?content=all&content=all | 400
            /restconf?content=all | 400
            /restconf/data/yang-library | 400
            /restconf;a=b/data/yang-library | 400
            /restconf/data/no-such:thing | 404
            /restconf/data/vouchsafe:state/role/deeper | 404
            /restconf/data/vouchsafe:state/role=masa | 400
            /restconf/data/vouchsafe:state/product=none | 404
            /restconf/data/vouchsafe:state/product/name | 400
            /restconf/data/vouchsafe:state/trust-anchor=idevid-ca | 400
            /restconf/data/vouchsafe:state?depth=1 | 400
            /restconf/data/vouchsafe:state?content=config | 404
            """)
    void aBadAddressGetsRestconfsError_Rfc8040Section7(String path, int status) {
        assertError(get(path, JSON), status, "invalid-value");
        assertThat(get(path, XML).body().text())
                .startsWith("<errors xmlns=\"urn:ietf:params:xml:ns:yang:ietf-restconf\"><error>");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            category                | {"ietf-incident:category":"ietf-incident:protocol"}
            vouchsafe-incident:kind | {"vouchsafe-incident:kind":"stranger"}
            """)
    void anIncidentIsInTheDraftsTree(String leaf, String reply) {
        assertThat(text("/restconf/data/ietf-incident:incidents/incident=1/" + leaf, JSON))
                .isEqualTo(reply);
    }

    @ParameterizedTest
    @CsvSource({
        "GET, /restconf/operations/ietf-incident:incident-resolve, POST",
        "POST, /restconf/streams/NETCONF/json, GET",
        "DELETE, /restconf, HEAD",
        "BREW, /restconf/data, GET"
    })
    void aWrongMethodIsToldTheRightOne(String method, String path, String allowed) {
        WebClient.Reply reply = masa.send(request(path, auditor).method(method, HttpRequest.BodyPublishers.noBody()));
        WebClient.Reply options =
                masa.send(request(path, auditor).method("OPTIONS", HttpRequest.BodyPublishers.noBody()));

        assertError(reply, 405, "operation-not-supported");
        assertThat(options.status()).isEqualTo(200);
        assertThat(List.of(reply, options))
                .allSatisfy(
                        each -> assertThat(each.headers().firstValue("Allow").orElseThrow())
                                .contains(allowed)
                                .doesNotContain("PUT"));
    }

    @Test
    void anyPathGetsAnAnswerOfRestconfs() {
        List<String> pieces = List.of(
                "/",
                "/",
                "=",
                ",",
                ":",
                "%2F",
                "%3A",
                "%FF",
                ";",
                "vouchsafe",
                "state",
                "incident",
                "product",
                "1",
                "default",
                "name");
        Random random = new Random(8040);
        for (int i = 0; i < 300; i++) {
            String path = (i % 2 == 0 ? STATE : "/restconf/data") + "/"
                    + random.ints(1 + random.nextInt(5), 0, pieces.size())
                            .mapToObj(pieces::get)
                            .collect(joining());
            WebClient.Reply reply = get(path, JSON);
            assertThat(reply.status()).as(path).isIn(200, 400, 404);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"POST", "PUT", "PATCH", "DELETE"})
    void nothingCanBeChanged(String method) {
        assertError(
                masa.send(request(STATE, auditor).method(method, HttpRequest.BodyPublishers.noBody())),
                405,
                "operation-not-supported");
    }

    @Test
    void textThatXmlCannotHoldIsEscaped() {
        assertThat(get(STATE + "?%EF%BF%BF%3C=1", XML).body().text()).contains("\\uffff&#60;");
    }

    @Test
    void theEncodingIsNegotiated() {
        assertThat(get(LIBRARY, JSON + ";q=0.2, " + XML).headers().firstValue("Content-Type"))
                .hasValue(XML);
        assertError(get(LIBRARY, "text/plain"), 406, "invalid-value");
        assertThat(get(MODULES + "/module", XML).status()).isEqualTo(400);
    }

    @Test
    void theEntityTagChangesExactlyWhenTheContentDoes() {
        String library = get(LIBRARY, JSON).headers().firstValue("ETag").orElseThrow();
        String state = get(STATE, JSON).headers().firstValue("ETag").orElseThrow();
        assertThat(statusIfChanged(STATE, state)).isEqualTo(304);

        assertError(masa.send(request(STATE, auditor).header("If-Match", library)), 412, "operation-failed");

        product();

        assertThat(statusIfChanged(STATE, state)).isEqualTo(200);
        assertThat(statusIfChanged(LIBRARY, library)).isEqualTo(304);
    }

    @Test
    void theContentIdIsTheSameOnEveryNodeThatSaysTheSame(@TempDir Path folder) throws IOException {
        Files.writeString(folder.resolve(Masa.SETTINGS), "admin-url: " + masa.url);
        assertThat(contentIdOf(folder)).isEqualTo(text(LIBRARY + "/content-id", JSON));

        Files.writeString(folder.resolve(Masa.SETTINGS), "admin-url: https://masa.example");
        assertThat(contentIdOf(folder)).contains("content-id").isNotEqualTo(text(LIBRARY + "/content-id", JSON));
    }

    @Test
    void theVoucherModulesAreThoseOfThePublishedSidFiles() {
        for (String module : List.of("ietf-voucher", "ietf-voucher-request")) {
            String revision = text(LIBRARY + "/module-set=complete/module=" + module + "/revision", JSON)
                    .replaceAll("[^\\d]*([\\d-]{10}).*", "$1");
            assertThat(Outside.vector("sid").resolve(module + "@" + revision + ".sid"))
                    .exists();
        }
    }

    @Test
    void aKeyUsageBitWithoutANameIsShownBesideTheOthers() {
        assertThat(text(STATE + "/trust-anchor", JSON))
                .contains("\"key-usage\":\"key-cert-sign\",\"unknown-key-usage\":\"unknown-10\"")
                .containsOnlyOnce("unknown-key-usage");
    }

    private String contentIdOf(Path folder) throws IOException {
        try (TestMasa other = new TestMasa(folder, clock)) {
            String token = Files.readString(folder.resolve("admin-token")).strip();
            return other.send(request("", token).uri(other.url.resolve(LIBRARY + "/content-id")))
                    .body()
                    .text();
        }
    }

    private int statusIfChanged(String path, String tag) {
        return masa.send(request(path, auditor).header("If-None-Match", tag)).status();
    }

    private static void assertError(WebClient.Reply reply, int status, String tag) {
        assertThat(reply.status()).as(reply.excerpt()).isEqualTo(status);
        assertThat(reply.headers().firstValue("Content-Type")).hasValue(JSON);
        assertThat(reply.body().text())
                .startsWith("{\"ietf-restconf:errors\":{\"error\":[")
                .contains("\"error-tag\":\"" + tag + "\"");
    }
}
