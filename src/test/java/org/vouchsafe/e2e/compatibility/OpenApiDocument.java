package org.vouchsafe.e2e.compatibility;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** An OpenAPI document. Its parts are known by their JSON pointers, so that one which is shared has one name. */
record OpenApiDocument(JsonNode root) {
    private static final Set<String> METHODS = Set.of("get", "head", "post", "put", "patch", "delete", "options");

    /** A method on a path, such as {@code GET /devices/{serial}}, with the pointers of it and its parameters. */
    record Operation(String method, String path, String pointer, List<String> parameters) {
        boolean matches(String otherMethod, String otherPath) {
            return method.equals(otherMethod)
                    && otherPath.matches(path.replace(".", "\\.").replaceAll("\\{[^}]+}", "[^/]+"));
        }

        @Override
        public String toString() {
            return method + " " + path;
        }
    }

    List<Operation> operations() {
        List<Operation> all = new ArrayList<>();
        for (String path : names("/paths")) {
            String item = below("/paths", path);
            for (String method : names(item)) {
                if (METHODS.contains(method)) {
                    String operation = below(item, method);
                    List<String> parameters = Stream.of(item, operation)
                            .flatMap(each -> elements(each + "/parameters").stream())
                            .map(this::resolved)
                            .toList();
                    all.add(new Operation(method.toUpperCase(Locale.ROOT), path, operation, parameters));
                }
            }
        }
        return all;
    }

    JsonNode at(String pointer) {
        return root.at(pointer);
    }

    /** Where a reference leads; anything else stays where it is. */
    String resolved(String pointer) {
        if (!at(pointer).has("$ref")) {
            return pointer;
        }
        String reference = at(pointer).get("$ref").asText();
        if (!reference.startsWith("#/") || at(reference.substring(1)).isMissingNode()) {
            throw new AssertionError(reference + " is not in the document");
        }
        return reference.substring(1);
    }

    /** The names of an object's members. */
    List<String> names(String pointer) {
        return at(pointer).propertyStream().map(Map.Entry::getKey).toList();
    }

    /** The pointers of an array's elements. */
    List<String> elements(String pointer) {
        return IntStream.range(0, at(pointer).size())
                .mapToObj(i -> pointer + "/" + i)
                .toList();
    }

    static String below(String pointer, String name) {
        return pointer + "/" + name.replace("~", "~0").replace("/", "~1");
    }
}
