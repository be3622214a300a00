package org.vouchsafe.server.console;

import jakarta.ws.rs.core.Response;
import java.io.InputStream;
import java.util.Optional;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;

/** The screen that lists a server's tokens. An owner sees only their own. */
final class TokenScreen {
    private TokenScreen() {}

    static Screen screen(boolean hasOwners) {
        return new Screen("tokens", "Tokens", request -> content(request, hasOwners))
                .inMenuOf(Role.ADMIN, Role.AUDITOR, Role.OWNER)
                .about("show")
                .on(
                        "create",
                        request -> reveal(
                                request,
                                request.api("tokens"),
                                request.body("name", "role", "owner", "expires")
                                        .put(
                                                "fixed-expiry",
                                                request.text("fixed-expiry").isPresent())))
                .on(
                        "rotate",
                        request -> reveal(
                                request, request.api("tokens", request.required("token"), "rotate"), new JsonBuilder()))
                .on("revoke", TokenScreen::revoke)
                .on("revoke-made-by", TokenScreen::revokeMadeBy);
    }

    private static JsonBuilder content(ScreenRequest request, boolean hasOwners) {
        JsonBuilder list = request.list(request.api("tokens")
                .with("in-force", Optional.of(request.text("show").isEmpty())));
        return list.put(
                        "items",
                        JsonMembers.objects(list.item(), "items").stream()
                                .map(token -> row(token, request.caller()))
                                .toList())
                .put("manages", request.isOneOf(Role.ADMIN, Role.OWNER))
                .put(
                        "owners",
                        hasOwners && request.isOneOf(Role.ADMIN)
                                ? NameChoice.ofOwner(request, "owner", "none")
                                : Optional.empty());
    }

    /** Hides buttons whose action the API would refuse. This is not an access check. */
    private static Item.Members row(Item.Members token, Caller visitor) {
        boolean own = JsonMembers.text(token, "name").equals(visitor.name());
        boolean made = JsonMembers.text(token, "made-by").equals(visitor.name());
        return token.with("own", Item.of(own)).with("rotates", Item.of(visitor.role() == Role.OWNER && (own || made)));
    }

    private static Response reveal(ScreenRequest request, ApiClient.Request route, JsonBuilder body) {
        Item.Members issued = route.send("POST", body);
        return request.show(new JsonBuilder().put("created", row(issued, request.caller())));
    }

    private static Response revoke(ScreenRequest request) {
        request.api("tokens", request.required("token")).send("DELETE", InputStream.nullInputStream());
        return request.done(
                "The token " + request.required("token") + " has been revoked, and its sessions have ended.");
    }

    private static Response revokeMadeBy(ScreenRequest request) {
        Item.Members reply = request.api("tokens")
                .with("made-by", Optional.of(request.required("maker")))
                .send("DELETE", InputStream.nullInputStream());
        return request.done(
                "Tokens revoked: " + reply.require("revoked").asArray("revoked").size() + "."
                        + (Caller.isPerson(request.required("maker")) ? " That person's sessions have ended." : ""));
    }
}
