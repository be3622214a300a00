package org.vouchsafe.masa.inventory;

import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.TextFiles;
import org.vouchsafe.crypto.VerifyingKey;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Cbor;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.sheets.Column;

/**
 * The hardware details that an import gave for a device, which OVGS returns to clients. No decision depends on them.
 *
 * @param packed a CBOR map from column names to values, or empty
 */
public record Hardware(Bytes packed) {
    public static final Hardware UNKNOWN = new Hardware(Bytes.EMPTY);

    private static final int MAX_TEXT_LENGTH = 128;
    private static final int MAX_DER_BYTES = 4096;

    /** From a row's cells. Keys and certificates are DER, in base64. */
    static Hardware of(Map<Column, String> cells) {
        Map<Item, Item> values = new LinkedHashMap<>();
        cells.forEach((column, text) -> {
            try {
                values.put(Item.of(column.word()), parse(column, text));
            } catch (MalformedException e) {
                throw e.within(column.word());
            }
        });
        return pack(values);
    }

    public Optional<String> model() {
        return value(Column.MODEL).map(item -> item.asText("a model"));
    }

    public Optional<String> macAddress() {
        return value(Column.MAC_ADDRESS).map(item -> item.asText("a MAC address"));
    }

    /** As it was given, or else from its certificate. */
    public Optional<Bytes> endorsementKey() {
        return der(Column.ENDORSEMENT_KEY)
                .or(() -> ekCertificate().map(der -> Cert.parse(der).key().spki()));
    }

    public Optional<Bytes> ekCertificate() {
        return der(Column.EK_CERTIFICATE);
    }

    public Optional<Bytes> platformPrimaryKey() {
        return der(Column.PLATFORM_PRIMARY_KEY);
    }

    /** Values that a later import does not mention are kept, but a new endorsement key or certificate replaces both. */
    Hardware updatedBy(Hardware later) {
        if (later.equals(UNKNOWN)) {
            return this;
        }
        Map<Item, Item> values = new HashMap<>(values().map());
        if (later.endorsementKey().isPresent() && !later.endorsementKey().equals(endorsementKey())) {
            values.remove(Item.of(Column.ENDORSEMENT_KEY.word()));
            values.remove(Item.of(Column.EK_CERTIFICATE.word()));
        }
        values.putAll(later.values().map());
        return pack(values);
    }

    Optional<Bytes> stored() {
        return equals(UNKNOWN) ? Optional.empty() : Optional.of(packed);
    }

    /** In one order, so that equal values have equal bytes. */
    private static Hardware pack(Map<Item, Item> values) {
        Map<Item, Item> sorted = new TreeMap<>(Comparator.comparing((Item key) -> key.asText("a column")));
        sorted.putAll(values);
        return values.isEmpty() ? UNKNOWN : new Hardware(Cbor.write(new Item.Members(new LinkedHashMap<>(sorted))));
    }

    private static Item parse(Column column, String text) {
        if (column == Column.MODEL || column == Column.MAC_ADDRESS) {
            if (text.length() > MAX_TEXT_LENGTH || !SafeText.of(text).equals(text)) {
                throw new MalformedException(SafeText.quoted(text) + " has more than " + MAX_TEXT_LENGTH
                        + " characters, or contains invisible characters");
            }
            return Item.of(text);
        }
        Bytes der = Bytes.fromBase64(TextFiles.withoutSpace(text));
        if (der.length() > MAX_DER_BYTES) {
            throw new MalformedException("the value has more than " + MAX_DER_BYTES + " bytes");
        }
        return Item.of(
                column == Column.EK_CERTIFICATE
                        ? Cert.parse(der).der()
                        : VerifyingKey.parse(der).spki());
    }

    private Optional<Bytes> der(Column column) {
        return value(column).map(item -> item.asBytes(column.word()));
    }

    private Optional<Item> value(Column column) {
        return values().get(column.word());
    }

    private Item.Members values() {
        return equals(UNKNOWN) ? Item.Members.NONE : Cbor.read(packed).asMembers("a device's hardware");
    }
}
