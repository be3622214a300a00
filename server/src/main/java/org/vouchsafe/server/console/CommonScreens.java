package org.vouchsafe.server.console;

import jakarta.ws.rs.core.Response;
import java.util.List;
import java.util.Optional;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.json.JsonBuilder;

/** The screens that both servers have. */
public final class CommonScreens {
    private CommonScreens() {}

    public static List<Screen> all(boolean hasOwners) {
        return List.of(
                new Screen("incidents", "Incidents", CommonScreens::incidents).inMenuOf(Role.ADMIN, Role.AUDITOR),
                new Screen(
                                "incident",
                                "Incident",
                                request -> new JsonBuilder()
                                        .put(
                                                "incident",
                                                request.api("incidents", request.required("id"))
                                                        .get()))
                        .about("id")
                        .on("acknowledge", request -> handle(request, "acknowledge", "Acknowledged."))
                        .on(
                                "diagnose",
                                request -> handle(
                                        request, "diagnose", "The checks have run. The diagnosis is shown below."))
                        .on("resolve", request -> handle(request, "resolve", "Resolved.")),
                TokenScreen.screen(hasOwners),
                new Screen("settings", "Settings", CommonScreens::settings).inMenuOf(Role.ADMIN, Role.AUDITOR));
    }

    private static JsonBuilder incidents(ScreenRequest request) {
        return request.list(request.api("incidents")
                .with("cleared", Optional.of(request.text("cleared").orElse("false"))));
    }

    private static Response handle(ScreenRequest request, String operation, String notice) {
        request.api("incidents", request.required("id"), operation)
                .send("POST", operation.equals("resolve") ? request.body("resolved") : new JsonBuilder());
        return request.done(notice);
    }

    private static JsonBuilder settings(ScreenRequest request) {
        return new JsonBuilder()
                .put("settings", request.api("settings").page().items())
                .put("keys", request.api("keys").page().items());
    }
}
