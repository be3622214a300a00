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
 * An order that a role in an owner's OVGS groups allows. The code that creates it must have checked that role.
 *
 * @param pin a domain certificate that the owner registered for such orders. It has no chain
 * @param pinExpiry when that registration expires; no renewal goes past it
 * @param needsAnchor whether the pin must chain to one of the owner's trust anchors, whatever the product's settings
 *     are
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

    /**
     * The path from a certificate to a trust anchor, if the certificate is a trust anchor or was issued directly by
     * one.
     */
    public static Optional<VerifiedPath> anchoredPath(Cert pin, List<Cert> anchors, Instant now) {
        try {
            return Optional.of(PathBuilder.at(now, anchors).toAnchor(pin, List.of()));
        } catch (VerificationException none) {
            return Optional.empty();
        }
    }
}
