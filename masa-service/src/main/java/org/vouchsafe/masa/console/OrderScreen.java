package org.vouchsafe.masa.console;

import static java.util.stream.Collectors.joining;

import jakarta.ws.rs.core.Response;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.TextFiles;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.internal.Folders;
import org.vouchsafe.masa.issuance.Orders;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.api.SheetMembers;
import org.vouchsafe.server.console.Screen;
import org.vouchsafe.server.console.ScreenRequest;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.sheets.Sheet;

/** Orders and renews vouchers in advance. */
final class OrderScreen {
    private static final int PART = 1000;
    private static final int SHOWN = 100;

    private OrderScreen() {}

    static Screen screen() {
        return new Screen("order", "Order vouchers", OrderScreen::content)
                .inMenuOf(Role.ADMIN, Role.OWNER)
                .on("order", request -> place(request, "orders", () -> terms(request)))
                .on("renew", request -> place(request, "renewals", () -> request.body("owner", "format")))
                .on(
                        "download",
                        request -> VoucherFiles.download(
                                request, List.of(request.required("ids").split(" ", Orders.MAX_DEVICES))));
    }

    /** The key makes a reload of the result show the same vouchers, and issue none. */
    private static JsonBuilder content(ScreenRequest request) {
        return new JsonBuilder()
                .put("key", Bytes.random(16).hex())
                .put(
                        "anchors",
                        request
                                .caller()
                                .owner()
                                .map(name -> JsonMembers.objects(
                                        request.api("owners", name).get(), "anchors"))
                                .orElse(List.of())
                                .stream()
                                .map(anchor -> new JsonBuilder()
                                        .put("subject", anchor.require("subject"))
                                        .put("pem", anchor.require("pem"))
                                        .put(
                                                "chosen",
                                                request.text("anchor")
                                                        .map(TextFiles::withoutSpace)
                                                        .equals(JsonMembers.optional(anchor, "pem")
                                                                .map(TextFiles::withoutSpace))))
                                .toList());
    }

    private static JsonBuilder terms(ScreenRequest request) {
        JsonBuilder terms = request.body("owner", "format", "expires");
        OwnerScreens.certificates(request, "pin")
                .or(() -> request.text("anchor").map(List::of))
                .ifPresent(pin -> terms.put("pin", pin));
        return terms;
    }

    private static Response place(ScreenRequest request, String route, Supplier<JsonBuilder> terms) {
        Sheet.Whole sheet = sheet(request);
        List<Item.Members> devices = sheet.entries().stream()
                .map(entry -> new JsonBuilder()
                        .put("serial-number", entry.serial())
                        .put("product", entry.product())
                        .put("idevid-issuer", entry.idevidIssuer())
                        .item())
                .distinct()
                .toList();
        List<JsonBuilder> issued = new ArrayList<>();
        List<Item.Members> failed = new ArrayList<>();
        Set<String> warnings = new TreeSet<>();
        for (int from = 0; from < devices.size(); from += PART) {
            JsonBuilder order =
                    terms.get().put("devices", devices.subList(from, Math.min(from + PART, devices.size())));
            for (Item.Members result : JsonMembers.objects(
                    request.api(route)
                            .header("Idempotency-Key", request.required("key"))
                            .send("POST", order),
                    "results")) {
                if (JsonMembers.optional(result, "error").isPresent()) {
                    failed.add(result);
                } else {
                    JsonMembers.optional(result, "warning").ifPresent(warnings::add);
                    issued.add(new JsonBuilder()
                            .put("id", result.require("id"))
                            .put("serial-number", result.require("serial-number"))
                            .put("expires-on", result.require("expires-on")));
                }
            }
        }
        return request.show(new JsonBuilder()
                .put(
                        "result",
                        new JsonBuilder()
                                .put("warnings", warnings)
                                .put("doubts", sheet.report().warnings())
                                .put(
                                        "understood",
                                        SheetMembers.sentences(SheetMembers.put(new JsonBuilder(), sheet.report())
                                                .item()))
                                .put("issued-count", issued.size())
                                .put("issued", issued.stream().limit(SHOWN).toList())
                                .put(
                                        "ids",
                                        issued.stream()
                                                .map(each -> JsonMembers.text(each.item(), "id"))
                                                .collect(joining(" ")))
                                .put("failed-count", failed.size())
                                .put("failed", failed.stream().limit(SHOWN).toList())
                                .put("shortened", issued.size() > SHOWN || failed.size() > SHOWN)));
    }

    /** Pasted serial numbers are read as a sheet is. */
    private static Sheet.Whole sheet(ScreenRequest request) {
        Bytes content = request.upload("file")
                .orElseThrow(() -> new MalformedException("paste serial numbers, or choose a sheet"));
        Path folder = Folders.scratch();
        try {
            Path file = folder.resolve("list");
            LocalFiles.writeUnsynced(file, content);
            return OrderSheet.read(
                    file,
                    "the list",
                    SheetMembers.choices(request::text, OrderSheet.columns()),
                    serial -> request.api("devices", serial));
        } finally {
            Folders.delete(folder);
        }
    }
}
