package org.vouchsafe.masa.issuance;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.PathBuilder;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.VerifiedPath;
import org.vouchsafe.masa.audit.DeviceId;

/**
 * An order that a role in an owner's OVGS groups allows. Whoever makes one has checked that role.
 *
 * @param pin a certificate that the owner has on record for such orders. It comes with no chain
 * @param pinExpiry when that record ends, and with it every renewal
 * @param needsAnchor whether the pin has to lead to an anchor of the owner's, whatever the products say
 */
public record GroupOrder(
        String owner,
        List<Item> devices,
        Cert pin,
        Instant pinExpiry,
        boolean needsAnchor,
        Instant expiresOn,
        boolean revocationChecks) {
    /** One record of the inventory, with the serial number or label that its voucher is to have. */
    public record Item(String serial, DeviceId id) {}

    /** The path from a certificate to an anchor, if it is one or is directly under one. */
    public static Optional<VerifiedPath> anchoredPath(Cert pin, List<Cert> anchors, Instant now) {
        try {
            return Optional.of(PathBuilder.at(now, anchors).toAnchor(pin, List.of()));
        } catch (VerificationException none) {
            return Optional.empty();
        }
    }
}
