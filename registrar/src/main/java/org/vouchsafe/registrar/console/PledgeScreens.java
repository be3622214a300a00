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

/** Pledges by state, and the operator's word on one. */
public final class PledgeScreens {
    private PledgeScreens() {}

    public static List<Screen> all() {
        return List.of(
                ruling(new Screen("pledges", "Pledges", PledgeScreens::pledges).inMenuOf(Role.ADMIN, Role.AUDITOR)),
                ruling(new Screen("pledge", "Pledge", PledgeScreens::pledge).about("serial-number", "issuer")));
    }

    private static Screen ruling(Screen screen) {
        return screen.on("approve", request -> rule(request, "approve", " is approved. It goes on when it next asks."))
                .on("deny", request -> rule(request, "deny", " is denied."))
                .on("revoke", request -> rule(request, "revoke", " has had its certificates revoked."));
    }

    private static JsonBuilder pledges(ScreenRequest request) {
        Item.Members counts = request.api("pledge-counts").get();
        return request.list(request.passing(request.api("pledges"), "state", "search"))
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
                        request.passing(request.api("pledges", request.required("serial-number")), "issuer")
                                .get());
    }

    private static Response rule(ScreenRequest request, String ruling, String outcome) {
        request.api("pledges", request.required("serial-number"), ruling).send("POST", request.body("issuer"));
        return request.done(request.required("serial-number") + outcome);
    }
}
