package org.vouchsafe.masa.audit;

import static java.util.stream.Collectors.toMap;

import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.vouchsafe.server.store.Row;
import org.vouchsafe.server.store.Sql;
import org.vouchsafe.voucher.Format;

/**
 * The newest voucher without a nonce that a device's owner has had for it under a trust anchor: the one that a renewal
 * repeats. The table {@code latest_voucher} leads to it from the device's tenure. That table only serves lists, and no
 * decision reads it.
 */
public record LatestVoucher(
        long id, DeviceId device, String owner, long tenure, Instant issuedAt, Instant expiresOn, Format format) {
    private static final String SELECT =
            "SELECT id, serial, product, issuer, owner, tenure, issued_at, expires_on, format FROM voucher ";

    /** By tenure. */
    public static Map<Long, LatestVoucher> inTenures(Sql sql, Collection<Long> tenures) {
        Object keys = tenures.toArray(Long[]::new);
        Object ids = sql.list(
                        "SELECT voucher FROM latest_voucher WHERE tenure = ANY(?)", row -> row.number("voucher"), keys)
                .toArray(Long[]::new);
        return sql.list(SELECT + "WHERE id = ANY(?)", LatestVoucher::read, ids).stream()
                .collect(toMap(LatestVoucher::tenure, voucher -> voucher));
    }

    /** For each device with one of these serial numbers, the newest of each owner's, in whichever tenure. */
    public static Collection<LatestVoucher> withSerials(Sql sql, Collection<String> serials) {
        Object keys = serials.stream().map(VoucherLog::keyOf).toArray(Integer[]::new);
        Map<Map.Entry<DeviceId, String>, LatestVoucher> newest = new HashMap<>();
        sql.forEach(
                // The owner is hidden from the planner, so that it takes the index of serial numbers.
                SELECT
                        + "WHERE serial_key = ANY(?) AND nonce IS NULL AND expires_on IS NOT NULL AND owner || '' IS NOT NULL AND "
                        + VoucherEntry.NOT_OUTSIDE_ANCHORS,
                row -> {
                    LatestVoucher voucher = read(row);
                    newest.merge(
                            Map.entry(voucher.device, voucher.owner),
                            voucher,
                            (one, other) -> one.id > other.id ? one : other);
                },
                keys);
        return newest.values();
    }

    /** In the transaction that records these vouchers, which are given by their ids, rising. */
    static void note(Sql sql, Map<Long, VoucherEntry> recorded) {
        Map<Long, List<Object>> rows = new TreeMap<>();
        recorded.forEach((id, entry) -> {
            if (entry.nonce().isEmpty()
                    && entry.expiresOn().isPresent()
                    && entry.owner().isPresent()
                    && entry.tenure() > 0
                    && !entry.domain().isOutsideAnchors()) {
                rows.put(entry.tenure(), List.of(entry.tenure(), entry.owner(), entry.expiresOn(), id));
            }
        });
        if (rows.isEmpty()) {
            return;
        }
        sql.preferIndexes();
        sql.update("DELETE FROM latest_voucher WHERE tenure = ANY(?)", (Object)
                rows.keySet().toArray(Long[]::new));
        sql.batch(Sql.insert("latest_voucher", "tenure, owner, expires_on, voucher"), List.copyOf(rows.values()));
    }

    private static LatestVoucher read(Row row) {
        return new LatestVoucher(
                row.number("id"),
                DeviceId.read(row),
                row.text("owner"),
                row.number("tenure"),
                row.time("issued_at"),
                row.time("expires_on"),
                row.constant("format", Format.class));
    }
}
