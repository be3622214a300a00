package org.vouchsafe.registrar.console;

import jakarta.ws.rs.core.Response;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.registrar.pledges.State;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.console.Screen;
import org.vouchsafe.server.console.ScreenRequest;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;

/**
 * Console pages for listing pledges by state, and for approving, denying or revoking a pledge, even before it has made
 * contact.
 */
final class PledgeScreens {
    private static final String SERIAL = "serial-number";

    private PledgeScreens() {}

    static List<Screen> all() {
        return List.of(
                ruling(new Screen("pledges", "Pledges", PledgeScreens::pledges))
                        .inMenuOf(Role.ADMIN, Role.AUDITOR)
                        .on("approve-ticked", BulkApproval::ofTicked)
                        .on("approve-shown", BulkApproval::ofShown),
                ruling(new Screen("pledge", "Pledge", PledgeScreens::pledge)).about(SERIAL, "issuer"),
                ruling(new Screen("denials", "Denials", request -> request.list(request.api("denials"))))
                        .inMenuOf(Role.ADMIN, Role.AUDITOR));
    }

    private static Screen ruling(Screen screen) {
        return screen.on(
                        "approve",
                        request ->
                                rule(request, "approve", " is approved. Onboarding continues with its next request."))
                .on("deny", request -> rule(request, "deny", " is denied, and its certificates are revoked."))
                .on("revoke", request -> rule(request, "revoke", " has had its certificates revoked."));
    }

    private static JsonBuilder pledges(ScreenRequest request) {
        Item.Members counts = request.api("pledge-counts").get();
        return BulkApproval.offeredIn(request.list(request.passing(request.api("pledges"), "state", "search")))
                .put(
                        "states",
                        Stream.of(State.values())
                                .map(State::toString)
                                .filter(state ->
                                        !JsonMembers.text(counts, state).equals("0"))
                                .map(state -> new JsonBuilder()
                                        .put("name", state)
                                        .put("count", counts.require(state))
                                        .put("current", request.text("state").equals(Optional.of(state))))
                                .toList());
    }

    private static JsonBuilder pledge(ScreenRequest request) {
        return new JsonBuilder()
                .put(
                        "pledge",
                        request.passing(request.api("pledges", request.required(SERIAL)), "issuer")
                                .get());
    }

    private static Response rule(ScreenRequest request, String ruling, String outcome) {
        // A typed serial number arrives in the "device" field, which is trimmed. A serial number from a page has its
        // own field because it must not be trimmed.
        String serial = request.text(SERIAL).orElseGet(() -> request.required("device"));
        Item.Members after =
                request.api("pledges", serial, ruling).send("POST", request.body("issuer", "manufacturer", "reason"));
        return request.done(
                JsonMembers.text(after, "state").equals("unseen")
                        ? serial + ": " + JsonMembers.text(after, "reason") + "."
                        : serial + outcome);
    }
}
