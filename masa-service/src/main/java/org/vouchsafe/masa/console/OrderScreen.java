package org.vouchsafe.masa.console;

import static java.util.stream.Collectors.joining;

import jakarta.ws.rs.core.Response;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.TextFiles;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.masa.issuance.Orders;
import org.vouchsafe.server.Folders;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.api.Reading;
import org.vouchsafe.server.console.Screen;
import org.vouchsafe.server.console.Visit;
import org.vouchsafe.server.settings.View;
import org.vouchsafe.sheets.Sheet;

/** Orders and renews vouchers in advance. */
final class OrderScreen {
    private static final int PART = 1000;
    private static final int SHOWN = 100;

    private OrderScreen() {}

    static Screen screen() {
        return new Screen("order", "Order vouchers", OrderScreen::content)
                .inMenuOf(Role.ADMIN, Role.OWNER)
                .on("order", visit -> place(visit, "orders", () -> terms(visit)))
                .on("renew", visit -> place(visit, "renewals", () -> visit.body("owner", "format")))
                .on(
                        "download",
                        visit -> VoucherFiles.download(
                                visit, List.of(visit.required("ids").split(" ", Orders.MAX_DEVICES))));
    }

    /** The key makes a reload of the result show the same vouchers, and issue none. */
    private static View content(Visit visit) {
        return new View()
                .put("key", Bytes.random(16).hex())
                .put(
                        "anchors",
                        visit
                                .caller()
                                .owner()
                                .map(name -> Reading.objects(
                                        visit.api("owners", name).get(), "anchors"))
                                .orElse(List.of())
                                .stream()
                                .map(anchor -> new View()
                                        .put("subject", anchor.require("subject"))
                                        .put("pem", anchor.require("pem"))
                                        .put(
                                                "chosen",
                                                visit.text("anchor")
                                                        .map(TextFiles::withoutSpace)
                                                        .equals(Reading.optional(anchor, "pem")
                                                                .map(TextFiles::withoutSpace))))
                                .toList());
    }

    private static View terms(Visit visit) {
        View terms = visit.body("owner", "format", "expires");
        OwnerScreens.certificates(visit, "pin")
                .or(() -> visit.text("anchor").map(List::of))
                .ifPresent(pin -> terms.put("pin", pin));
        return terms;
    }

    private static Response place(Visit visit, String route, Supplier<View> terms) {
        List<Item.Members> devices = devices(visit);
        List<View> issued = new ArrayList<>();
        List<Item.Members> failed = new ArrayList<>();
        for (int from = 0; from < devices.size(); from += PART) {
            View order = terms.get().put("devices", devices.subList(from, Math.min(from + PART, devices.size())));
            for (Item.Members result : Reading.objects(
                    visit.api(route)
                            .header("Idempotency-Key", visit.required("key"))
                            .send("POST", order),
                    "results")) {
                if (Reading.optional(result, "error").isPresent()) {
                    failed.add(result);
                } else {
                    issued.add(new View()
                            .put("id", result.require("id"))
                            .put("serial-number", result.require("serial-number"))
                            .put("expires-on", result.require("expires-on")));
                }
            }
        }
        return visit.show(new View()
                .put(
                        "result",
                        new View()
                                .put("issued-count", issued.size())
                                .put("issued", issued.stream().limit(SHOWN).toList())
                                .put(
                                        "ids",
                                        issued.stream()
                                                .map(each -> Reading.text(each.item(), "id"))
                                                .collect(joining(" ")))
                                .put("failed-count", failed.size())
                                .put("failed", failed.stream().limit(SHOWN).toList())
                                .put("shortened", issued.size() > SHOWN || failed.size() > SHOWN)));
    }

    /** Pasted serial numbers are read as a sheet is. */
    private static List<Item.Members> devices(Visit visit) {
        Bytes content = visit.upload("file")
                .orElseThrow(() -> new MalformedException("paste serial numbers, or choose a sheet"));
        Path folder = Folders.scratch();
        try {
            Path file = folder.resolve("list");
            LocalFiles.writeUnsynced(file, content);
            return Sheet.readAll(file, "the list", Optional.empty(), Orders.MAX_DEVICES).stream()
                    .map(entry -> new View()
                            .put("serial-number", entry.serial())
                            .put("product", entry.product())
                            .put("idevid-issuer", entry.idevidIssuer())
                            .item())
                    .distinct()
                    .toList();
        } finally {
            Folders.delete(folder);
        }
    }
}
