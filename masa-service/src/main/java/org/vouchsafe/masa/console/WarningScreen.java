package org.vouchsafe.masa.console;

import jakarta.ws.rs.core.Response;
import java.io.InputStream;
import java.util.Optional;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.console.Screen;
import org.vouchsafe.server.console.ScreenRequest;
import org.vouchsafe.server.http.HttpError;
import org.vouchsafe.server.json.JsonBuilder;

/** An owner's vouchers, trust anchors and tokens that expire soon, and the webhook that reports them. */
final class WarningScreen {
    private WarningScreen() {}

    static Screen screen() {
        return new Screen("warnings", "Warnings", WarningScreen::content)
                .inMenuOf(Role.OWNER)
                .about("name")
                .on(
                        "set",
                        request -> request.show(new JsonBuilder()
                                .put("created", route(request, "webhook").send("PUT", request.body("url", "within")))))
                .on("remove", WarningScreen::remove);
    }

    private static JsonBuilder content(ScreenRequest request) {
        return new JsonBuilder()
                .put("expiring", route(request, "expiring").get())
                .put("webhook", request.isOneOf(Role.ADMIN, Role.OWNER) ? webhook(request) : Optional.empty());
    }

    private static Optional<Item.Members> webhook(ScreenRequest request) {
        try {
            return Optional.of(route(request, "webhook").get());
        } catch (HttpError error) {
            if (error.status() != 404) {
                throw error;
            }
            return Optional.empty();
        }
    }

    private static Response remove(ScreenRequest request) {
        route(request, "webhook").send("DELETE", InputStream.nullInputStream());
        return request.done("The webhook is removed.");
    }

    private static ApiClient.Request route(ScreenRequest request, String what) {
        return request.api(
                "owners",
                request.text("name").or(request.caller()::owner).orElseGet(() -> request.required("name")),
                what);
    }
}
