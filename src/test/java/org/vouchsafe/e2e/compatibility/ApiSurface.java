package org.vouchsafe.e2e.compatibility;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.Stream;

/** The facts of an admin API, from its OpenAPI document. {@link OpenApiTest} holds the server to that document. */
final class ApiSurface {
    private final OpenApiDocument document;
    private final Facts facts = new Facts();

    private ApiSurface(OpenApiDocument document) {
        this.document = document;
    }

    static Facts of(OpenApiDocument document) {
        ApiSurface surface = new ApiSurface(document);
        document.at("/servers")
                .forEach(each -> surface.facts.offers(
                        "the API", "is at " + each.path("url").asText()));
        document.operations().forEach(surface::describe);
        return surface.facts;
    }

    private void describe(OpenApiDocument.Operation operation) {
        // What a path's parameter is called is nothing to a client.
        String route = operation.toString().replaceAll("\\{[^}]+}", "{}");
        document.at(operation.pointer() + "/x-roles").forEach(role -> facts.offers(route, "admits " + role.asText()));
        operation.parameters().stream()
                .filter(parameter -> !document.at(parameter + "/in").asText().equals("path"))
                .forEach(parameter -> parameter(route, parameter));
        String body = document.resolved(operation.pointer() + "/requestBody");
        if (document.at(body + "/required").asBoolean()) {
            facts.requires(route, "a body");
        }
        for (String type : document.names(body + "/content")) {
            facts.offers(route, "takes " + type);
            request(route + " body", schemaOf(body, type));
        }
        for (String status : document.names(operation.pointer() + "/responses")) {
            String response = document.resolved(operation.pointer() + "/responses/" + status);
            String subject = status.equals("default") ? "any error" : route + " " + status;
            facts.offers(route, "replies with " + (status.equals("default") ? "an error" : status));
            for (String type : document.names(response + "/content")) {
                facts.offers(subject, "is " + type);
                reply(subject, "", schemaOf(response, type), Set.of());
            }
        }
    }

    private void parameter(String route, String pointer) {
        JsonNode parameter = document.at(pointer);
        String name =
                parameter.path("in").asText() + " " + parameter.path("name").asText();
        request(route + " " + name, Shape.at(document, pointer + "/schema"));
        if (parameter.path("required").asBoolean()) {
            facts.requires(route, name);
        }
    }

    /** Each value is a subject of its own, so that a new one may bring requirements. */
    private void request(String subject, Shape shape) {
        shape.types().forEach(type -> facts.offers(subject, "takes " + type));
        if (!shape.isEmpty() && shape.types().isEmpty()) {
            facts.offers(subject, "takes any type");
        }
        shape.values("enum").forEach(value -> facts.offers(subject, "takes the value " + value));
        shape.values("default").forEach(value -> facts.offers(subject, "defaults to " + value));
        for (String name : shape.memberNames()) {
            request(subject + "." + name, shape.member(name));
            if (shape.requires(name)) {
                facts.requires(subject, name);
            }
        }
        if (!shape.items().isEmpty()) {
            request(subject + "[]", shape.items());
        }
    }

    /** The types are one fact, since a client that has never met a null is not ready for one. */
    private void reply(String subject, String path, Shape shape, Set<Shape> above) {
        if (!path.isEmpty()) {
            String format = Stream.concat(shape.values("format"), shape.values("contentEncoding"))
                    .distinct()
                    .map(each -> " (" + each + ")")
                    .collect(joining());
            facts.offers(subject, path + " is " + String.join(" or ", shape.types()) + format);
            shape.values("enum").forEach(value -> facts.offers(subject, path + " may be " + value));
        }
        if (above.contains(shape)) {
            return;
        }
        Set<Shape> withThis = new HashSet<>(above);
        withThis.add(shape);
        for (String name : shape.memberNames()) {
            String member = path.isEmpty() ? name : path + "." + name;
            reply(subject, member, shape.member(name), withThis);
            if (shape.requires(name)) {
                facts.offers(subject, member + " is always there");
            }
        }
        if (!shape.items().isEmpty()) {
            reply(subject, path + "[]", shape.items(), withThis);
        }
    }

    private Shape schemaOf(String message, String mediaType) {
        return Shape.at(document, OpenApiDocument.below(message + "/content", mediaType) + "/schema");
    }
}
