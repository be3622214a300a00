package org.vouchsafe.masa.audit;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.server.store.Sql;
import org.vouchsafe.server.store.StoreException;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Format;

/**
 * Vouchers for one domain differ in a few dozen bytes; the rest is certificates. So each is stored as its {@link Delta}
 * from a template, an earlier voucher of its kind, and a domain's certificates are stored once.
 *
 * <p>The template's voucher may still lose a race and never be logged. So a template omits the end of the signature,
 * which comes last in every signature format, and cannot be used as a voucher.
 */
final class VoucherCompressor {
    private static final int CACHED_BYTES = 16 << 20;
    private static final int SIGNATURE_END = 48;
    /** An ML-DSA signature ends with hints and padding, which could be guessed. This reaches far into the part before them. */
    private static final int ML_DSA_SIGNATURE_END = 2048;

    private final Database database;
    private final Cache<Kind, Packer> byKind = bounded(packer -> packer.delta().weight());
    private final Cache<String, Template> byId =
            bounded(template -> template.content().length());

    VoucherCompressor(Database database) {
        this.database = database;
    }

    record Template(String id, Bytes content) {}

    record Packed(Template template, Bytes difference) {}

    /** A difference of more than {@code mostBytes} has a certificate in it that the template lacks. */
    private record Packer(Template template, Delta delta, int mostBytes) {
        Packed pack(Bytes voucher) {
            return new Packed(template, delta.of(voucher));
        }
    }

    /** Within base64, the same text looks the same only at the same alignment. */
    private record Kind(Format format, String product, Bytes pinnedKey, int sizeClass, int alignment) {}

    Packed pack(VoucherEntry entry, Bytes voucher) {
        Kind kind = new Kind(
                entry.format(),
                entry.device().product(),
                entry.domain().pinnedKey(),
                voucher.length() / 256,
                entry.format() == Format.JWS ? voucher.length() % 4 : 0);
        Packer packer = byKind.get(kind, absent -> packerFrom(voucher));
        Packed packed = packer.pack(voucher);
        if (packed.difference().length() <= packer.mostBytes()) {
            return packed;
        }
        // The signing key was rotated, and its ML-DSA certificate would be stored with every voucher.
        Packer next = packerFrom(voucher);
        byKind.put(kind, next);
        return next.pack(voucher);
    }

    /**
     * Stores the templates that the database lacks. It is checked each time, because it may have been restored from a
     * backup.
     */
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

    /**
     * In format version 1 a template is a complete voucher, identified by its hash. For templates that were never
     * logged, this blanks the part of the signature that no other voucher can share. The last bytes are kept, because
     * they belong to the signature format. Returns the number of such templates.
     */
    static int unsignUnlogged(Sql sql) {
        Set<String> unlogged = new HashSet<>(sql.list("SELECT id FROM template", row -> row.text("id")));
        sql.forEach(
                "SELECT hash FROM voucher",
                row -> unlogged.remove(row.bytes("hash").slice(0, 16).hex()));
        for (String id : unlogged) {
            Bytes content = sql.first("SELECT content FROM template WHERE id = ?", row -> row.bytes("content"), id)
                    .orElseThrow();
            if (isWholeVoucher(content)) {
                byte[] blanked = content.toArray();
                Arrays.fill(blanked, blanked.length - SIGNATURE_END, blanked.length - Long.BYTES, (byte) 0);
                sql.update("UPDATE template SET content = ? WHERE id = ?", Bytes.of(blanked), id);
            }
        }
        return unlogged.size();
    }

    private static Packer packerFrom(Bytes voucher) {
        if (voucher.length() <= ML_DSA_SIGNATURE_END) {
            return packerFrom(voucher, SIGNATURE_END, Integer.MAX_VALUE);
        }
        try {
            return Artifact.readDespiteFaults(voucher)
                    .seal()
                    .algorithm()
                    .mlDsaSignatureBytes()
                    .map(signature -> packerFrom(voucher, ML_DSA_SIGNATURE_END, 2 * signature))
                    .orElseGet(() -> packerFrom(voucher, SIGNATURE_END, Integer.MAX_VALUE));
        } catch (MalformedException unreadable) {
            return packerFrom(voucher, ML_DSA_SIGNATURE_END, Integer.MAX_VALUE);
        }
    }

    private static Packer packerFrom(Bytes voucher, int leftOut, int mostBytes) {
        Bytes unsigned = voucher.slice(0, Math.max(0, voucher.length() - leftOut));
        return new Packer(new Template(unsigned.sha256().slice(0, 16).hex(), unsigned), new Delta(unsigned), mostBytes);
    }

    private static boolean isWholeVoucher(Bytes content) {
        try {
            Artifact.readDespiteFaults(content);
            return true;
        } catch (MalformedException cutShortOrTooLarge) {
            return content.length() > Artifact.MAX_BYTES;
        }
    }

    Bytes unpack(String templateId, Bytes difference) {
        Template template = byId.get(
                templateId,
                id -> database.read(sql -> sql.first(
                                "SELECT content FROM template WHERE id = ?",
                                row -> new Template(id, row.bytes("content")),
                                id)
                        .orElseThrow(() -> new StoreException("the template " + id + " is missing"))));
        return Delta.apply(template.content(), difference);
    }

    private static <K, V> Cache<K, V> bounded(ToIntFunction<V> bytes) {
        return Caffeine.newBuilder()
                .executor(Runnable::run)
                .maximumWeight(CACHED_BYTES)
                .weigher((K key, V value) -> bytes.applyAsInt(value))
                .build();
    }
}
