package org.vouchsafe.e2e.compatibility;

import static java.util.stream.Collectors.toMap;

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
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.vouchsafe.crypto.Cert;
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
import org.vouchsafe.testing.MockServer;
import org.vouchsafe.testing.Outside;
import org.vouchsafe.testing.TestClock;

/**
 * What a release left of one server, under {@code resources/stores}: its folder with an H2 file, a backup, and what its API
 * answered. There is no private key among them.
 */
record ReleasedStore(int version, String server) {
    /** They are made once for each, since that takes a whole new server. */
    private static final Map<ReleasedStore, Map<Path, Bytes>> NEW_KEYS = new ConcurrentHashMap<>();

    static Stream<ReleasedStore> all() {
        return Stream.of(1, 2)
                .flatMap(version ->
                        Stream.of(new ReleasedStore(version, "masa"), new ReleasedStore(version, "registrar")));
    }

    ReleasedContent content() {
        return switch (version) {
            case 1 -> new Version1Content();
            case 2 -> new Version2Content();
            default -> throw new IllegalStateException("nothing is expected of format version " + version + " yet");
        };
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

    /**
     * The {@code time} at which it was saved, an auditor's {@code token}, and the {@code replies} by route. From version 2 on, they
     * leave out what is not stored, such as an incident's name and remedy, and what depends on the missing keys.
     */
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

    Map<String, Long> rowCounts() throws IOException {
        Map<String, Long> counts = new TreeMap<>();
        tables().forEach((name, table) -> counts.put(name, (long) table.rows().size()));
        return counts;
    }

    /** Starts the server on a folder that lacks only its private keys, which are taken from a new one. */
    Service openWithNewKeys(Path folder, Path scratch, List<Cert> moreIdevidCas) throws IOException {
        if (!NEW_KEYS.containsKey(this)) {
            NEW_KEYS.put(this, newKeys(scratch));
        }
        LocalFiles.createPrivateFolder(folder.resolve("keys"));
        NEW_KEYS.get(this).forEach((name, key) -> LocalFiles.writeSecret(folder.resolve(name), key));
        return open(folder, moreIdevidCas);
    }

    private Map<Path, Bytes> newKeys(Path scratch) throws IOException {
        open(scratch, List.of()).close();
        Files.deleteIfExists(scratch.resolve("keys/log.pem"));
        try (Stream<Path> files = Files.list(scratch.resolve("keys"))) {
            return files.collect(toMap(scratch::relativize, file -> LocalFiles.read(file, 1 << 20)));
        }
    }

    /** A registrar is given a MASA's address that refuses connections, so that it calls none that the stored data names. */
    private Service open(Path folder, List<Cert> idevidCas) {
        ServeOptions options = ServeOptions.loopback(idevidCas, clock());
        return isMasa()
                ? Masa.open(Home.take(folder), options)
                : Registrar.open(
                        Home.take(folder),
                        options,
                        new RegistrarOptions(
                                Optional.of(MockServer.closedAddress().toString()),
                                List.of(),
                                Optional.empty(),
                                Optional.empty()));
    }
}
