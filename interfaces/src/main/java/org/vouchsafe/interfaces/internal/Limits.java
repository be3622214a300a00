package org.vouchsafe.interfaces.internal;

import org.vouchsafe.crypto.data.Bytes;

/** How large a configuration may be. */
public final class Limits {
    /** The maximum size of a file, and of a configuration when it is written in either encoding. */
    public static final int BYTES = 4 << 20;

    /** The maximum number of entries in one list, such as the interfaces or the addresses of one interface. */
    static final int ENTRIES = 5000;

    /** The maximum number of characters in one value. */
    static final int TEXT = 4096;

    /** The maximum nesting depth of sub-interfaces. */
    static final int NESTING = 8;

    private Limits() {}

    static void checkSize(Bytes encoded, String what) {
        if (encoded.length() > BYTES) {
            throw new DataException(Fault.TOO_BIG, NodePath.ROOT, what + " is larger than " + (BYTES >> 20) + " MiB");
        }
    }
}
