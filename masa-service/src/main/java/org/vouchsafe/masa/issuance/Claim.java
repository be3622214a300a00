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
 * The verified facts about a request. Only the verifiers create a claim. It does not yet say whether the requester may
 * have the device.
 *
 * @param domain the requester's verified path; anchored if, and only if, it ends at one of
 *     {@link Subject#claimantsAnchors}
 * @param signed the certificates of that path that the registrar signed or presented in TLS; a relay may have swapped
 *     the others
 * @param presence what the pledge's request proved, if there was one
 * @param recordedBy for a {@link GroupOrder}, the owner who registered the domain certificate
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
     * Proof that the pledge is connected to this registrar.
     *
     * @param named the certificate or key that the pledge saw in its own TLS handshake
     * @param lowestPin if an agent carried the request, the lowest CA in the domain's path that the pledge can use as a
     *     pin
     */
    record Presence(Assertion assertion, Optional<KeyReference> named, Optional<Cert> lowestPin) {
        Optional<Cert> registrarSeen() {
            return named.orElse(null) instanceof KeyReference.Certificate seen
                    ? Optional.of(seen.certificate())
                    : Optional.empty();
        }

        /** Whether the pledge's signed request contains this CA's key, or a certificate that this CA issued. */
        boolean fixes(Cert ca) {
            return named.filter(key -> key.matches(ca)).isPresent()
                    || lowestPin.equals(Optional.of(ca))
                    || registrarSeen().filter(seen -> seen.isSignedBy(ca)).isPresent();
        }
    }

    /**
     * The terms that the requester asks for. The product's settings supply whatever is empty.
     *
     * @param pin a pin that was verified to be the owner's trust anchor or to chain to it
     * @param pinPath the path that verified the pin, if it differs from the domain's path
     * @param lastRenewal the last-renewal-date of the voucher being renewed
     * @param estDomain taken from the owner's record, never from a request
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
