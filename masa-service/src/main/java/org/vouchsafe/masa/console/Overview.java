package org.vouchsafe.masa.console;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.api.Reading;
import org.vouchsafe.server.console.Screen;
import org.vouchsafe.server.console.Visit;
import org.vouchsafe.server.http.HttpError;
import org.vouchsafe.server.incident.IncidentKind;
import org.vouchsafe.server.settings.Values;
import org.vouchsafe.server.settings.View;

/** The manufacturer's first screen. */
final class Overview {
    private static final int SHOWN_INCIDENTS = 5;

    private Overview() {}

    static Screen screen() {
        return new Screen("overview", "Overview", Overview::content).inMenuOf(Role.ADMIN, Role.AUDITOR);
    }

    private static View content(Visit visit) {
        List<Item.Members> periods =
                visit.passing(visit.api("activity"), "by").page().items();
        List<Item.Members> incidents =
                visit.api("incidents").with("cleared", Optional.of(false)).all().toList();
        View view = new View()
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
                                .sorted(Comparator.comparing(incident ->
                                        Values.choice(Reading.text(incident, "priority"), IncidentKind.Priority.class)))
                                .limit(SHOWN_INCIDENTS)
                                .toList())
                .put("keys", visit.api("keys").page().items());
        try {
            return view.put("checkpoint", visit.api("log", "checkpoint").get());
        } catch (HttpError broken) {
            return view.put("log-fault", broken.reason());
        }
    }

    /** Stacked bars, in a space of 100 by 100. */
    private static View chart(List<Item.Members> periods) {
        long top = Math.max(
                1,
                periods.stream()
                        .mapToLong(period -> count(period, "vouchers") + count(period, "refusals"))
                        .max()
                        .orElse(0));
        double slot = 100.0 / periods.size();
        List<View> bars = new ArrayList<>();
        for (Item.Members period : periods) {
            double issued = 100.0 * count(period, "vouchers") / top;
            double refused = 100.0 * count(period, "refusals") / top;
            bars.add(new View()
                    .put("period", period)
                    .put("x", slot * (bars.size() + 0.15))
                    .put("width", slot * 0.7)
                    .put("issued-y", 100 - issued)
                    .put("issued", issued)
                    .put("refused-y", 100 - issued - refused)
                    .put("refused", refused));
        }
        return new View()
                .put("top", top)
                .put("bars", bars)
                .put("from", periods.get(0).require("start"));
    }

    private static long count(Item.Members period, String what) {
        return Long.parseLong(Reading.text(period, what));
    }
}
