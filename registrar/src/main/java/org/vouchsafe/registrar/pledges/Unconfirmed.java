package org.vouchsafe.registrar.pledges;

import java.time.Instant;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.vouchsafe.crypto.RevocationReason;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.server.store.Sql;

/** Revokes a certificate that its device has not confirmed. For use within {@link LockedWrites}. */
public final class Unconfirmed {
    private static final Logger LOG = LoggerFactory.getLogger(Unconfirmed.class);

    private Unconfirmed() {}

    /**
     * The device keeps the certificate that it was renewing. If it has none, its enrollment is marked as failed. The
     * key is not treated as compromised.
     */
    public static void withdraw(Sql sql, IssuedCertificate certificate, String why, Instant now) {
        if (certificate.revoked().isPresent()) {
            return;
        }
        LOG.info("{} is not confirmed: {}", certificate, SafeText.of(why));
        Revocations.revoke(sql, certificate, RevocationReason.CESSATION_OF_OPERATION, now);
        PledgeRecord.Key device = certificate.holder();
        long remaining = sql.number(
                "SELECT MAX(id + 0) FROM certificate" + IssuedCertificates.OF_HOLDER + " AND revoked_at IS NULL",
                device.serial(),
                device.issuer());
        if (sql.update("UPDATE certificate SET replaced = FALSE WHERE id = ?", remaining) == 0) {
            Pledges.failEnrollment(sql, device, "its LDevID was revoked because " + why, now);
        }
    }
}
