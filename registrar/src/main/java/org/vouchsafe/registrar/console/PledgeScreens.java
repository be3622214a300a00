package org.vouchsafe.registrar.console;

import jakarta.ws.rs.core.Response;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.registrar.pledges.State;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.api.Reading;
import org.vouchsafe.server.console.Screen;
import org.vouchsafe.server.console.Visit;
import org.vouchsafe.server.settings.View;

/** Pledges by state, and the operator's word on one. */
public final class PledgeScreens {
    private PledgeScreens() {}

    public static List<Screen> all() {
        return List.of(
                ruling(new Screen("pledges", "Pledges", PledgeScreens::pledges).inMenuOf(Role.ADMIN, Role.AUDITOR)),
                ruling(new Screen("pledge", "Pledge", PledgeScreens::pledge).about("serial-number", "issuer")));
    }

    private static Screen ruling(Screen screen) {
        return screen.on("approve", visit -> rule(visit, "approve", " is approved. It goes on when it next asks."))
                .on("deny", visit -> rule(visit, "deny", " is denied."))
                .on("revoke", visit -> rule(visit, "revoke", " has had its certificates revoked."));
    }

    private static View pledges(Visit visit) {
        Item.Members counts = visit.api("pledge-counts").get();
        return visit.list(visit.passing(visit.api("pledges"), "state", "search"))
                .put(
                        "states",
                        Stream.of(State.values())
                                .map(State::toString)
                                .filter(state -> !Reading.text(counts, state).equals("0"))
                                .map(state -> new View()
                                        .put("name", state)
                                        .put("count", counts.require(state))
                                        .put("current", visit.text("state").equals(Optional.of(state))))
                                .toList());
    }

    private static View pledge(Visit visit) {
        return new View()
                .put(
                        "pledge",
                        visit.passing(visit.api("pledges", visit.required("serial-number")), "issuer")
                                .get());
    }

    private static Response rule(Visit visit, String ruling, String outcome) {
        visit.api("pledges", visit.required("serial-number"), ruling).send("POST", visit.body("issuer"));
        return visit.done(visit.required("serial-number") + outcome);
    }
}
