package org.vouchsafe.masa.audit;

import java.util.List;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Cbor;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.server.store.Row;

/**
 * How a record becomes a leaf of the Merkle tree, as docs/reference/log-format.md specifies it. Signed checkpoints depend on
 * every byte, so a format that has been released never changes: a table may gain columns, and its leaves stay as they
 * are. To cover more, add a format with a type byte of its own.
 */
public enum LeafFormat {
    VOUCHER_V1(
            0x01,
            "issued_at serial product issuer idevid_issuer owner tenure assertion format nonce expires_on"
                    + " domain_id pinned_key top_key requester requester_key order_key"),
    DEVICE_EVENT_V1(0x02, "id happened_at serial product issuer action owner actor note salt"),
    ADMIN_EVENT_V1(0x03, "happened_at actor action subject detail salt");

    private final byte type;
    private final String fields;

    LeafFormat(int type, String fields) {
        this.type = (byte) type;
        this.fields = fields;
    }

    LogLeaf leafOf(Row row) {
        long id = row.number("id");
        Bytes subject =
                this == VOUCHER_V1 ? row.bytes("hash") : row.bytes("salt").sha256();
        Item values = new Item.Array(row.items(List.of(fields.split(" ", -1))));
        return new LogLeaf(
                this,
                id,
                subject,
                Cbor.write(Item.array(Item.of(id), Item.of(subject), values)).sha256());
    }

    /** The 65 bytes of a leaf. */
    public Bytes encode(Bytes subject, Bytes details) {
        return Bytes.of(new byte[] {type}).concat(subject).concat(details);
    }
}
