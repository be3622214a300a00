package org.vouchsafe.server.console;

import jakarta.ws.rs.core.Response;
import java.io.InputStream;
import java.util.List;
import java.util.Optional;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.settings.View;

/** The screens that both servers have. */
public final class CommonScreens {
    private CommonScreens() {}

    public static List<Screen> all() {
        return List.of(
                new Screen("incidents", "Incidents", CommonScreens::incidents).inMenuOf(Role.ADMIN, Role.AUDITOR),
                new Screen(
                                "incident",
                                "Incident",
                                visit -> new View()
                                        .put(
                                                "incident",
                                                visit.api("incidents", visit.required("id"))
                                                        .get()))
                        .about("id")
                        .on("acknowledge", visit -> handle(visit, "acknowledge", "Acknowledged."))
                        .on(
                                "diagnose",
                                visit -> handle(visit, "diagnose", "The checks have run. Their finding is below."))
                        .on("resolve", visit -> handle(visit, "resolve", "Resolved.")),
                new Screen("tokens", "Tokens", visit -> visit.list(visit.api("tokens")))
                        .inMenuOf(Role.ADMIN, Role.AUDITOR)
                        .on("create", CommonScreens::createToken)
                        .on("revoke", CommonScreens::revokeToken),
                new Screen("settings", "Settings", CommonScreens::settings).inMenuOf(Role.ADMIN, Role.AUDITOR));
    }

    private static View incidents(Visit visit) {
        return visit.list(visit.api("incidents")
                .with("cleared", Optional.of(visit.text("cleared").orElse("false"))));
    }

    private static Response handle(Visit visit, String operation, String notice) {
        visit.api("incidents", visit.required("id"), operation)
                .send("POST", operation.equals("resolve") ? visit.body("resolved") : new View());
        return visit.done(notice);
    }

    private static Response createToken(Visit visit) {
        return visit.show(new View()
                .put("created", visit.api("tokens").send("POST", visit.body("name", "role", "owner", "expires"))));
    }

    private static Response revokeToken(Visit visit) {
        visit.api("tokens", visit.required("token")).send("DELETE", InputStream.nullInputStream());
        return visit.done("The token " + visit.required("token") + " is revoked, and its sign-ins have ended.");
    }

    private static View settings(Visit visit) {
        return new View()
                .put("settings", visit.api("settings").page().items())
                .put("keys", visit.api("keys").page().items());
    }
}
