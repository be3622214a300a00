package org.vouchsafe.e2e.fuzz;

import static org.vouchsafe.e2e.fuzz.Fixtures.FOLDER;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.zip.ZipFile;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.masa.transparency.StoreCheck;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.server.store.Dump;
import org.vouchsafe.server.store.Schema;
import org.vouchsafe.server.store.StoreException;

/** Restores the dump in a backup of release 0.1.0 with some of its bytes changed, and its hash made right again. */
final class Restoring {
    /** Its length, its CBOR head and the hash itself. */
    private static final int HASH_ITEM = 4 + 2 + 32;

    private static final Bytes DUMP = releasedDump();
    private static final Database STORE =
            new Database(Database.embedded(FOLDER.resolve("store")), new Schema("masa", 1));

    private Restoring() {}

    /** Each change is two bytes of position and one of value. */
    static void withChanges(Bytes changes) {
        byte[] items = DUMP.slice(0, DUMP.length() - HASH_ITEM).toArray();
        for (int at = 0; at + 3 <= changes.length(); at += 3) {
            items[(changes.at(at) << 8 | changes.at(at + 1)) % items.length] = (byte) changes.at(at + 2);
        }
        Bytes dump = BackupReaders.sealed(Bytes.of(items));
        BackupReaders.checkDump(dump);
        try {
            STORE.bulkWrite(sql -> {
                try {
                    new Dump(new ByteArrayInputStream(dump.toArray())).load(sql);
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
                return StoreCheck.run(sql, List.of());
            });
        } catch (StoreException refused) {
            throw new MalformedException(refused.getMessage(), refused);
        }
    }

    private static Bytes releasedDump() {
        Path backup =
                Path.of(System.getProperty("vouchsafe.checkout", "."), "src/test/resources/stores/v1/masa/backup.zip");
        try (ZipFile zip = new ZipFile(backup.toFile())) {
            return Bytes.of(zip.getInputStream(zip.getEntry("store.dump")).readAllBytes());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
