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
import org.vouchsafe.voucher.KeyReference;
import org.vouchsafe.voucher.Nonce;

/**
 * What verification has established about a request: only the verifiers make one. It says nothing yet of whether the
 * requester may have the device.
 *
 * @param domain the requester's verified path; anchored if, and only if, it ends at one of {@link Subject#claimantsAnchors}
 * @param signed those of its certificates that the registrar has signed, or has shown in TLS; a relay may have swapped the rest
 * @param presence what a pledge's request has proved, if there was one
 * @param recordedBy the owner who has the domain's certificate on record for a {@link GroupOrder}
 */
record Claim(
        Subject subject,
        VerifiedPath domain,
        List<Cert> signed,
        Optional<Presence> presence,
        Optional<Nonce> nonce,
        Terms terms,
        VoucherEntry.Requester requester,
        Optional<String> recordedBy) {

    /** The owner whom the requester has been shown to be. */
    Optional<String> provenOwner() {
        return domain.isAnchored()
                ? subject.match().soleClaimant()
                : recordedBy.filter(owner -> subject.match().owner().equals(Optional.of(owner)));
    }

    /**
     * The pledge is at this registrar.
     *
     * @param named the certificate or the key that it was shown in its own handshake
     * @param lowestPin if an agent came between, the CA of the domain's path below which no pin would serve the pledge
     */
    record Presence(Assertion assertion, Optional<KeyReference> named, Optional<Cert> lowestPin) {
        Optional<Cert> registrarSeen() {
            return named.orElse(null) instanceof KeyReference.Certificate seen
                    ? Optional.of(seen.certificate())
                    : Optional.empty();
        }

        /** Whether what the pledge has signed names this CA's key, or is a certificate that the CA issued. */
        boolean fixes(Cert ca) {
            return named.filter(key -> key.matches(ca)).isPresent()
                    || lowestPin.equals(Optional.of(ca))
                    || registrarSeen().filter(seen -> seen.isSignedBy(ca)).isPresent();
        }
    }

    /**
     * What the requester would like. Whatever is empty is left to the product.
     *
     * @param pin one that has been verified to lie at or under the owner's anchor
     * @param pinPath that verification, if it is not the domain's path
     * @param lastRenewal that of the voucher being renewed
     * @param estDomain from the owner's record, and never from a request
     */
    record Terms(
            List<Format> formats,
            Optional<Pin> pin,
            Optional<VerifiedPath> pinPath,
            Optional<Instant> expiresOn,
            Optional<Instant> lastRenewal,
            boolean revocationChecks,
            Optional<URI> estDomain) {
        static Terms any(List<Format> formats) {
            return new Terms(
                    formats,
                    Optional.empty(),
                    Optional.empty(),
                    Optional.empty(),
                    Optional.empty(),
                    false,
                    Optional.empty());
        }

        static Terms ordered(List<Format> formats, Pin pin, Optional<Instant> expiresOn, boolean revocationChecks) {
            return new Terms(
                    formats,
                    Optional.of(pin),
                    Optional.empty(),
                    expiresOn,
                    Optional.empty(),
                    revocationChecks,
                    Optional.empty());
        }

        static Terms forEstServer(List<Format> formats, Pin pin, Optional<VerifiedPath> pinPath, Optional<URI> server) {
            return new Terms(formats, Optional.of(pin), pinPath, Optional.empty(), Optional.empty(), false, server);
        }
    }
}
