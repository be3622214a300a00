package org.vouchsafe.masa.inventory;

import java.util.List;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;

/**
 * The limits on what is written to the database, so that whatever is written can be read back. What is there already
 * may stay.
 */
public final class StoredSizes {
    /** Room for a post-quantum certificate, and little enough that a voucher with two stays far below its own limit. */
    public static final int MAX_CERTIFICATE_BYTES = 16 << 10;

    static final int MAX_SETTINGS_BYTES = 1 << 20;

    private StoredSizes() {}

    public static void requireCertificates(List<Cert> certificates) {
        for (Cert certificate : certificates) {
            if (certificate.der().length() > MAX_CERTIFICATE_BYTES) {
                throw new MalformedException("the certificate " + certificate + " has "
                        + certificate.der().length() + " bytes, and the limit is " + (MAX_CERTIFICATE_BYTES >> 10)
                        + " KiB");
            }
        }
    }

    static void requireSettings(Bytes settings, Bytes former) {
        if (settings.length() > Math.max(MAX_SETTINGS_BYTES, former.length())) {
            throw new MalformedException(
                    "a product's settings and CAs may take at most " + (MAX_SETTINGS_BYTES >> 20) + " MiB");
        }
    }
}
