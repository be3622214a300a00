package org.vouchsafe.masa.audit;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.masa.BackOffice;
import org.vouchsafe.masa.Scene;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Signer;

@DisplayName("The bytes of vouchers in the store")
class StoredVouchersTest extends BackOffice {
    @ParameterizedTest
    @EnumSource
    @DisplayName("include no signature of one that lost its race, though it is the template of the next")
    void lostRace(Format format) {
        Scene scene = scene();
        String owner = sell(scene);
        Item.Members result = order(owner, scene.serial, "format", format);
        Bytes lost = voucher(result).encoded();
        try (Database store = store();
                VoucherLog log = new VoucherLog(store)) {
            VoucherEntry entry = log.get(Caller.local(), Long.parseLong(JsonMembers.text(result, "id")))
                    .entry();
            assertThat(log.record(entry, lost, (sql, revision) -> false).join()).isEmpty();
            log.record(entry, lost, (sql, revision) -> true).join();
            // The envelope's last bytes are, or end, its signature.
            String signature = lost.slice(lost.length() - 40, lost.length() - 8).hex();
            assertThat(templates(store))
                    .isNotEmpty()
                    .noneMatch(template -> template.hex().contains(signature));
        }
    }

    @ParameterizedTest
    @EnumSource
    @DisplayName("lose such a signature when a store of format version 1 is upgraded, and stay readable")
    void upgrade(Format format) {
        Scene scene = scene();
        String owner = sell(scene);
        Artifact logged = voucher(order(owner, scene.serial, "format", format));
        Path key = masa.folder.resolve("keys/signing.pem");
        Bytes unlogged = Signer.masa(KeyFiles.credential(key, key), false).sign(logged.data(), format);
        String id = unlogged.sha256().slice(0, 16).hex();
        try (Database store = store()) {
            store.change(sql -> {
                sql.update("INSERT INTO template VALUES (?, ?)", id, unlogged);
                sql.update(
                        "UPDATE voucher SET template = ?, packed = ? WHERE serial = ?",
                        id,
                        new Delta(unlogged).of(logged.encoded()),
                        scene.serial);
                sql.update("INSERT INTO pending_upgrade VALUES (?)", UpgradeStep.UNSIGN_TEMPLATES);
            });
            new VoucherLog(store).close();
            assertThat(templates(store)).doesNotContain(unlogged);
        }
        assertThat(JsonMembers.text(admin.at("log", "verification").send("POST", json()), "intact"))
                .isEqualTo("true");
    }

    private static List<Bytes> templates(Database store) {
        return store.read(sql -> sql.list("SELECT content FROM template", row -> row.bytes("content")));
    }
}
