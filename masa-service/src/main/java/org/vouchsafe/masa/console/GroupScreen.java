package org.vouchsafe.masa.console;

import java.util.List;
import java.util.Optional;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.console.NameChoice;
import org.vouchsafe.server.console.Screen;
import org.vouchsafe.server.console.ScreenRequest;
import org.vouchsafe.server.json.JsonBuilder;

/** An owner's OVGS groups, with the roles, delegations and certificates in each. */
final class GroupScreen {
    private GroupScreen() {}

    /** The page is in the menu only if OVGS is turned on. */
    static Screen screen(boolean served) {
        Screen screen =
                new Screen("groups", "Groups", request -> content(request).put("served", served));
        return served ? screen.inMenuOf(Role.ADMIN, Role.AUDITOR, Role.OWNER) : screen;
    }

    private static JsonBuilder content(ScreenRequest request) {
        Optional<String> owner = request.caller().owner().or(() -> request.text("owner"));
        return owner.map(name -> request.list(request.api("groups", name)))
                .orElseGet(() -> new JsonBuilder()
                        .put("items", List.of())
                        .put("first", false)
                        .put("next", false))
                .put("owners", NameChoice.ofOwner(request, "owner", "choose one"));
    }
}
