package org.vouchsafe.e2e.compatibility;

import static java.util.stream.Collectors.toCollection;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * What a document says of one value, with references followed and alternatives taken together.
 *
 * @param schemas the pointers of the schemas that speak of the value
 */
record Shape(OpenApiDocument document, List<String> schemas) {
    static Shape at(OpenApiDocument document, String pointer) {
        return of(document, Stream.of(pointer));
    }

    private static Shape of(OpenApiDocument document, Stream<String> pointers) {
        return new Shape(
                document, pointers.filter(each -> document.at(each).isObject()).toList());
    }

    boolean isEmpty() {
        return schemas.isEmpty();
    }

    SortedSet<String> memberNames() {
        return parts().flatMap(part -> document.names(part + "/properties").stream())
                .collect(toCollection(TreeSet::new));
    }

    Shape member(String name) {
        return of(document, parts().map(part -> OpenApiDocument.below(part + "/properties", name)));
    }

    Shape items() {
        return of(document, parts().map(part -> part + "/items"));
    }

    /** Whether the document says, in so many words, that members of any name are meant. */
    boolean isFreeForm() {
        return values("additionalProperties").anyMatch(value -> !value.equals("false"));
    }

    SortedSet<String> types() {
        Stream<String> ofConstants = parts().flatMap(
                        part -> document.at(part + "/enum").valueStream())
                .map(value -> value.getNodeType().name().toLowerCase(Locale.ROOT));
        return Stream.concat(values("type"), ofConstants).collect(toCollection(TreeSet::new));
    }

    /** The values of a keyword, or the elements of those that are lists. */
    Stream<String> values(String keyword) {
        return parts().map(part -> document.at(part).path(keyword))
                .filter(value -> !value.isMissingNode())
                .flatMap(value -> value.isArray() ? value.valueStream() : Stream.of(value))
                .map(JsonNode::asText);
    }

    /** Whether the value has this member whenever it is an object. */
    boolean requires(String name) {
        return schemas.stream().anyMatch(schema -> requires(schema, name));
    }

    /** Adds the pointers of the members here and below. A schema that holds itself is entered once. */
    void collectMembers(Set<String> found) {
        for (String name : memberNames()) {
            Shape member = member(name);
            if (found.addAll(member.schemas)) {
                member.collectMembers(found);
            }
        }
        if (!items().isEmpty()) {
            items().collectMembers(found);
        }
    }

    private boolean requires(String schema, String name) {
        List<String> alternatives = alternatives(schema)
                .filter(each -> !document.at(each).path("type").asText().equals("null"))
                .toList();
        return document.at(schema + "/required")
                        .valueStream()
                        .anyMatch(each -> each.asText().equals(name))
                || bases(schema).anyMatch(base -> requires(base, name))
                || (!alternatives.isEmpty() && alternatives.stream().allMatch(each -> requires(each, name)));
    }

    private Stream<String> parts() {
        return schemas.stream().flatMap(this::parts).distinct();
    }

    private Stream<String> parts(String schema) {
        return Stream.concat(
                Stream.of(schema),
                Stream.concat(bases(schema), alternatives(schema)).flatMap(this::parts));
    }

    private Stream<String> bases(String schema) {
        return Stream.concat(
                Stream.of(document.resolved(schema)).filter(base -> !base.equals(schema)),
                document.elements(schema + "/allOf").stream());
    }

    private Stream<String> alternatives(String schema) {
        return Stream.of("/anyOf", "/oneOf").flatMap(keyword -> document.elements(schema + keyword).stream());
    }
}
