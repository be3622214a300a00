package org.vouchsafe.server;

import java.util.List;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.data.MalformedException;

/** Validates the lists of manufacturer CAs that both servers are configured with. */
public final class CaCertificates {
    private CaCertificates() {}

    /**
     * Returns the certificates if they are all CA certificates. The usual mistake is to supply a device's own
     * certificate.
     */
    public static List<Cert> only(List<Cert> certificates) {
        for (Cert certificate : certificates) {
            if (!certificate.isCa()) {
                throw new MalformedException(
                        certificate + " is not a CA certificate. Give the CA that issued the IDevIDs, not an IDevID");
            }
            if (certificate.key().type().isEmpty()) {
                throw new MalformedException(certificate + " has " + certificate.key());
            }
        }
        return certificates;
    }
}
