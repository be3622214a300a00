package org.vouchsafe.masa.audit;

import java.util.Optional;
import java.util.function.Supplier;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.voucher.Artifact;

/**
 * A voucher whose record is on disk. Only this package can create an instance, and a voucher is only ever returned
 * through this type.
 */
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

    /**
     * The same, parsed. It is empty for one that is over the size limit, as a database of format version 1 may hold.
     */
    public Optional<Artifact> artifact() {
        Bytes bytes = voucher();
        return bytes.length() > Artifact.MAX_BYTES ? Optional.empty() : Optional.of(Artifact.read(bytes));
    }

    public boolean isCopyOf(Artifact presented) {
        return artifact().filter(presented::isCopyOf).isPresent();
    }
}
