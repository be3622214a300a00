package org.vouchsafe.masa.restconf;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.vouchsafe.masa.restconf.TestRestconf.assertError;

import jakarta.ws.rs.POST;
import jakarta.ws.rs.core.Response;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.http.Replies;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.server.restconf.YangModule;
import org.vouchsafe.server.store.Database;

/** The incident draft's RPCs, beside an operation that a server has added. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
public class OperationsTest {
    private static final String INCIDENT = "/restconf/data/ietf-incident:incidents/incident=";
    private static final String XML_INPUT = "<input xmlns='urn:ietf:params:xml:ns:yang:ietf-incident'>%s</input>";
    private static final String JSON_INPUT = "{'ietf-incident:input':{%s}}";

    private TestRestconf restconf;

    /** Takes no token. */
    @jakarta.ws.rs.Path("/")
    public static final class Added {
        @POST
        @jakarta.ws.rs.Path("restconf/operations/ietf-example:ping")
        public Response ping() {
            return Replies.text("pong");
        }
    }

    @BeforeAll
    void start(@TempDir Path folder) {
        List<YangModule> modules = List.of(
                YangModule.implemented("ietf-example", "2020-01-01")
                        .withFeatures("echo")
                        .withOperations("ping"),
                YangModule.imported("ietf-yang-types", "2013-07-15"));
        restconf = new TestRestconf(Database.embedded(folder), modules, new Added());
    }

    @AfterAll
    void stop() {
        restconf.close();
    }

    @Test
    void aServerAddsItsOwnModulesAndOperations() {
        assertThat(restconf.send(restconf.request("/restconf/operations/ietf-example:ping", "none")
                                .POST(HttpRequest.BodyPublishers.noBody()))
                        .body())
                .isEqualTo("pong");
        assertThat(restconf.get("/restconf/operations"))
                .contains("\"ietf-incident:incident-resolve\":[null],\"ietf-example:ping\":[null]");
        assertThat(restconf.get("/restconf/data/ietf-yang-library:yang-library"))
                .contains("yang:ietf-example\",\"feature\":[\"echo\"]")
                .containsOnlyOnce("\"ietf-yang-types\"");
    }

    @Test
    void acknowledgingHasNoOutputAndTakesAnyStatus() {
        String open = restconf.raise("open");
        String cleared = restconf.raise("cleared");
        restconf.incidents.resolve(Long.parseLong(cleared), true);

        HttpResponse<String> reply = invoke("acknowledge", "'incident-id':['%s','%s']".formatted(open, cleared));

        assertThat(reply.statusCode()).isEqualTo(204);
        assertThat(List.of(leaf(open, "ack-status"), leaf(cleared, "ack-status")))
                .containsOnly("acknowledged");
    }

    @Test
    void oneUnknownIdAcknowledgesNothing() {
        String id = restconf.raise("open");

        assertError(invoke("acknowledge", "'incident-id':['%s','999999']".formatted(id)), 404, "invalid-value");

        assertThat(leaf(id, "ack-status")).isEqualTo("unacknowledged");
    }

    @Test
    void eachDiagnosisHasItsOwnResult() {
        String id = restconf.raise("open");

        assertThat(invoke("diagnose", "'incident-id':['0%s','%<s','%<s']".formatted(id))
                        .body())
                .startsWith("{\"ietf-incident:output\":{\"incident\":[{\"incident-id\":\"0" + id
                        + "\",\"error-code\":\"not-found\"")
                .containsOnlyOnce("\"detail\":\"It is still so.\"")
                .contains("\"vouchsafe-incident:persists\":true");
    }

    @Test
    void aLastingFaultIsClearedOnlyIfItWasMendedElsewhere() {
        String lasting = restconf.raise("lasting");
        String mended = restconf.raise("mended");

        HttpResponse<String> reply = invoke(
                "resolve",
                "<incident><incident-id>%s</incident-id></incident><incident><incident-id>%s</incident-id><resolved/></incident>"
                        .formatted(lasting, mended));

        assertThat(reply.headers().firstValue("Content-Type")).hasValue(TestRestconf.XML);
        assertThat(reply.body())
                .contains(
                        lasting + "</incident-id><error-code>not-over<",
                        mended + "</incident-id><success></success><time>" + restconf.clock.instant());
        assertThat(List.of(leaf(lasting, "status"), leaf(mended, "status"))).containsExactly("raised", "cleared");
    }

    @ParameterizedTest
    @EnumSource(names = {"AUDITOR", "SALES", "OWNER"})
    void onlyAnAdministratorMayCall(Role role) {
        String id = restconf.raise("open");
        String input = JSON_INPUT.formatted("'incident':[{'incident-id':'" + id + "','resolved':[null]}]");

        assertError(restconf.invoke("resolve", restconf.token(role), input), 403, "access-denied");

        assertThat(leaf(id, "status")).isEqualTo("raised");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            diagnose | 'incident-id':                                              | malformed-message
            diagnose | 'incident-id':'1'                                           | invalid-value
            diagnose | 'incident-id':[1]                                           | invalid-value
            diagnose | 'incident-id':['1'],'ietf-incident:incident-id':['2']       | invalid-value
            diagnose | 'id':['1']                                                  | unknown-element
            diagnose | <incident-id xmlns='urn:other'>1</incident-id>              | unknown-element
            diagnose | <incident-id><a/></incident-id>                             | invalid-value
            diagnose | <incident-id>&outside;</incident-id>                        | malformed-message
            resolve  | 'incident':[]                                               | missing-element
            resolve  | 'incident':[{'resolved':[null]}]                            | missing-element
            resolve  | 'incident':[{'incident-id':'1','resolved':false}]           | invalid-value
            resolve  | 'incident':[{'incident-id':'1'},{'incident-id':'1'}]        | invalid-value
            resolve  | <incident><incident-id/><resolved>no</resolved></incident>  | invalid-value
            resolve  | <incident><incident-id/><incident-id/></incident>           | invalid-value
            resolve  | <incident>1</incident>                                      | invalid-value
            """)
    void badInputIsRefusedWhole(String operation, String input, String tag) {
        assertError(invoke(operation, input), 400, tag);
    }

    @Test
    void theEnvelopeAndTheSizeAreChecked() {
        assertError(restconf.invoke("diagnose", restconf.admin, "{'input':{}}"), 400, "malformed-message");
        assertError(restconf.invoke("diagnose", restconf.admin, "<input/>"), 400, "malformed-message");
        assertError(restconf.invoke("diagnose", restconf.admin, " ".repeat(70_000)), 413, "too-big");
        assertError(invoke("diagnose", "<incident-id>1</incident-id>".repeat(101)), 413, "too-big");
        assertThat(restconf.invoke("diagnose", restconf.admin, "").statusCode()).isEqualTo(204);
    }

    @ParameterizedTest
    @CsvSource({"Content-Type, text/plain, 415", "Accept, text/plain, 406", "Accept, ;;, 400"})
    void aWrongMediaTypeChangesNothing(String header, String value, int status) {
        String id = restconf.raise("open");
        String input = JSON_INPUT.formatted("'incident-id':['" + id + "']").replace('\'', '"');

        assertError(
                restconf.send(
                        restconf.request("/restconf/operations/ietf-incident%3Aincident-acknowledge", restconf.admin)
                                .header("Content-Type", TestRestconf.JSON)
                                .setHeader(header, value)
                                .POST(HttpRequest.BodyPublishers.ofString(input))),
                status,
                "invalid-value");

        assertThat(leaf(id, "ack-status")).isEqualTo("unacknowledged");
    }

    @Test
    void anyInputGetsAResultOrAnError() {
        List<List<String>> pieces = List.of(
                List.of(
                        "'incident':[{",
                        "}]",
                        "'incident-id':",
                        "'x'",
                        "['\\u0000\\ud800']",
                        ",",
                        "'resolved':",
                        "[null]",
                        "{}"),
                List.of(
                        "<incident>",
                        "</incident>",
                        "<incident-id>x</incident-id>",
                        "<resolved/>",
                        "<![CDATA[<]]>",
                        "<a:b/>"));
        Random random = new Random(8040);
        for (int i = 0; i < 200; i++) {
            List<String> some = pieces.get(i % 2);
            String input = random.ints(1 + random.nextInt(4), 0, some.size())
                    .mapToObj(some::get)
                    .collect(joining());
            assertThat(invoke(i % 4 < 2 ? "resolve" : "diagnose", input).statusCode())
                    .as(input)
                    .isIn(200, 204, 400);
        }
    }

    @Test
    void withoutTheStoreTheErrorIsRestconfs() {
        restconf.without("incident", () -> {
            assertError(invoke("diagnose", "<incident-id>1</incident-id>"), 503, "operation-failed");
            assertError(restconf.send(restconf.request("/restconf/data", restconf.admin)), 503, "operation-failed");
        });
    }

    private HttpResponse<String> invoke(String operation, String input) {
        return restconf.invoke(
                operation, restconf.admin, (input.startsWith("<") ? XML_INPUT : JSON_INPUT).formatted(input));
    }

    private String leaf(String id, String name) {
        return JsonMembers.text(
                Json.read(Bytes.utf8(restconf.get(INCIDENT + id + "/" + name))).asMembers("the reply"),
                "ietf-incident:" + name);
    }
}
