package org.vouchsafe.masa.inventory;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.access.Caller;

/** What may be an owner's anchor, or the certificate that the cloud registrar pins for them. */
final class AnchorRules {
    static final int MAX_ANCHORS = 16;

    private final Caller caller;
    private final Catalog catalog;
    private final List<Cert> own;
    private final List<String> warnings = new ArrayList<>();

    /** The MASA's own certificates are those that devices and registrars know it by. */
    AnchorRules(Caller caller, Catalog catalog, List<Cert> own) {
        this.caller = caller;
        this.catalog = catalog;
        this.own = own;
    }

    List<String> warnings() {
        return List.copyOf(warnings);
    }

    /** Only what is new has to meet the rules, so that an owner can always get rid of what does not. */
    void check(Optional<Owner> before, Owner after, Instant now) {
        if (after.anchors().isEmpty() || after.anchors().size() > MAX_ANCHORS) {
            throw new MalformedException("an owner needs 1 to " + MAX_ANCHORS + " anchors, not "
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
                throw new MalformedException("the anchor " + anchor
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
     * The cloud setting without an est-anchor that goes with a removed anchor: that one itself, or one that may be below
     * it. Removing a stolen CA must not fail, so such a setting is dropped, unless the same change gives it anew.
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
                    "the est-anchor " + pinned + " is an anchor that this change removes, or is below one");
        }
        warnings.add("The est-anchor " + pinned
                + " may have gone with a removed anchor, so it and the est-url are removed too. Set them again.");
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
