package org.vouchsafe.registrar.console;

import jakarta.ws.rs.core.Response;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.internal.Folders;
import org.vouchsafe.registrar.pledges.Allowlist;
import org.vouchsafe.registrar.vouchers.VoucherUpload;
import org.vouchsafe.registrar.vouchers.VoucherZip;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.api.SheetMembers;
import org.vouchsafe.server.console.Screen;
import org.vouchsafe.server.console.ScreenRequest;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;

/**
 * Console pages for what the operator provides before pledges arrive: the allowlist and vouchers ordered in advance.
 */
final class StockScreens {
    private StockScreens() {}

    static List<Screen> all() {
        return List.of(
                new Screen("import-list", "Import", request -> new JsonBuilder())
                        .inMenuOf(Role.ADMIN)
                        .on("import", StockScreens::importList),
                new Screen(
                                "vouchers",
                                "Vouchers",
                                request -> request.list(request.passing(request.api("vouchers"), "search")))
                        .inMenuOf(Role.ADMIN, Role.AUDITOR)
                        .on("load", StockScreens::load)
                        .on("unload", StockScreens::unload));
    }

    private static Response importList(ScreenRequest request) {
        Bytes file = request.upload("file")
                .orElseThrow(() -> new MalformedException("choose a file, or paste serial numbers"));
        Item.Members added = SheetMembers.with(
                        request.passing(request.api("imports"), "manufacturer", "cloud"),
                        SheetMembers.choices(request::text, Allowlist.columns()))
                .send("POST", new ByteArrayInputStream(file.toArray()));
        // A warning comes before the rest, since a long notice is cut off.
        return request.done(ScreenRequest.withWarnings(
                        "Serial numbers added to the allowlist: " + JsonMembers.text(added, "listed") + ".", added)
                + " " + String.join(" ", SheetMembers.sentences(added)));
    }

    private static Response load(ScreenRequest request) {
        Bytes content = request.upload("file")
                .orElseThrow(() -> new MalformedException("choose a voucher file or a zip file of vouchers"));
        VoucherUpload upload = new VoucherUpload(request.api("vouchers"), request.text("manufacturer"), count -> {});
        Path folder = Folders.scratch();
        try {
            Path file = folder.resolve("upload");
            LocalFiles.writeUnsynced(file, content);
            if (VoucherZip.isOne(file)) {
                VoucherZip.read(file, "the zip file", upload::add);
            } else {
                upload.add("the file", content);
            }
        } finally {
            Folders.delete(folder);
        }
        return request.done("Vouchers loaded: " + upload.finish() + ".");
    }

    private static Response unload(ScreenRequest request) {
        String serial = request.required("serial-number");
        Item.Members reply = request.passing(request.api("vouchers", serial), "manufacturer")
                .send("DELETE", InputStream.nullInputStream());
        return request.done("Vouchers unloaded for " + serial + ": " + JsonMembers.text(reply, "unloaded") + ".");
    }
}
