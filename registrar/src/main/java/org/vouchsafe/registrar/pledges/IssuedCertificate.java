package org.vouchsafe.registrar.pledges;

import java.math.BigInteger;
import java.time.Instant;
import java.util.Optional;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.RevocationReason;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.registrar.ca.CaId;
import org.vouchsafe.server.store.Row;

/**
 * A certificate in the inventory.
 *
 * @param holder the device; for an agent, its name with an empty issuer
 * @param requestedSubject the subject in the certificate request
 * @param replaced whether the device has a newer certificate
 */
public record IssuedCertificate(
        long id,
        Kind kind,
        PledgeRecord.Key holder,
        Cert certificate,
        CaId ca,
        Name requestedSubject,
        Instant issuedAt,
        Instant renewBy,
        boolean replaced,
        Optional<Revoked> revoked) {
    public enum Kind {
        LDEVID,
        AGENT,
        /** The registrar's owner certificate, with which it signs SZTP bootstrapping data. */
        OWNER
    }

    public enum Status {
        VALID,
        /** Valid, but expiring soon and not renewed yet. */
        EXPIRING,
        /** Valid, but the device has a newer certificate. */
        REPLACED,
        EXPIRED,
        REVOKED
    }

    public record Revoked(Instant time, RevocationReason reason) {}

    /** Its serial number, in hexadecimal. */
    public String number() {
        return numberOf(certificate.number());
    }

    public boolean isValidAt(Instant time) {
        return revoked.isEmpty() && certificate.isValidAt(time);
    }

    public Status statusAt(Instant time) {
        if (revoked.isPresent()) {
            return Status.REVOKED;
        } else if (time.isAfter(certificate.notAfter())) {
            return Status.EXPIRED;
        } else if (replaced) {
            return Status.REPLACED;
        }
        return time.isBefore(renewBy) ? Status.VALID : Status.EXPIRING;
    }

    @Override
    public String toString() {
        return "the certificate " + number() + " of " + (kind == Kind.AGENT ? "the agent " : "")
                + SafeText.quoted(holder.serial());
    }

    static String numberOf(BigInteger number) {
        return number.toString(16);
    }

    static IssuedCertificate read(Row row) {
        return new IssuedCertificate(
                row.number("id"),
                row.constant("kind", Kind.class),
                new PledgeRecord.Key(row.text("serial"), row.bytes("issuer")),
                Cert.parse(row.bytes("certificate")),
                new CaId(row.text("ca")),
                Name.parse(row.bytes("requested_subject")),
                row.time("issued_at"),
                row.time("renew_by"),
                row.flag("replaced"),
                row.optionalTime("revoked_at")
                        .map(time -> new Revoked(time, row.constant("reason", RevocationReason.class))));
    }
}
