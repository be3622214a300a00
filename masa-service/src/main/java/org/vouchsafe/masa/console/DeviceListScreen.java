package org.vouchsafe.masa.console;

import jakarta.ws.rs.core.Response;
import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.console.NameChoice;
import org.vouchsafe.server.console.Screen;
import org.vouchsafe.server.console.ScreenRequest;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;

/** The devices with their latest vouchers, and what can be done to many of one owner's at once. */
final class DeviceListScreen {
    private DeviceListScreen() {}

    static Screen screen() {
        return new Screen("devices", "Devices", DeviceListScreen::content)
                .inMenuOf(Role.values())
                .about("search", "owner", "product", "voucher", "cursor")
                .offering("csv", DeviceListScreen::export)
                .on("order", request -> place(request, "orders", Placement.terms(request)))
                .on("renew", request -> place(request, "renewals", request.body("owner")))
                .on("download", DeviceListScreen::download);
    }

    private static JsonBuilder content(ScreenRequest request) {
        Optional<String> owner = request.caller().owner().or(() -> request.text("owner"));
        boolean needsOwner = owner.isEmpty() && request.text("voucher").isPresent();
        JsonBuilder page = needsOwner
                ? new JsonBuilder().put("items", List.of()).put("first", false).put("next", false)
                : request.list(filtered(request, "devices"));
        List<Item.Members> devices = JsonMembers.objects(page.item(), "items");
        Optional<String> batchOf = owner.filter(name -> !devices.isEmpty() && request.isOneOf(Role.ADMIN, Role.OWNER));
        return Placement.form(page, request, batchOf)
                .put("items", Selection.rows(request, devices))
                .put("batch", batchOf.isPresent())
                .put("shown-count", devices.size())
                .put("needs-owner", needsOwner)
                .put("owners", NameChoice.ofOwner(request, "owner", "any"))
                .put("products", NameChoice.ofProduct(request, "product", "any"))
                .put(
                        "expiring",
                        request.caller()
                                .owner()
                                .map(name ->
                                        request.api("owners", name, "expiring").get()));
    }

    /** The filter {@code voucher} is a duration within which the latest voucher expires, or {@code expired}. */
    private static ApiClient.Request filtered(ScreenRequest request, String route) {
        Optional<String> voucher = request.text("voucher");
        return request.passing(request.api(route), "search", "owner", "product")
                .with("expired", voucher.filter("expired"::equals).map(expired -> true))
                .with("expires-within", voucher.filter(span -> !span.equals("expired")));
    }

    private static Response export(ScreenRequest request) {
        // Once a download has begun, it is too late to say that a filter is wrong.
        filtered(request, "devices").with("limit", Optional.of(1)).get();
        return request.download(filtered(request, "devices.csv"), "text/csv; charset=utf-8", "devices.csv");
    }

    private static Response place(ScreenRequest request, String route, JsonBuilder terms) {
        List<Item.Members> devices = Selection.of(request, filtered(request, "devices")).stream()
                .map(Selection.Chosen::device)
                .toList();
        return request.show(new JsonBuilder()
                .put("result", Placement.place(request, route, terms, devices).view()));
    }

    /** A zip file cannot show which devices have no voucher, so in that case a page lists them first. */
    private static Response download(ScreenRequest request) {
        List<Selection.Chosen> chosen = Selection.of(request, filtered(request, "devices"));
        if (chosen.stream().allMatch(each -> each.voucher().isPresent())) {
            return VoucherFiles.download(
                    request,
                    chosen.stream()
                            .map(each -> JsonMembers.text(each.voucher().orElseThrow(), "id"))
                            .toList());
        }
        Placement found = new Placement();
        for (Selection.Chosen each : chosen) {
            found.add(each.voucher()
                    .orElse(Item.Members.NONE.with("error", Item.of("no voucher has been ordered for this device")))
                    .with("serial-number", each.device().require("serial-number")));
        }
        return request.show(new JsonBuilder().put("result", found.view().put("stored", true)));
    }
}
