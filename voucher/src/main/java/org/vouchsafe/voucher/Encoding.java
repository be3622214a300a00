package org.vouchsafe.voucher;

import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Cbor;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;

/** How voucher data is serialized. */
public enum Encoding {
    /** JSON as in RFC 7951. */
    JSON,
    /**
     * CBOR as in RFC 9254. Keys are written as SIDs (YANG schema item identifiers). Both SIDs and names are accepted
     * when reading.
     */
    CBOR;

    public Item read(Bytes bytes) {
        return this == JSON ? Json.read(bytes) : Cbor.read(bytes);
    }

    public Bytes write(Item item) {
        return this == JSON ? Json.write(item) : Cbor.write(item);
    }
}
