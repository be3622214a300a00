package org.vouchsafe.masa.groups;

import java.time.Instant;
import java.time.temporal.ChronoField;
import java.util.Optional;
import org.vouchsafe.crypto.Cert;

/**
 * A certificate that orders may pin. It is a record of its own, and never an anchor: an anchor would let every registrar under
 * it claim all of the owner's devices, whatever their groups.
 *
 * @param expiry no voucher that pins it lasts beyond this
 * @param anchored whether it led to an anchor of the owner's when it was added. If so, it is of use only as long as it does
 */
public record DomainCert(
        String id, String group, Cert certificate, boolean revocationChecks, Instant expiry, boolean anchored) {
    /** Empty if there is none that the caller may know of. */
    static Optional<DomainCert> find(Visit visit, String id) {
        return visit.sql()
                .first(
                        "SELECT * FROM ovgs_certificate WHERE id = ?",
                        row -> new DomainCert(
                                id,
                                row.text("group_id"),
                                Cert.parse(row.bytes("certificate")),
                                row.flag("revocation_checks"),
                                row.time("expires_at").with(ChronoField.NANO_OF_SECOND, row.number("expires_nanos")),
                                row.flag("anchored")),
                        id)
                .filter(found -> visit.rights().find(found.group).isPresent());
    }
}
