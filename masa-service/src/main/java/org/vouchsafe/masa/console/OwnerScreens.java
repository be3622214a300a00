package org.vouchsafe.masa.console;

import jakarta.ws.rs.core.Response;
import java.io.InputStream;
import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.console.Screen;
import org.vouchsafe.server.console.Visit;
import org.vouchsafe.server.settings.View;

/** Owners and their anchors. */
final class OwnerScreens {
    private OwnerScreens() {}

    static List<Screen> all() {
        return List.of(
                new Screen("owners", "Owners", visit -> visit.list(visit.passing(visit.api("owners"), "search")))
                        .inMenuOf(Role.ADMIN, Role.AUDITOR, Role.SALES)
                        .on("add", OwnerScreens::add),
                new Screen(
                                "owner",
                                "Anchors",
                                visit -> new View().put("owner", owner(visit).get()))
                        .inMenuOf(Role.OWNER)
                        .about("name")
                        .on(
                                "add-anchor",
                                visit -> update(
                                        visit, new View().put("add-anchors", anchors(visit)), "The anchor is added."))
                        .on(
                                "remove-anchor",
                                visit -> update(
                                        visit,
                                        new View().put("remove-anchors", visit.required("key")),
                                        "The anchor is removed."))
                        .on("remove", OwnerScreens::remove));
    }

    /** The certificates of an upload, as the API takes them. */
    static Optional<List<String>> certificates(Visit visit, String field) {
        return visit.upload(field)
                .map(file -> KeyFiles.certificates(file).stream().map(Cert::pem).toList());
    }

    private static List<String> anchors(Visit visit) {
        return certificates(visit, "file")
                .orElseThrow(
                        () -> new MalformedException("choose the certificate of the owner's domain CA, or paste it"));
    }

    private static ApiClient.Request owner(Visit visit) {
        return visit.api(
                "owners", visit.text("name").or(visit.caller()::owner).orElseGet(() -> visit.required("name")));
    }

    private static Response add(Visit visit) {
        visit.api("owners").send("POST", visit.body("name").put("anchors", anchors(visit)));
        return visit.goTo(
                "owner?name=" + ApiClient.encode(visit.required("name")),
                "The owner is added. Next, import their devices or make them a token.");
    }

    private static Response update(Visit visit, View change, String notice) {
        owner(visit).send("PATCH", change);
        return visit.done(notice);
    }

    private static Response remove(Visit visit) {
        owner(visit).send("DELETE", InputStream.nullInputStream());
        return visit.goTo("owners", "The owner is removed.");
    }
}
