package org.vouchsafe.registrar.console;

import jakarta.ws.rs.core.Response;
import java.io.InputStream;
import java.util.List;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.api.SheetMembers;
import org.vouchsafe.server.console.Screen;
import org.vouchsafe.server.console.ScreenRequest;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.sheets.Column;

/** Console pages for staging devices for SZTP and following their progress. */
final class StagingScreens {
    private static final String SERIAL = "serial-number";
    private static final String MANUFACTURER = "manufacturer";

    private StagingScreens() {}

    static List<Screen> all() {
        return List.of(
                new Screen("staged", "SZTP", request -> request.list(request.passing(request.api("staged"), "search")))
                        .inMenuOf(Role.ADMIN, Role.AUDITOR),
                new Screen("stage", "Stage devices", request -> new JsonBuilder())
                        .on("check", request -> stage(request, true))
                        .on("stage", request -> stage(request, false)),
                new Screen(
                                "staged-device",
                                "Staged device",
                                request -> new JsonBuilder()
                                        .put("device", about(request).get()))
                        .about(SERIAL, MANUFACTURER)
                        .offering(
                                "configuration",
                                request -> request.download(
                                        request.passing(
                                                request.api("staged", request.required(SERIAL), "configuration"),
                                                MANUFACTURER),
                                        "application/octet-stream",
                                        request.required(SERIAL) + ".cfg"))
                        .on("unstage", StagingScreens::unstage));
    }

    private static ApiClient.Request about(ScreenRequest request) {
        return request.passing(request.api("staged", request.required(SERIAL)), MANUFACTURER);
    }

    private static Response stage(ScreenRequest request, boolean dryRun) {
        JsonBuilder body = request.body(
                        MANUFACTURER,
                        "configuration-handling",
                        "os-name",
                        "os-version",
                        "image",
                        "image-sha256",
                        "verbose-reports")
                .put(
                        "devices",
                        request.text("devices").stream()
                                .flatMap(String::lines)
                                .map(String::strip)
                                .filter(line -> !line.isEmpty())
                                .toList())
                .put("dry-run", dryRun);
        Stream.of("configuration", "values", "pre-script", "post-script")
                .forEach(name -> body.put(name, request.upload(name)));
        Item.Members result = SheetMembers.with(
                        request.api("staged"), SheetMembers.choices(request::text, Column.SERIAL))
                .send("POST", body);
        String count = JsonMembers.text(result, "staged");
        if (dryRun) {
            return request.show(new JsonBuilder()
                    .put(
                            "preview",
                            new JsonBuilder()
                                    .put("count", count)
                                    .put("checked", result.require("checked"))
                                    .put("warnings", JsonMembers.warnings(result))
                                    .put("columns", SheetMembers.sentences(result))));
        }
        return request.goTo(
                "staged",
                ScreenRequest.withWarnings("Devices staged: " + count + ".", result) + " "
                        + String.join(" ", SheetMembers.sentences(result)));
    }

    private static Response unstage(ScreenRequest request) {
        about(request).send("DELETE", InputStream.nullInputStream());
        return request.goTo("staged", request.required(SERIAL) + " is no longer staged.");
    }
}
