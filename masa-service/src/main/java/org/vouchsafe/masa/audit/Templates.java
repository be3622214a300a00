package org.vouchsafe.masa.audit;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.io.ByteArrayOutputStream;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Stream;
import java.util.zip.DataFormatException;
import java.util.zip.Deflater;
import java.util.zip.Inflater;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.server.store.Sql;
import org.vouchsafe.server.store.StoreException;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Format;

/**
 * Vouchers for one domain differ in a few dozen bytes; the rest is certificates. So each is stored deflated against a
 * template, an earlier voucher of its kind, and a domain's certificates take their space once.
 */
final class Templates {
    private static final int CACHED_BYTES = 16 << 20;

    private final Database database;
    private final Cache<Kind, Template> byKind = bounded();
    private final Cache<String, Template> byId = bounded();
    private final Queue<Deflater> idle = new ConcurrentLinkedQueue<>();

    Templates(Database database) {
        this.database = database;
    }

    record Template(String id, Bytes content) {}

    record Packed(Template template, Bytes difference) {}

    private record Kind(Format format, String product, Bytes pinnedKey, int sizeClass) {}

    Packed pack(VoucherEntry entry, Bytes voucher) {
        Kind kind = new Kind(
                entry.format(), entry.device().product(), entry.domain().pinnedKey(), voucher.length() / 256);
        Template template = byKind.get(
                kind, absent -> new Template(voucher.sha256().slice(0, 16).hex(), voucher));
        Deflater deflater = Objects.requireNonNullElseGet(idle.poll(), () -> new Deflater(4));
        deflater.setDictionary(template.content().toArray());
        deflater.setInput(voucher.toArray());
        deflater.finish();
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        byte[] buffer = new byte[1024];
        while (!deflater.finished()) {
            packed.write(buffer, 0, deflater.deflate(buffer));
        }
        deflater.reset();
        idle.add(deflater);
        return new Packed(template, Bytes.of(packed.toByteArray()));
    }

    /** Stores those that the store lacks. It is asked each time, since it may have been restored from a backup. */
    static void store(Sql sql, Stream<Template> needed) {
        Map<String, Template> missing = new HashMap<>();
        needed.forEach(template -> missing.put(template.id(), template));
        Object ids = missing.keySet().toArray(String[]::new);
        sql.forEach("SELECT id FROM template WHERE id = ANY(?)", row -> missing.remove(row.text("id")), ids);
        sql.batch(
                "INSERT INTO template (id, content) VALUES (?, ?)",
                missing.values().stream()
                        .map(each -> List.<Object>of(each.id(), each.content()))
                        .toList());
    }

    Bytes unpack(String templateId, Bytes difference) {
        Template template = byId.get(
                templateId,
                id -> database.read(sql -> sql.first(
                                "SELECT content FROM template WHERE id = ?",
                                row -> new Template(id, row.bytes("content")),
                                id)
                        .orElseThrow(() -> new StoreException("the template " + id + " is missing"))));
        return inflate(template.content(), difference);
    }

    static Bytes inflate(Bytes template, Bytes difference) {
        Inflater inflater = new Inflater();
        try {
            inflater.setInput(difference.toArray());
            ByteArrayOutputStream voucher = new ByteArrayOutputStream();
            byte[] buffer = new byte[4096];
            while (!inflater.finished()) {
                voucher.write(buffer, 0, inflater.inflate(buffer));
                if (inflater.needsDictionary()) {
                    inflater.setDictionary(template.toArray());
                } else if ((!inflater.finished() && inflater.needsInput()) || voucher.size() > Artifact.MAX_BYTES) {
                    throw new DataFormatException("cut short, or too long");
                }
            }
            return Bytes.of(voucher.toByteArray());
        } catch (DataFormatException | IllegalArgumentException e) {
            throw new StoreException("a stored voucher or its template is damaged", e);
        } finally {
            inflater.end();
        }
    }

    private static <K> Cache<K, Template> bounded() {
        return Caffeine.newBuilder()
                .executor(Runnable::run)
                .maximumWeight(CACHED_BYTES)
                .weigher((K key, Template template) -> template.content().length())
                .build();
    }
}
