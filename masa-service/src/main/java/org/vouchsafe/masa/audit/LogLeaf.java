package org.vouchsafe.masa.audit;

import org.vouchsafe.crypto.data.Bytes;

/**
 * The Merkle tree leaf of a record. Neither hash can be guessed, so neither reveals a serial number or an owner.
 *
 * @param subject the hash of a signed voucher, or of an event's salt
 * @param details the hash of the record's fields
 */
public record LogLeaf(LeafFormat format, long id, Bytes subject, Bytes details) {
    public Bytes encoded() {
        return format.encode(subject, details);
    }
}
