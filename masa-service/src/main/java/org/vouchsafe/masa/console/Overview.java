package org.vouchsafe.masa.console;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.console.Screen;
import org.vouchsafe.server.console.ScreenRequest;
import org.vouchsafe.server.http.HttpError;
import org.vouchsafe.server.incident.IncidentKind;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;

/** The manufacturer's first screen. */
final class Overview {
    private static final int SHOWN_INCIDENTS = 5;

    private Overview() {}

    static Screen screen() {
        return new Screen("overview", "Overview", Overview::content).inMenuOf(Role.ADMIN, Role.AUDITOR);
    }

    private static JsonBuilder content(ScreenRequest request) {
        List<Item.Members> periods =
                request.passing(request.api("activity"), "by").page().items();
        List<Item.Members> incidents = request.api("incidents")
                .with("cleared", Optional.of(false))
                .all()
                .toList();
        JsonBuilder view = new JsonBuilder()
                .put(
                        "vouchers",
                        periods.stream()
                                .mapToLong(period -> count(period, "vouchers"))
                                .sum())
                .put(
                        "refusals",
                        periods.stream()
                                .mapToLong(period -> count(period, "refusals"))
                                .sum())
                .put("chart", chart(periods))
                .put("open", incidents.size())
                .put(
                        "items",
                        incidents.stream()
                                .sorted(Comparator.comparing(incident -> Values.choice(
                                        JsonMembers.text(incident, "priority"), IncidentKind.Priority.class)))
                                .limit(SHOWN_INCIDENTS)
                                .toList())
                .put("keys", request.api("keys").page().items());
        try {
            return view.put("checkpoint", request.api("log", "checkpoint").get());
        } catch (HttpError broken) {
            return view.put("log-fault", broken.reason());
        }
    }

    /** Stacked bars, in a space of 100 by 100. */
    private static JsonBuilder chart(List<Item.Members> periods) {
        long top = Math.max(
                1,
                periods.stream()
                        .mapToLong(period -> count(period, "vouchers") + count(period, "refusals"))
                        .max()
                        .orElse(0));
        double slot = 100.0 / periods.size();
        List<JsonBuilder> bars = new ArrayList<>();
        for (Item.Members period : periods) {
            double issued = 100.0 * count(period, "vouchers") / top;
            double refused = 100.0 * count(period, "refusals") / top;
            bars.add(new JsonBuilder()
                    .put("period", period)
                    .put("x", slot * (bars.size() + 0.15))
                    .put("width", slot * 0.7)
                    .put("issued-y", 100 - issued)
                    .put("issued", issued)
                    .put("refused-y", 100 - issued - refused)
                    .put("refused", refused));
        }
        return new JsonBuilder()
                .put("top", top)
                .put("bars", bars)
                .put("from", periods.get(0).require("start"));
    }

    private static long count(Item.Members period, String what) {
        return Long.parseLong(JsonMembers.text(period, what));
    }
}
