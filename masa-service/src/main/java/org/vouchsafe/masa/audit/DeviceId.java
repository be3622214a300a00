package org.vouchsafe.masa.audit;

import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.server.store.Row;

/**
 * Identifies one device.
 *
 * @param issuer the identifier that we derive from the key of the IDevID's CA; or {@link #ANY_ISSUER}, for a serial
 *     number that was listed without one and so matches that number under every CA of the product
 */
public record DeviceId(String serial, String product, Bytes issuer) {
    public static final Bytes ANY_ISSUER = Bytes.EMPTY;

    public static DeviceId read(Row row) {
        return new DeviceId(row.text("serial"), row.text("product"), row.bytes("issuer"));
    }

    public boolean hasIssuer() {
        return !issuer.equals(ANY_ISSUER);
    }

    /** Safe to print. */
    @Override
    public String toString() {
        return SafeText.quoted(serial) + " of the product " + product
                + (hasIssuer() ? " under the CA " + issuer.hex() : "");
    }
}
