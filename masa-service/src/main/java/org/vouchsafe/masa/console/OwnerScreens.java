package org.vouchsafe.masa.console;

import jakarta.ws.rs.core.Response;
import java.io.InputStream;
import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.console.Screen;
import org.vouchsafe.server.console.ScreenRequest;
import org.vouchsafe.server.json.JsonBuilder;

/** Owners and their trust anchors. */
final class OwnerScreens {
    private OwnerScreens() {}

    static List<Screen> all() {
        return List.of(
                new Screen(
                                "owners",
                                "Owners",
                                request -> request.list(request.passing(request.api("owners"), "search")))
                        .inMenuOf(Role.ADMIN, Role.AUDITOR, Role.SALES)
                        .on("add", OwnerScreens::add),
                new Screen(
                                "owner",
                                "Trust anchors",
                                request -> new JsonBuilder()
                                        .put("owner", owner(request).get()))
                        .inMenuOf(Role.OWNER)
                        .about("name")
                        .on(
                                "add-anchor",
                                request -> update(
                                        request,
                                        new JsonBuilder().put("add-anchors", anchors(request)),
                                        "The trust anchor is added."))
                        .on(
                                "remove-anchor",
                                request -> update(
                                        request,
                                        new JsonBuilder().put("remove-anchors", request.required("key")),
                                        "The trust anchor is removed."))
                        .on("remove", OwnerScreens::remove));
    }

    /** The certificates of an upload, as the API takes them. */
    static Optional<List<String>> certificates(ScreenRequest request, String field) {
        return request.upload(field)
                .map(file -> KeyFiles.certificates(file).stream().map(Cert::pem).toList());
    }

    private static List<String> anchors(ScreenRequest request) {
        return certificates(request, "file")
                .orElseThrow(
                        () -> new MalformedException("choose the certificate of the owner's domain CA, or paste it"));
    }

    private static ApiClient.Request owner(ScreenRequest request) {
        return request.api(
                "owners", request.text("name").or(request.caller()::owner).orElseGet(() -> request.required("name")));
    }

    private static Response add(ScreenRequest request) {
        Item.Members added =
                request.api("owners").send("POST", request.body("name").put("anchors", anchors(request)));
        return request.goTo(
                "owner?name=" + ApiClient.encode(request.required("name")),
                ScreenRequest.withWarnings(
                        "The owner is added. Next, import their devices or create a token for them.", added));
    }

    private static Response update(ScreenRequest request, JsonBuilder change, String notice) {
        return request.done(ScreenRequest.withWarnings(notice, owner(request).send("PATCH", change)));
    }

    private static Response remove(ScreenRequest request) {
        owner(request).send("DELETE", InputStream.nullInputStream());
        return request.goTo("owners", "The owner is removed.");
    }
}
