package org.vouchsafe.masa.audit;

import java.util.function.Supplier;
import org.vouchsafe.crypto.data.Bytes;

/** A voucher whose record is on disk. Only this package makes one, and only one of these is ever given out. */
public final class Recorded {
    private final long id;
    private final VoucherEntry entry;
    private final Supplier<Bytes> voucher;

    Recorded(long id, VoucherEntry entry, Supplier<Bytes> voucher) {
        this.id = id;
        this.entry = entry;
        this.voucher = voucher;
    }

    public long id() {
        return id;
    }

    public VoucherEntry entry() {
        return entry;
    }

    /** The signed voucher, exactly as it was issued. */
    public Bytes voucher() {
        return voucher.get();
    }
}
