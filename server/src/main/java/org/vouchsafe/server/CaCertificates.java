package org.vouchsafe.server;

import java.util.List;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.data.MalformedException;

/** Guards the lists of manufacturers' CAs that both servers are given. */
public final class CaCertificates {
    private CaCertificates() {}

    /** The certificates, if each can issue others. A device's own certificate is the usual slip. */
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
