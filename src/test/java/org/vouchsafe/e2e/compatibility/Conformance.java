package org.vouchsafe.e2e.compatibility;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.networknt.schema.Schema;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SchemaRegistryConfig;
import com.networknt.schema.SpecificationVersion;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;

/** Judges exchanges by an OpenAPI document, and remembers which parts of it they have borne out. */
final class Conformance {
    private static final SchemaRegistry VALIDATORS = SchemaRegistry.withDefaultDialect(
            SpecificationVersion.DRAFT_2020_12,
            registry -> registry.schemaRegistryConfig(
                    SchemaRegistryConfig.builder().formatAssertionsEnabled(true).build()));

    private final OpenApiDocument document;
    private final List<OpenApiDocument.Operation> operations;
    private final Map<String, Schema> validators = new HashMap<>();
    private final Set<String> seen = new HashSet<>();

    /**
     * A request, with its path relative to the API.
     *
     * @param parameters the names of those in its query and headers
     * @param body its JSON, if it has any
     */
    record Request(String method, String path, Set<String> parameters, Optional<JsonNode> body) {}

    Conformance(OpenApiDocument document) {
        this.document = document;
        operations = document.operations();
    }

    /** Where an exchange departs from the document. A request is judged only if the server has accepted it. */
    List<String> faults(Request request, LiveServer.Reply reply) {
        Optional<OpenApiDocument.Operation> found = operations.stream()
                .filter(each -> each.matches(request.method(), request.path()))
                .findFirst();
        if (found.isEmpty()) {
            return List.of("the operation is not documented");
        }
        List<String> faults = new ArrayList<>();
        judgeReply(found.get(), reply, faults);
        if (reply.status() < 400) {
            judgeRequest(found.get(), request, faults);
        }
        return faults;
    }

    /** The documented replies, parameters and members that no exchange has had. */
    SortedSet<String> neverExercised() {
        SortedSet<String> all = new TreeSet<>();
        for (OpenApiDocument.Operation operation : operations) {
            parametersOf(operation).forEach(name -> all.add(operation + " with " + name));
            List<String> messages = new ArrayList<>(List.of(operation.pointer() + "/requestBody"));
            for (String status : document.names(operation.pointer() + "/responses")) {
                all.add(operation + " replying " + status);
                messages.add(operation.pointer() + "/responses/" + status);
            }
            messages.stream()
                    .map(message -> document.resolved(message) + "/content")
                    .forEach(content -> document.names(content)
                            .forEach(type ->
                                    Shape.at(document, schemaOf(content, type)).collectMembers(all)));
        }
        all.removeAll(seen);
        return all;
    }

    private void judgeReply(OpenApiDocument.Operation operation, LiveServer.Reply reply, List<String> faults) {
        List<String> statuses = document.names(operation.pointer() + "/responses");
        String exact = String.valueOf(reply.status());
        String status = reply.status() < 400 || statuses.contains(exact) ? exact : "default";
        if (!statuses.contains(status)) {
            faults.add("the status " + exact + " is not documented");
            return;
        }
        seen.add(operation + " replying " + status);
        String content = document.resolved(operation.pointer() + "/responses/" + status) + "/content";
        List<String> types = document.names(content);
        if (types.isEmpty() ? reply.body().length > 0 : !types.contains(reply.mediaType())) {
            faults.add("a body of the type '" + reply.mediaType() + "' is not documented");
        } else if (reply.mediaType().endsWith("json")) {
            judgeBody("reply", schemaOf(content, reply.mediaType()), reply.json(), faults);
        }
    }

    private void judgeRequest(OpenApiDocument.Operation operation, Request request, List<String> faults) {
        for (String name : request.parameters()) {
            seen.add(operation + " with " + name);
            if (!parametersOf(operation).contains(name)) {
                faults.add("the parameter " + name + " is not documented");
            }
        }
        String content = document.resolved(operation.pointer() + "/requestBody") + "/content";
        request.body().ifPresent(body -> judgeBody("request", schemaOf(content, "application/json"), body, faults));
    }

    private void judgeBody(String side, String schema, JsonNode body, List<String> faults) {
        if (document.at(schema).isMissingNode()) {
            faults.add("the " + side + " has no schema");
            return;
        }
        validators
                .computeIfAbsent(schema, this::validator)
                .validate(body)
                .forEach(error -> faults.add(side + " " + error));
        judgeMembers(side, Shape.at(document, schema), body, faults);
    }

    /** The schemas allow further members, for the sake of later releases. This release has to document its own. */
    private void judgeMembers(String path, Shape shape, JsonNode value, List<String> faults) {
        if (value.isArray()) {
            value.forEach(element -> judgeMembers(path + "[]", shape.items(), element, faults));
        }
        for (Map.Entry<String, JsonNode> each : value.properties()) {
            Shape member = shape.member(each.getKey());
            seen.addAll(member.schemas());
            if (!member.isEmpty()) {
                judgeMembers(path + "." + each.getKey(), member, each.getValue(), faults);
            } else if (!shape.isFreeForm()) {
                faults.add(path + "." + each.getKey() + " is not documented");
            }
        }
    }

    /** A schema on its own, with the document's components as its definitions. */
    private Schema validator(String pointer) {
        ObjectNode schema = document.at(pointer).deepCopy();
        schema.putObject("$defs").setAll(document.root().withObject("/components/schemas"));
        return VALIDATORS.getSchema(schema.toString().replace("#/components/schemas/", "#/$defs/"));
    }

    private List<String> parametersOf(OpenApiDocument.Operation operation) {
        return operation.parameters().stream()
                .map(document::at)
                .filter(parameter -> !parameter.path("in").asText().equals("path"))
                .map(parameter -> parameter.path("name").asText())
                .toList();
    }

    private static String schemaOf(String content, String mediaType) {
        return OpenApiDocument.below(content, mediaType) + "/schema";
    }
}
