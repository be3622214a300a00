package org.vouchsafe.masa.console;

import jakarta.ws.rs.core.Response;
import java.nio.file.Path;
import java.util.List;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.internal.Folders;
import org.vouchsafe.masa.issuance.Orders;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.api.SheetMembers;
import org.vouchsafe.server.console.NameChoice;
import org.vouchsafe.server.console.Screen;
import org.vouchsafe.server.console.ScreenRequest;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.sheets.Sheet;

/** Orders and renews vouchers in advance. */
final class OrderScreen {

    private OrderScreen() {}

    static Screen screen() {
        return new Screen("order", "Order vouchers", OrderScreen::content)
                .inMenuOf(Role.ADMIN, Role.OWNER)
                .on("order", request -> place(request, "orders", Placement.terms(request)))
                .on("renew", request -> place(request, "renewals", request.body("owner", "format")))
                .on(
                        "download",
                        request -> VoucherFiles.download(
                                request, List.of(request.required("ids").split(" ", Orders.MAX_DEVICES))));
    }

    private static JsonBuilder content(ScreenRequest request) {
        return Placement.form(
                new JsonBuilder().put("owners", NameChoice.ofOwner(request, "owner", "")),
                request,
                request.caller().owner());
    }

    private static Response place(ScreenRequest request, String route, JsonBuilder terms) {
        Sheet.Whole sheet = sheet(request);
        List<Item.Members> devices = sheet.entries().stream()
                .map(entry -> new JsonBuilder()
                        .put("serial-number", entry.serial())
                        .put("product", entry.product())
                        .put("idevid-issuer", entry.idevidIssuer())
                        .item())
                .distinct()
                .toList();
        JsonBuilder result = Placement.place(request, route, terms, devices)
                .view()
                .put("doubts", sheet.report().warnings())
                .put(
                        "understood",
                        SheetMembers.sentences(SheetMembers.put(new JsonBuilder(), sheet.report())
                                .item()));
        return request.show(new JsonBuilder().put("result", result));
    }

    /** Pasted serial numbers are read in the same way as an uploaded file. */
    private static Sheet.Whole sheet(ScreenRequest request) {
        Bytes content = request.upload("file")
                .orElseThrow(() -> new MalformedException("paste serial numbers, or choose a CSV or Excel file"));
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
