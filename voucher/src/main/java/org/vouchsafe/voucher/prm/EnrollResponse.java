package org.vouchsafe.voucher.prm;

import java.util.List;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.TextFiles;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.internal.Enrollment;

/**
 * The registrar's response to an {@link EnrollRequest} (BRSKI-PRM section 7.4.2), which the agent forwards unchanged.
 */
public final class EnrollResponse {
    private static final int DER_SEQUENCE = 0x30;

    private EnrollResponse() {}

    /**
     * The certificates in the response. EST specifies base64, but some registrars send raw DER, so both are accepted.
     */
    public static List<Cert> certificates(Bytes body) {
        return Enrollment.sentCertificates(
                body.length() > 0 && body.at(0) == DER_SEQUENCE
                        ? body
                        : Bytes.fromBase64(TextFiles.withoutSpace(body.text())));
    }
}
