package org.vouchsafe.masa.issuance;

import java.net.URI;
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
     * @param registrarSeen the certificate that it was shown in its own handshake
     * @param lowestPin if an agent came between, the CA of the domain's path below which no pin would serve the pledge
     */
    record Presence(Assertion assertion, Optional<Cert> registrarSeen, Optional<Cert> lowestPin) {}

    /**
     * What the requester would like. Whatever is empty is left to the product.
     *
     * @param pin one that has been verified to lie at or under the owner's anchor
     * @param lastRenewal that of the voucher being renewed
     * @param estDomain from the owner's record, and never from a request
     */
    record Terms(
            List<Format> formats,
            Optional<Pin> pin,
            Optional<Instant> expiresOn,
            Optional<Instant> lastRenewal,
            boolean revocationChecks,
            Optional<URI> estDomain) {
        Terms(
                List<Format> formats,
                Optional<Pin> pin,
                Optional<Instant> expiresOn,
                Optional<Instant> lastRenewal,
                boolean revocationChecks) {
            this(formats, pin, expiresOn, lastRenewal, revocationChecks, Optional.empty());
        }

        static Terms any(List<Format> formats) {
            return new Terms(formats, Optional.empty(), Optional.empty(), Optional.empty(), false);
        }
    }
}
