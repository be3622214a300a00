package org.vouchsafe.masa.audit;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.voucher.message.AuditLog;

/**
 * Makes a device's audit log (RFC 8995 section 5.8.1) from its vouchers, oldest first, in bounded memory. A short log
 * is returned in full. A long one keeps each domain's newest nonced and newest nonceless event, and says what it
 * dropped.
 */
public final class LogDigest {
    static final int WHOLE_UP_TO = 256;
    static final int MAX_EVENTS = 1024;

    private final List<AuditLog.Event> first = new ArrayList<>();
    private final Map<Kind, AuditLog.Event> newest = new LinkedHashMap<>();
    private long total;
    private long noncedDuplicates;
    private long noncelessDuplicates;
    private long arbitrary;

    private record Kind(Bytes domainId, boolean nonced) {}

    public void add(VoucherEntry entry) {
        if (++total <= WHOLE_UP_TO) {
            first.add(event(entry, 0));
        }
        Kind kind = new Kind(entry.domain().id(), entry.nonce().isPresent());
        AuditLog.Event older = newest.remove(kind);
        if (older != null) {
            noncedDuplicates += kind.nonced() ? 1 : 0;
            noncelessDuplicates += kind.nonced() ? 0 : 1;
        } else if (newest.size() == MAX_EVENTS) {
            // A nonceless voucher may still be usable, so a flood of nonced ones must not push it out.
            newest.remove(newest.keySet().stream()
                    .filter(Kind::nonced)
                    .findFirst()
                    .orElseGet(() -> newest.keySet().iterator().next()));
            arbitrary++;
        }
        newest.put(kind, event(entry, older == null ? 0 : older.truncated() + 1));
    }

    public AuditLog log() {
        return total <= WHOLE_UP_TO
                ? new AuditLog(first, AuditLog.Truncation.NONE)
                : new AuditLog(
                        List.copyOf(newest.values()),
                        new AuditLog.Truncation(noncedDuplicates, noncelessDuplicates, arbitrary));
    }

    private static AuditLog.Event event(VoucherEntry entry, long truncated) {
        return new AuditLog.Event(
                entry.issuedAt(),
                Optional.of(entry.domain().id()),
                entry.nonce(),
                Optional.of(entry.assertion()),
                truncated);
    }
}
