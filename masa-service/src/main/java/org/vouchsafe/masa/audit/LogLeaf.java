package org.vouchsafe.masa.audit;

import org.vouchsafe.crypto.data.Bytes;

/**
 * What stands for a record in the Merkle tree. Neither hash can be guessed, so neither tells of a serial number or an owner.
 *
 * @param subject the hash of a signed voucher, or of an event's salt
 * @param details the hash of the record's fields
 */
public record LogLeaf(LeafFormat format, long id, Bytes subject, Bytes details) {
    public Bytes encoded() {
        return format.encode(subject, details);
    }
}
