package org.vouchsafe.masa.console;

import jakarta.ws.rs.core.Response;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.console.NameChoice;
import org.vouchsafe.server.console.Screen;
import org.vouchsafe.server.console.ScreenRequest;
import org.vouchsafe.server.json.JsonMembers;

/** What was issued, what was refused, and what staff and owners have changed. */
final class LogScreens {
    private static final String SERIAL = "serial-number";

    private LogScreens() {}

    static List<Screen> all() {
        return List.of(
                new Screen(
                                "log",
                                "Audit log",
                                request -> request.list(vouchers(request, "vouchers"))
                                        .put("owners", NameChoice.ofOwner(request, "owner", "any")))
                        .inMenuOf(Role.ADMIN, Role.AUDITOR, Role.OWNER)
                        .offering("csv", LogScreens::export)
                        .offering(
                                "voucher", request -> VoucherFiles.download(request, List.of(request.required("id")))),
                new Screen(
                        "refusals",
                        "Refusals",
                        request -> request.list(request.api("refusals").with(SERIAL, spelling(request, "refusals")))
                                .put("refusing", true)),
                new Screen(
                        "changes",
                        "Changes",
                        request -> request.list(request.passing(request.api("changes"), "subject"))
                                .put("changing", true)));
    }

    private static Response export(ScreenRequest request) {
        // Once a download has begun, it is too late to say that a filter is wrong.
        vouchers(request, "vouchers").with("limit", Optional.of(1)).get();
        return request.download(vouchers(request, "vouchers.csv"), "text/csv; charset=utf-8", "vouchers.csv");
    }

    private static ApiClient.Request vouchers(ScreenRequest request, String route) {
        return request.passing(request.api(route), "owner", "since", "until")
                .with(SERIAL, spelling(request, "vouchers"));
    }

    /**
     * The logs are searched by exact serial number. If that finds nothing, the inventory's spelling is tried, and then
     * upper and lower case, for a device that is not in the inventory.
     */
    private static Optional<String> spelling(ScreenRequest request, String log) {
        return request.text(SERIAL).map(typed -> {
            Stream<String> listed = request.api("devices").with("search", Optional.of(typed)).page().items().stream()
                    .map(device -> JsonMembers.text(device, SERIAL))
                    .filter(typed::equalsIgnoreCase);
            return Stream.of(
                            Stream.of(typed),
                            listed,
                            Stream.of(typed.toUpperCase(Locale.ROOT), typed.toLowerCase(Locale.ROOT)))
                    .flatMap(Function.identity())
                    .distinct()
                    .filter(serial -> hasAny(request.api(log), serial))
                    .findFirst()
                    .orElse(typed);
        });
    }

    private static boolean hasAny(ApiClient.Request log, String serial) {
        return !log.with(SERIAL, Optional.of(serial))
                .with("limit", Optional.of(1))
                .page()
                .items()
                .isEmpty();
    }
}
