package org.vouchsafe.server.console;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;

/** A field whose value is one of a list of names, for the template {@code choice}. */
public final class NameChoice {
    /** Of a longer list, the name is typed. */
    private static final int MOST = 5000;

    private NameChoice() {}

    /**
     * Among a MASA's owners. An owner has nothing to choose.
     *
     * @param none what it means to choose no name; empty if one is required
     */
    public static Optional<JsonBuilder> ofOwner(ScreenRequest request, String field, String none) {
        return among("owner-names", request, field, none);
    }

    /** Likewise, among its products. */
    public static Optional<JsonBuilder> ofProduct(ScreenRequest request, String field, String none) {
        return among("products", request, field, none);
    }

    private static Optional<JsonBuilder> among(String route, ScreenRequest request, String field, String none) {
        if (request.caller().owner().isPresent()) {
            return Optional.empty();
        }
        Optional<String> chosen = request.text(field);
        // The log may be asked about an owner that has been removed, so what was given stays among the choices.
        List<String> names = Stream.concat(
                        request.api(route).all().limit(MOST + 1).map(each -> JsonMembers.text(each, "name")),
                        chosen.stream())
                .distinct()
                .sorted(String.CASE_INSENSITIVE_ORDER)
                .toList();
        return Optional.of(new JsonBuilder()
                .put("field", field)
                .put("none", none)
                .put("value", chosen)
                .put("too-many", names.size() > MOST)
                .put(
                        "options",
                        names.stream()
                                .map(name -> new JsonBuilder()
                                        .put("name", name)
                                        .put("chosen", chosen.equals(Optional.of(name))))
                                .toList()));
    }
}
