package org.vouchsafe.e2e.compatibility;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Cbor;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.masa.Masa;
import org.vouchsafe.registrar.Registrar;
import org.vouchsafe.registrar.RegistrarOptions;
import org.vouchsafe.server.Home;
import org.vouchsafe.server.ServeOptions;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.server.node.Service;
import org.vouchsafe.server.store.Schema;
import org.vouchsafe.testing.Outside;
import org.vouchsafe.testing.TestClock;

/**
 * What a release left of one server, under {@code resources/stores}: its folder with an H2 file, a backup, and what its API
 * answered. There is no private key among them.
 */
record ReleasedStore(int version, String server) {
    static Stream<ReleasedStore> all() {
        return Stream.of(new ReleasedStore(1, "masa"), new ReleasedStore(1, "registrar"));
    }

    Path file(String name) {
        return Outside.checkout()
                .resolve("src/test/resources/stores/v" + version)
                .resolve(server)
                .resolve(name);
    }

    boolean isMasa() {
        return server.equals("masa");
    }

    Schema currentSchema() {
        return isMasa() ? Masa.SCHEMA : Registrar.SCHEMA;
    }

    /** The {@code time} at which it was saved, an auditor's {@code token}, and the {@code replies} by route. */
    Item.Members recorded() {
        return Json.read(LocalFiles.read(file("replies.json"), 1 << 20)).asMembers("replies.json");
    }

    TestClock clock() {
        return new TestClock(Instant.parse(JsonMembers.text(recorded(), "time")));
    }

    Map<String, Bytes> contentOf(String zipName) throws IOException {
        Map<String, Bytes> content = new TreeMap<>();
        try (ZipFile zip = new ZipFile(file(zipName).toFile())) {
            for (ZipEntry entry : zip.stream().toList()) {
                content.put(entry.getName(), Bytes.of(zip.getInputStream(entry).readAllBytes()));
            }
        }
        return content;
    }

    void unpackInto(Path folder) throws IOException {
        for (Map.Entry<String, Bytes> entry : contentOf("folder.zip").entrySet()) {
            Files.createDirectories(folder.resolve(entry.getKey()).getParent());
            LocalFiles.writeSecret(folder.resolve(entry.getKey()), entry.getValue());
        }
    }

    /** A table's rows, each as the values of these columns. */
    record Table(List<String> columns, List<List<Item>> rows) {}

    /** The tables of the backup, read as docs/guides/backup.md has the format, and not by the code under test. */
    Map<String, Table> tables() throws IOException {
        ByteBuffer dump =
                ByteBuffer.wrap(contentOf("backup.zip").get("store.dump").toArray());
        Map<String, Table> tables = new TreeMap<>();
        Table table = null;
        while (dump.hasRemaining()) {
            byte[] encoded = new byte[dump.getInt()];
            dump.get(encoded);
            Item item = Cbor.read(Bytes.of(encoded));
            if (item instanceof Item.Array row) {
                table.rows().add(row.items());
            } else if (item instanceof Item.Members head && head.get("table").isPresent()) {
                table = new Table(
                        head.require("columns").asArray("columns").stream()
                                .map(each -> each.asText("a column"))
                                .toList(),
                        new ArrayList<>());
                tables.put(JsonMembers.text(head, "table"), table);
            }
        }
        return tables;
    }

    /** Starts the server on a folder that lacks only its private keys, which are taken from a new one. */
    Service openWithNewKeys(Path folder, Path scratch) throws IOException {
        open(scratch).close();
        Files.deleteIfExists(scratch.resolve("keys/log.pem"));
        Files.move(scratch.resolve("keys"), folder.resolve("keys"));
        return open(folder);
    }

    private Service open(Path folder) {
        ServeOptions options = ServeOptions.loopback(List.of(), clock());
        return isMasa()
                ? Masa.open(Home.take(folder), options)
                : Registrar.open(
                        Home.take(folder),
                        options,
                        new RegistrarOptions(Optional.empty(), List.of(), Optional.empty(), Optional.empty()));
    }
}
