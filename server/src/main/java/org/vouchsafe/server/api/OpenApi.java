package org.vouchsafe.server.api;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.vouchsafe.crypto.internal.Folders;
import org.vouchsafe.server.json.JsonBuilder;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;

/** A server's OpenAPI document: the endpoints that both servers have, merged with its own. */
final class OpenApi {
    private OpenApi() {}

    /** Merges the {@code openapi.yaml} in this package with the one in the server class's package. */
    static JsonBuilder of(Class<?> server) {
        return view(merge(load(OpenApi.class), load(server)));
    }

    private static Map<?, ?> load(Class<?> beside) {
        LoaderOptions options = new LoaderOptions();
        // The alias limit is meant for untrusted documents. Ours use many aliases to share responses and parameters.
        options.setMaxAliasesForCollections(Integer.MAX_VALUE);
        return new Yaml(options)
                .<Map<?, ?>>load(Folders.resource(beside, "openapi.yaml").text());
    }

    private static Map<?, ?> merge(Map<?, ?> shared, Map<?, ?> own) {
        Map<Object, Object> all = new LinkedHashMap<>(shared);
        own.forEach((key, value) -> all.merge(
                key,
                value,
                (a, b) -> a instanceof Map<?, ?> one && b instanceof Map<?, ?> other ? merge(one, other) : b));
        return all;
    }

    private static JsonBuilder view(Map<?, ?> map) {
        JsonBuilder view = new JsonBuilder();
        map.forEach((key, value) -> view.put(key.toString(), convert(value)));
        return view;
    }

    private static Object convert(Object value) {
        if (value instanceof Map<?, ?> map) {
            return view(map);
        }
        return value instanceof List<?> list
                ? list.stream().map(OpenApi::convert).toList()
                : value;
    }
}
