package org.vouchsafe.masa.audit;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.masa.BackOffice;
import org.vouchsafe.masa.Scene;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.voucher.Leaf;

@DisplayName("Vouchers in the store")
class OversizedVoucherTest extends BackOffice {
    @Test
    @DisplayName("are read back even if, as in format version 1, they are over the limit")
    void oversized() {
        Scene scene = scene();
        String owner = sell(scene);
        Item.Members result = order(owner, scene.serial);
        Bytes large = Bytes.random(400_000);
        try (Database store = store();
                VoucherLog log = new VoucherLog(store)) {
            VoucherEntry entry = log.get(Caller.local(), Long.parseLong(JsonMembers.text(result, "id")))
                    .entry();
            long id = log.record(entry, large, (sql, revision) -> true)
                    .join()
                    .orElseThrow()
                    .id();
            assertThat(JsonMembers.text(admin.at("vouchers", String.valueOf(id)).get(), "voucher"))
                    .isEqualTo(large.base64());
        }
        assertThat(JsonMembers.text(admin.at("log", "verification").send("POST", json()), "intact"))
                .isEqualTo("true");
        scene.issued(scene.nonceless()
                .with(Leaf.PRIOR_SIGNED_VOUCHER_REQUEST, voucher(result).encoded()));
    }
}
