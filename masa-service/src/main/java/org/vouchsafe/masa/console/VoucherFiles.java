package org.vouchsafe.masa.console;

import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.core.StreamingOutput;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.server.FileNames;
import org.vouchsafe.server.console.ScreenRequest;
import org.vouchsafe.server.http.Replies;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.voucher.Format;

/** Vouchers from the log, to save: one as a file, several as a zip. */
final class VoucherFiles {
    private VoucherFiles() {}

    static Response download(ScreenRequest request, List<String> ids) {
        Item.Members first = request.api("vouchers", ids.get(0)).get();
        if (ids.size() == 1) {
            return Replies.download(contentOf(first), formatOf(first).mediaType(), nameOf(first, new FileNames()));
        }
        StreamingOutput body = out -> {
            FileNames names = new FileNames();
            ZipOutputStream zip = new ZipOutputStream(out);
            for (String id : ids) {
                Item.Members voucher = request.api("vouchers", id).get();
                zip.putNextEntry(new ZipEntry(nameOf(voucher, names)));
                zip.write(contentOf(voucher));
            }
            zip.finish();
        };
        return Replies.download(body, "application/zip", "vouchers.zip");
    }

    private static String nameOf(Item.Members voucher, FileNames names) {
        return names.next(
                JsonMembers.text(voucher, "serial-number"), formatOf(voucher).fileExtension());
    }

    private static Format formatOf(Item.Members voucher) {
        return Values.choice(JsonMembers.text(voucher, "format"), Format.class);
    }

    private static byte[] contentOf(Item.Members voucher) {
        return Bytes.fromBase64(JsonMembers.text(voucher, "voucher")).toArray();
    }
}
