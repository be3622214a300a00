package org.vouchsafe.e2e.fuzz;

import static org.vouchsafe.e2e.fuzz.Fixtures.FOLDER;
import static org.vouchsafe.e2e.fuzz.Fixtures.saved;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Cbor;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.masa.Masa;
import org.vouchsafe.registrar.vouchers.VoucherZip;
import org.vouchsafe.server.backup.Archive;
import org.vouchsafe.server.backup.EntryNames;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.node.Backup;
import org.vouchsafe.server.store.Dump;

/** Backups, from the zip file down to the rows, and zip files of vouchers. */
final class BackupReaders {
    private static final Item HEAD = new JsonBuilder()
            .put("format", "vouchsafe-store")
            .put("schema", Masa.SCHEMA.name())
            .put("version", Masa.SCHEMA.version())
            .item();
    private static final Item TABLE = new JsonBuilder()
            .put("table", "t")
            .put("columns", List.of("a", "b", "c"))
            .item();
    private static final Bytes ITEMS = items(
            HEAD,
            TABLE,
            Item.array(Item.of(70_000), Item.of("text"), Item.of(Bytes.utf8("binary".repeat(9)))),
            Item.array(Item.of(-1), Item.of(true), new Item.Null()));

    private BackupReaders() {}

    static List<Reader> all() {
        return List.of(
                Reader.of("backup", BackupReaders::check, backup(List.of("masa.yaml", "keys/a.pem"), sealed(ITEMS))),
                Reader.ofText(
                        "file names",
                        names -> check(backup(names.lines().distinct().toList(), sealed(ITEMS))),
                        "masa.yaml\nkeys/a.pem\nkeys/old/b.pem"),
                Reader.of("dump", BackupReaders::checkDump, sealed(ITEMS)),
                Reader.of("dump with a right hash", input -> checkDump(sealed(input)), ITEMS),
                Reader.of("restored rows", Restoring::withChanges, Bytes.fromHex("000000")),
                Reader.of(
                        "zip of vouchers",
                        input -> VoucherZip.read(saved("vouchers.zip", input), "the zip", (name, content) -> {}),
                        Zips.of(Map.of("a/A1.vcj", Bytes.utf8("voucher"), "__MACOSX/a", Bytes.EMPTY), "")));
    }

    private static void check(Bytes zip) {
        Path file = saved("backup.zip", zip);
        new Backup(file).check();
        new Archive(file).forEachFile((name, content) -> {
            if (!EntryNames.placeOf(name, FOLDER).endsWith(name)) {
                throw new AssertionError(name + " would be restored under another name");
            }
        });
    }

    static void checkDump(Bytes dump) {
        try {
            new Dump(new ByteArrayInputStream(dump.toArray())).check();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static Bytes backup(List<String> names, Bytes dump) {
        Map<String, Bytes> entries = new HashMap<>(Map.of("store.dump", dump));
        names.forEach(name -> entries.put("files/" + name, Bytes.utf8("content")));
        return Zips.of(
                entries,
                Bytes.utf8(String.join("\n", new TreeSet<>(names))).sha256().hex());
    }

    private static Bytes items(Item... items) {
        return Stream.of(items)
                .map(Cbor::write)
                .map(item -> Bytes.of(
                                ByteBuffer.allocate(4).putInt(item.length()).array())
                        .concat(item))
                .reduce(Bytes.EMPTY, Bytes::concat);
    }

    /** Adds the hash of the items, each of which follows its length. */
    static Bytes sealed(Bytes items) {
        ByteArrayOutputStream hashed = new ByteArrayOutputStream();
        ByteBuffer in = ByteBuffer.wrap(items.toArray());
        while (in.remaining() >= Integer.BYTES) {
            byte[] item = new byte[Math.max(0, Math.min(in.getInt(), in.remaining()))];
            in.get(item);
            hashed.writeBytes(item);
        }
        return items.concat(items(Item.of(Bytes.of(hashed.toByteArray()).sha256())));
    }
}
