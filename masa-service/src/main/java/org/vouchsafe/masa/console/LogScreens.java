package org.vouchsafe.masa.console;

import jakarta.ws.rs.core.Response;
import java.util.List;
import java.util.Optional;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.console.NameChoice;
import org.vouchsafe.server.console.Screen;
import org.vouchsafe.server.console.ScreenRequest;

/** What was issued, what was refused, and what staff and owners have changed. */
final class LogScreens {
    private static final String[] FILTERS = {"serial-number", "owner", "since", "until"};

    private LogScreens() {}

    static List<Screen> all() {
        return List.of(
                new Screen(
                                "log",
                                "Audit log",
                                request -> request.list(request.passing(request.api("vouchers"), FILTERS))
                                        .put("owners", NameChoice.ofOwner(request, "owner", "any")))
                        .inMenuOf(Role.ADMIN, Role.AUDITOR, Role.OWNER)
                        .offering("csv", LogScreens::export)
                        .offering(
                                "voucher", request -> VoucherFiles.download(request, List.of(request.required("id")))),
                new Screen(
                        "refusals",
                        "Refusals",
                        request -> request.list(request.passing(request.api("refusals"), "serial-number"))
                                .put("refusing", true)),
                new Screen(
                        "changes",
                        "Changes",
                        request -> request.list(request.passing(request.api("changes"), "subject"))
                                .put("changing", true)));
    }

    private static Response export(ScreenRequest request) {
        // Once a download has begun, it is too late to say that a filter is wrong.
        request.passing(request.api("vouchers"), FILTERS)
                .with("limit", Optional.of(1))
                .get();
        return request.download(
                request.passing(request.api("vouchers.csv"), FILTERS), "text/csv; charset=utf-8", "vouchers.csv");
    }
}
