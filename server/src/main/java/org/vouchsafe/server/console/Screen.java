package org.vouchsafe.server.console;

import jakarta.ws.rs.core.Response;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.http.HttpError;
import org.vouchsafe.server.json.JsonBuilder;

/** One address of the console: {@code /console/NAME}, drawn by the template {@code console/NAME.html}. */
public final class Screen {
    private final String name;
    private final String title;
    private final Function<ScreenRequest, JsonBuilder> content;
    private final Map<String, Function<ScreenRequest, Response>> actions = new HashMap<>();
    private final Map<String, Function<ScreenRequest, Response>> downloads = new HashMap<>();
    private Set<Role> menu = Set.of();
    private Set<String> subject = Set.of();

    public Screen(String name, String title, Function<ScreenRequest, JsonBuilder> content) {
        this.name = name;
        this.title = title;
        this.content = content;
    }

    /** This affects only the menu. The API decides what a role may see and do. */
    public Screen inMenuOf(Role... roles) {
        menu = Set.of(roles);
        return this;
    }

    /**
     * The query parameters that identify what the screen shows. A posted form takes no other values from the URL,
     * because a link could set them without the user noticing.
     */
    public Screen about(String... parameters) {
        subject = Set.of(parameters);
        return this;
    }

    /** Runs when a form is posted with {@code do=BUTTON}. If it is refused, the screen returns with the reason. */
    public Screen on(String button, Function<ScreenRequest, Response> action) {
        actions.put(button, action);
        return this;
    }

    /** Answers a link with {@code get=WHAT}, and changes nothing. */
    public Screen offering(String what, Function<ScreenRequest, Response> download) {
        downloads.put(what, download);
        return this;
    }

    String name() {
        return name;
    }

    String title() {
        return title;
    }

    boolean isAbout(String parameter) {
        return subject.contains(parameter);
    }

    boolean isInMenuOf(Role role) {
        return menu.contains(role);
    }

    JsonBuilder content(ScreenRequest request) {
        return content.apply(request);
    }

    Response answer(ScreenRequest request, boolean posted) {
        Optional<String> requested = request.text(posted ? "do" : "get");
        if (!posted && requested.isEmpty()) {
            return request.show(new JsonBuilder());
        }
        return requested
                .map((posted ? actions : downloads)::get)
                .orElseThrow(() -> new HttpError(400, "this page has no such action"))
                .apply(request);
    }
}
