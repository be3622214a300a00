package org.vouchsafe.server.console;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;

/** A field whose value is one of a list of names, for the template {@code choice}. */
public final class NameChoice {
    /** With more names than this, the form shows a text field instead of a drop-down list. */
    private static final int MOST = 5000;

    private NameChoice() {}

    /**
     * A choice among the MASA's owners. Empty if the visitor is an owner.
     *
     * @param none the label of the option that selects no name; empty if a name is required
     */
    public static Optional<JsonBuilder> ofOwner(ScreenRequest request, String field, String none) {
        return among("owner-names", request, field, none);
    }

    /** A choice among the MASA's products, like {@link #ofOwner}. */
    public static Optional<JsonBuilder> ofProduct(ScreenRequest request, String field, String none) {
        return among("products", request, field, none);
    }

    private static Optional<JsonBuilder> among(String route, ScreenRequest request, String field, String none) {
        if (request.caller().owner().isPresent()) {
            return Optional.empty();
        }
        Optional<String> chosen = request.text(field);
        // The audit log can be filtered by an owner that has been removed, so the submitted value remains an option.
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
