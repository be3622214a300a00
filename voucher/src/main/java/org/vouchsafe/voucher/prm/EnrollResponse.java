package org.vouchsafe.voucher.prm;

import java.util.List;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.TextFiles;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.internal.Enrollment;

/** The registrar's answer to an {@link EnrollRequest} (section 7.4.2), which the agent passes on as it is. */
public final class EnrollResponse {
    private static final int DER_SEQUENCE = 0x30;

    private EnrollResponse() {}

    /** EST has it in base64, and some registrars send it raw. */
    public static List<Cert> certificates(Bytes body) {
        return Enrollment.sentCertificates(
                body.length() > 0 && body.at(0) == DER_SEQUENCE
                        ? body
                        : Bytes.fromBase64(TextFiles.withoutSpace(body.text())));
    }
}
