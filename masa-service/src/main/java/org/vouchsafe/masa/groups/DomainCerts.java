package org.vouchsafe.masa.groups;

import java.time.Instant;
import java.time.temporal.ChronoField;
import java.util.Collections;
import java.util.List;
import java.util.UUID;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.PathBuilder;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.masa.audit.AdminEvent;
import org.vouchsafe.masa.inventory.Owner;
import org.vouchsafe.masa.inventory.Owners;
import org.vouchsafe.masa.inventory.Product;
import org.vouchsafe.masa.inventory.StoredSizes;
import org.vouchsafe.masa.issuance.GroupOrder;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.store.Sql;

/** The use cases on {@link DomainCert}s. */
public final class DomainCerts {
    static final int MAX_CERTIFICATES = 1000;

    private static final int SUBJECT_SHOWN = 200;

    private final GroupStore store;
    private final Owners owners;

    DomainCerts(GroupStore store, Owners owners) {
        this.store = store;
        this.owners = owners;
    }

    /** Gives its id. */
    public String create(Caller caller, String groupId, Bytes der, boolean revocationChecks, Instant expiry) {
        Cert certificate = parse(der, store.clock().instant());
        if (!expiry.isAfter(store.clock().instant())) {
            throw new MalformedException("expiry_time, " + expiry + ", is not in the future");
        }
        // This may read all of an owner's devices, so it runs without the inventory lock. Each order repeats the check.
        boolean anchored = store.read(
                caller,
                visit -> isAnchored(
                        visit, visit.rights().toAct(GroupRole.ASSIGNER, groupId).owner(), certificate));
        if (!anchored) {
            owners.requireDomainCertificate(caller, certificate);
        }
        return store.make(caller, visit -> {
            Group group = visit.rights().toAct(GroupRole.ASSIGNER, groupId);
            if (visit.sql()
                            .number(
                                    "SELECT 1 FROM ovgs_certificate WHERE owner = ? AND group_id = ? AND expires_at = ? AND expires_nanos = ? AND revocation_checks = ? AND certificate = ?",
                                    group.owner(),
                                    groupId,
                                    expiry,
                                    expiry.get(ChronoField.NANO_OF_SECOND),
                                    revocationChecks,
                                    der)
                    > 0) {
                throw OperationDeclinedException.exists(
                        "the group already has this certificate, with the same revocation_checks and expiry_time");
            }
            visit.requireRoom("ovgs_certificate", group, MAX_CERTIFICATES, "domain certificates");
            String id = "cert-" + UUID.randomUUID();
            String subject = certificate.subject().toString();
            visit.insert(
                    "ovgs_certificate",
                    "id, owner, group_id, certificate, subject, revocation_checks, expires_at, expires_nanos, anchored",
                    id,
                    group.owner(),
                    groupId,
                    der,
                    SafeText.of(subject.substring(0, Math.min(subject.length(), SUBJECT_SHOWN))),
                    revocationChecks,
                    expiry,
                    expiry.get(ChronoField.NANO_OF_SECOND),
                    anchored);
            visit.log(
                    AdminEvent.Action.DOMAIN_CERT_ADDED,
                    group,
                    new JsonBuilder()
                            .put("id", id)
                            .put("certificate", AdminEvent.describe(certificate))
                            .put("revocation-checks", revocationChecks)
                            .put("expires-at", expiry));
            return id;
        });
    }

    public DomainCert get(Caller caller, String id) {
        return store.read(caller, visit -> {
            DomainCert found = require(visit, id);
            Rights.demand(
                    visit.rights().reaches(visit.rights().group(found.group())),
                    GroupRole.REQUESTOR,
                    "the certificate's group");
            return found;
        });
    }

    /** Vouchers that already pin the certificate remain valid. */
    public void delete(Caller caller, String id) {
        store.change(caller, visit -> {
            Group group = visit.rights().group(require(visit, id).group());
            visit.rights().requireToAct(GroupRole.ASSIGNER, group, "the certificate's group");
            visit.sql().update("DELETE FROM ovgs_certificate WHERE id = ?", id);
            visit.log(AdminEvent.Action.DOMAIN_CERT_REMOVED, group, new JsonBuilder().put("id", id));
        });
    }

    static List<String> idsIn(Sql sql, Group group) {
        return sql.list(
                "SELECT id FROM ovgs_certificate WHERE owner = ? AND group_id = ? ORDER BY made_at, id",
                row -> row.text("id"),
                group.owner(),
                group.id());
    }

    private static DomainCert require(Visit visit, String id) {
        return DomainCert.find(visit, id)
                .orElseThrow(() -> OperationDeclinedException.notFound("domain certificate", id));
    }

    /** One that is not valid yet may be put in place ahead of time. */
    private static Cert parse(Bytes der, Instant now) {
        if (der.length() > StoredSizes.MAX_CERTIFICATE_BYTES) {
            throw new MalformedException(
                    "certificate_der has more than " + (StoredSizes.MAX_CERTIFICATE_BYTES >> 10) + " KiB");
        }
        try {
            Cert certificate = Cert.parse(der);
            return PathBuilder.at(Collections.max(List.of(now, certificate.notBefore())), List.of())
                    .asFarAsCarried(certificate, List.of())
                    .leaf();
        } catch (MalformedException | VerificationException e) {
            throw new MalformedException("certificate_der: " + e.getMessage(), e);
        }
    }

    /**
     * Whether the certificate chains to one of the owner's trust anchors. Throws if it does not and a product requires
     * that, provided that the owner has devices of that product or no devices yet.
     */
    private boolean isAnchored(Visit visit, String owner, Cert certificate) {
        Sql sql = visit.sql();
        List<Cert> anchors = Owner.find(sql, owner).map(Owner::anchors).orElse(List.of());
        if (GroupOrder.anchoredPath(
                        certificate, anchors, Collections.max(List.of(visit.now(), certificate.notBefore())))
                .isPresent()) {
            return true;
        }
        for (Product product : store.inventory().catalog(sql).products()) {
            if (product.ovgs().needsAnchor()
                    && (sql.number(
                                            "SELECT 1 FROM device WHERE owner = ? AND product = ? LIMIT 1",
                                            owner,
                                            product.name())
                                    > 0
                            || sql.number("SELECT 1 FROM device WHERE owner = ? LIMIT 1", owner) == 0)) {
                throw new MalformedException(
                        "certificate_der must be one of the owner's trust anchors or be issued directly by one, because the product "
                                + product.name() + " requires that");
            }
        }
        return false;
    }
}
