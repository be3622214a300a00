package org.vouchsafe.masa.inventory;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.access.Caller;

/** The rules for an owner's trust anchors, and for the certificate that the cloud registrar pins for that owner. */
final class AnchorRules {
    static final int MAX_ANCHORS = 16;

    private final Caller caller;
    private final Catalog catalog;
    private final List<Cert> own;
    private final List<String> warnings = new ArrayList<>();

    /** {@code own} holds the certificates by which devices and registrars authenticate this MASA. */
    AnchorRules(Caller caller, Catalog catalog, List<Cert> own) {
        this.caller = caller;
        this.catalog = catalog;
        this.own = own;
    }

    List<String> warnings() {
        return List.copyOf(warnings);
    }

    /** Only new certificates are checked, so that an owner can always remove one that breaks the rules. */
    void check(Optional<Owner> before, Owner after, Instant now) {
        if (after.anchors().isEmpty() || after.anchors().size() > MAX_ANCHORS) {
            throw new MalformedException("an owner needs 1 to " + MAX_ANCHORS + " trust anchors, not "
                    + after.anchors().size());
        }
        List<Cert> fresh = new ArrayList<>(after.anchors());
        before.ifPresent(owner -> fresh.removeAll(owner.anchors()));
        Optional<Cert> estAnchor = after.cloud().estAnchor();
        if (estAnchor.isPresent()
                && !estAnchor.equals(before.flatMap(owner -> owner.cloud().estAnchor()))) {
            fresh.add(estAnchor.get());
        }
        StoredSizes.requireCertificates(fresh);
        for (Cert anchor : fresh.stream().distinct().toList()) {
            if (anchor.key().type().isEmpty() || anchor.notAfter().isBefore(now)) {
                throw new MalformedException("the trust anchor " + anchor
                        + (anchor.key().type().isEmpty()
                                ? " has " + anchor.key()
                                : " expired on " + anchor.notAfter()));
            }
            checkNotManufacturers(anchor);
        }
    }

    /** Pinning a CA of the manufacturer's would hand a device to everyone who holds a certificate under it. */
    void checkNotManufacturers(Cert certificate) {
        if (isAmong(certificate, catalog.tree().all())) {
            warnOrRefuse(certificate + " is an IDevID CA, or directly above or below one, and not a domain's CA");
        } else if (isAmong(certificate, own)) {
            warnOrRefuse(certificate + " is this MASA's own CA, or below it, and not a domain's CA");
        }
    }

    /**
     * Drops the cloud setting if its est-anchor is a trust anchor that is being removed, or may be below one. Removing
     * a stolen CA must not fail, so the setting is dropped with a warning. If the same change sets that est-anchor
     * again, the change is refused.
     */
    Owner.Cloud withoutRemoved(Optional<Owner.Cloud> given, Owner before, List<Cert> after) {
        Owner.Cloud cloud = given.orElse(before.cloud());
        List<Cert> removed = before.anchors().stream()
                .filter(old -> after.stream().noneMatch(kept -> kept.key().equals(old.key())))
                .toList();
        if (cloud.estAnchor().isEmpty() || removed.isEmpty()) {
            return cloud;
        }
        Cert pinned = cloud.estAnchor().get();
        boolean goes = removed.stream().anyMatch(old -> isAtOrBelow(pinned, old));
        boolean isNew = !cloud.estAnchor().equals(before.cloud().estAnchor());
        if (!goes && (isNew || pinned.isSelfIssued() || after.stream().anyMatch(kept -> isAtOrBelow(pinned, kept)))) {
            return cloud;
        }
        if (goes && given.isPresent()) {
            throw new MalformedException(
                    "the est-anchor " + pinned + " is a trust anchor that this change removes, or is below one");
        }
        warnings.add(
                "The est-anchor " + pinned
                        + " may depend on a trust anchor that was removed, so the est-anchor and est-url were removed too. Set them again.");
        return Owner.Cloud.NONE;
    }

    private void warnOrRefuse(String fault) {
        if (caller.owner().isPresent()) {
            throw OperationDeclinedException.forbidden(fault);
        }
        warnings.add(fault + ". Every registrar under it counts as this owner.");
    }

    private static boolean isAmong(Cert anchor, List<Cert> cas) {
        return cas.stream().anyMatch(ca -> isAtOrBelow(anchor, ca) || ca.isSignedBy(anchor));
    }

    static boolean isAtOrBelow(Cert certificate, Cert ca) {
        return certificate.key().equals(ca.key()) || certificate.isSignedBy(ca);
    }
}
