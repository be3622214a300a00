package org.vouchsafe.masa.issuance;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.VerifiedPath;
import org.vouchsafe.masa.audit.VoucherEntry;
import org.vouchsafe.voucher.Assertion;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Nonce;

/**
 * What verification has established about a request: only the verifiers make one. It says nothing yet of whether the
 * requester may have the device.
 *
 * @param domain the requester's verified path; anchored if, and only if, it ends at an anchor of the device's owner
 * @param presence what a pledge's request has proved, if there was one
 */
record Claim(
        Subject subject,
        VerifiedPath domain,
        Optional<Presence> presence,
        Optional<Nonce> nonce,
        Terms terms,
        VoucherEntry.Requester requester) {
    /**
     * The pledge is at this registrar.
     *
     * @param registrarSeen the certificate that it was shown
     */
    record Presence(Assertion assertion, Optional<Cert> registrarSeen) {}

    /**
     * What the requester would like. Whatever is empty is left to the product.
     *
     * @param pin one that has been verified to lie at or under the owner's anchor
     * @param lastRenewal that of the voucher being renewed
     */
    record Terms(
            List<Format> formats,
            Optional<Pin> pin,
            Optional<Instant> expiresOn,
            Optional<Instant> lastRenewal,
            boolean revocationChecks) {
        static Terms any(List<Format> formats) {
            return new Terms(formats, Optional.empty(), Optional.empty(), Optional.empty(), false);
        }
    }
}
