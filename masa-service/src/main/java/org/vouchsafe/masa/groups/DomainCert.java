package org.vouchsafe.masa.groups;

import java.time.Instant;
import java.time.temporal.ChronoField;
import java.util.Optional;
import org.vouchsafe.crypto.Cert;

/**
 * A certificate that orders may pin. It is stored separately and is never a trust anchor, because a trust anchor would
 * let every registrar under it claim all of the owner's devices, whatever their groups.
 *
 * @param expiry the latest expiry of a voucher that pins it
 * @param anchored whether it chained to one of the owner's trust anchors when it was added. If so, it can be used only
 *     while it still does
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
