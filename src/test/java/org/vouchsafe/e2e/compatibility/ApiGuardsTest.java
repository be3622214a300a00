package org.vouchsafe.e2e.compatibility;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@DisplayName("The guards of an API")
class ApiGuardsTest {
    private static final String DOCUMENT = """
            {'paths': {'/owners/{name}': {'post': {
               'x-roles': ['admin', 'sales'],
               'parameters': [{'name': 'force', 'in': 'query', 'schema': {'type': 'boolean'}}],
               'requestBody': {'content': {'application/json': {'schema': {'properties': {'note': {'type': 'string'}}}}}},
               'responses': {
                 '200': {'content': {'application/json': {'schema': {'$ref': '#/components/schemas/Owner'}}}},
                 'default': {'content': {'application/problem+json': {'schema': {'required': ['detail']}}}}}}}},
             'components': {'schemas': {'Owner': {'type': 'object', 'required': ['id'], 'properties': {
               'id': {'type': 'integer'},
               'keys': {'type': 'array', 'items': {'properties': {'end': {'type': 'string', 'format': 'date-time'}}}}}}}}}
            """;
    private static final Conformance.Request PLAIN =
            new Conformance.Request("POST", "/owners/acme", Set.of(), Optional.empty());

    private final Conformance conformance = new Conformance(document(DOCUMENT));

    @ParameterizedTest(name = "{3}")
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            201 | application/json         | {'id': 1}                           | status 201
            200 | text/plain               | 1                                   | text/plain
            200 | application/json         | {}                                  | id
            200 | application/json         | {'id': 'one'}                       | /id
            200 | application/json         | {'id': 1, 'age': 2}                 | reply.age is not documented
            200 | application/json         | {'id': 1, 'keys': [{'bits': 2}]}    | reply.keys[].bits is not documented
            200 | application/json         | {'id': 1, 'keys': [{'end': 'May'}]} | /keys/0/end
            404 | application/problem+json | {}                                  | detail
            """)
    void findAReplyThatDeparts(int status, String type, String body, String fault) {
        assertThat(conformance.faults(PLAIN, reply(status, type, body)))
                .isNotEmpty()
                .allMatch(each -> each.contains(fault));
    }

    @Test
    void findAnAcceptedRequestThatDeparts() {
        Conformance.Request request =
                new Conformance.Request("POST", "/owners/acme", Set.of("dry-run"), Optional.of(json("{'to': 1}")));

        assertThat(conformance.faults(request, reply(200, "application/json", "{'id': 1}")))
                .containsExactly("the parameter dry-run is not documented", "request.to is not documented");
    }

    @Test
    void nameWhatWasNeverExercised() {
        assertThat(conformance.neverExercised()).contains("POST /owners/{name} replying 200");

        assertThat(conformance.faults(PLAIN, reply(200, "application/json", "{'id': 1, 'keys': []}")))
                .isEmpty();

        assertThat(conformance.neverExercised())
                .map(each -> each.replaceFirst(".*/properties/", ""))
                .containsExactlyInAnyOrder(
                        "POST /owners/{name} replying default", "POST /owners/{name} with force", "note", "end");
    }

    @ParameterizedTest(name = "{2}")
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            'post'                | 'put'                                       | replies with 200
            , 'sales'             | ""                                          | admits sales
            'force'               | 'forced'                                    | query force
            'in': 'query'         | 'in': 'query', 'required': true             | requires query force
            {'properties': {'note | {'required': ['note'], 'properties': {'note | requires note
            'required': ['id'],   | ""                                          | id is always there
            'integer'             | ['integer', 'null']                         | id is integer
            'end'                 | 'until'                                     | keys[].end
            """)
    void findABreakInTheDocument(String released, String today, String line) {
        Facts changed = ApiSurface.of(document(DOCUMENT.replace(released, today)));

        assertThat(changed.breaksOf(ApiSurface.of(document(DOCUMENT)).lines())).anyMatch(each -> each.contains(line));
    }

    private static LiveServer.Reply reply(int status, String type, String body) {
        return new LiveServer.Reply(status, type, body.replace('\'', '"').getBytes(UTF_8));
    }

    private static OpenApiDocument document(String text) {
        return new OpenApiDocument(json(text));
    }

    private static JsonNode json(String text) {
        return LiveServer.parse(text.replace('\'', '"'));
    }
}
