package org.vouchsafe.pledge;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Crl;
import org.vouchsafe.crypto.KeyPurpose;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.VerifiedPath;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Assertion;
import org.vouchsafe.voucher.DateTime;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.IdevidIssuer;
import org.vouchsafe.voucher.KeyReference;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.Nonce;
import org.vouchsafe.voucher.Structure;
import org.vouchsafe.voucher.VoucherData;

/** What a pledge checks before it trusts a domain (RFC 8995 sections 5.6.1 and 5.6.2). */
final class VoucherChecks {
    private final Profile profile;

    VoucherChecks(Profile profile) {
        this.profile = profile;
    }

    /** Verifies a voucher. Throws a {@link MalformedException} or {@link VerificationException} if a check fails. */
    Imprint accept(Bytes encoded, Format format, Nonce nonce) {
        return accept(encoded, format, Optional.of(nonce));
    }

    /** The same, for a device that may have sent no nonce. */
    Imprint accept(Bytes encoded, Format format, Optional<Nonce> nonce) {
        Artifact voucher = Artifact.read(encoded, format);
        VoucherData data = voucher.data();
        demand(data.structure() == Structure.VOUCHER, "this is a request, not a voucher");
        requireMasa(voucher.verify(profile.masaAnchors(), profile.now()).leaf());
        demand(
                data.serialNumber().equals(profile.serial()),
                "the voucher is for the device " + SafeText.quoted(data.serialNumber()));
        data.get(Leaf.IDEVID_ISSUER)
                .ifPresent(issuer -> demand(
                        IdevidIssuer.of(profile.idevid().certificate()).isNamedBy(issuer),
                        "the voucher's idevid-issuer identifies another CA"));
        Optional<Assertion> assertion = data.get(Leaf.ASSERTION);
        demand(
                assertion.filter(profile.assertions()::contains).isPresent(),
                "the voucher asserts " + assertion.map(Assertion::toString).orElse("nothing")
                        + ", which this device does not accept");
        requireFresh(data, nonce);
        return new Imprint(voucher, pin(data));
    }

    /** Ends the provisional state: the server's chain has to lead to the pin, and to nothing else. */
    void requirePinned(Imprint imprint, List<Cert> serverChain) {
        Cert server = serverChain.get(0);
        Cert anchor;
        if (imprint.pin().matches(server)) {
            anchor = server;
        } else if (imprint.pin() instanceof KeyReference.Certificate pinned) {
            anchor = pinned.certificate();
            // Every device of the domain has a certificate under that CA, and a nonceless voucher is no secret.
            demand(
                    server.purposes().isEmpty()
                            || server.hasPurpose(KeyPurpose.SERVER_AUTH)
                            || server.hasPurpose(KeyPurpose.CMC_RA),
                    "the certificate " + server + " is not for a server or a registrar");
        } else {
            throw new VerificationException(
                    "the voucher pins " + imprint.pin() + ", which does not match the server's certificate " + server);
        }
        requirePath(imprint, anchor, serverChain);
    }

    /**
     * Validates the path from the first certificate of the chain to the pinned certificate, with the revocation checks
     * that the voucher requires.
     */
    void requirePath(Imprint imprint, Cert anchor, List<Cert> chain) {
        VerifiedPath path = profile.pathsTo(List.of(anchor)).toAnchor(chain.get(0), chain);
        Optional<Boolean> checks = imprint.voucher().data().get(Leaf.DOMAIN_CERT_REVOCATION_CHECKS);
        if (checks.orElse(!profile.crls().isEmpty())) {
            List<Cert> issuers =
                    Stream.concat(path.certificates().stream(), chain.stream()).toList();
            path.certificates().stream()
                    .filter(each -> !each.isSignedBy(each))
                    .forEach(each -> requireUnrevoked(each, issuers, checks.isPresent()));
        }
    }

    /** RFC 8366 section 5.3: if the voucher requires revocation checks, an unknown status is treated as revoked. */
    private void requireUnrevoked(Cert certificate, List<Cert> issuers, boolean demanded) {
        List<Crl> lists = profile.crls().stream()
                .filter(crl -> issuers.stream().anyMatch(ca -> certificate.isSignedBy(ca) && crl.isSignedBy(ca)))
                .toList();
        demand(
                lists.stream().noneMatch(crl -> crl.lists(certificate)),
                "the certificate " + certificate + " has been revoked");
        demand(
                profile.crls().stream()
                        .noneMatch(crl -> crl.issuer().equals(certificate.issuer()) && crl.lists(certificate)),
                "the certificate " + certificate + " is listed in a CRL that has its CA's name but cannot be verified");
        boolean current = lists.stream()
                .filter(crl -> crl.covers(certificate))
                .anyMatch(crl -> profile.now()
                        .flatMap(now -> crl.nextUpdate().map(now::isBefore))
                        .orElse(true));
        demand(
                current || !demanded,
                "the voucher requires revocation checks, and this device has no current CRL for " + certificate);
    }

    /** If vouchers and IDevIDs chain to the same root, any device could otherwise sign a voucher for any other. */
    private void requireMasa(Cert signer) {
        boolean sibling = signer.subject().serialNumber().isPresent()
                && signer.issuer().equals(profile.idevid().certificate().issuer());
        demand(
                signer.isCa() || (!sibling && signer.masaUri().isEmpty()),
                "the voucher's signer, " + signer + ", is a device and not a MASA");
    }

    private void requireFresh(VoucherData data, Optional<Nonce> nonce) {
        Optional<Instant> expiry = data.get(Leaf.EXPIRES_ON).map(DateTime::instant);
        if (data.has(Leaf.NONCE)) {
            demand(data.get(Leaf.NONCE).equals(nonce), "the voucher's nonce does not match the nonce of this attempt");
        } else {
            demand(
                    profile.acceptsNonceless(),
                    "the voucher has no nonce, and this device is not configured to accept nonceless vouchers");
            demand(
                    expiry.isEmpty() || profile.clock().isPresent() || profile.ignoresExpiryWithoutClock(),
                    "the voucher has an expires-on and no nonce, and this device has no clock");
        }
        profile.now()
                .ifPresent(now -> expiry.ifPresent(end -> demand(!now.isAfter(end), "the voucher expired on " + end)));
    }

    /**
     * RFC 8366bis section 8: among several pins, use the type that the request used, or the smallest if the voucher is
     * nonceless.
     */
    private KeyReference pin(VoucherData data) {
        Class<?> used = switch (profile.naming()) {
            case CERTIFICATE -> KeyReference.Certificate.class;
            case PUBLIC_KEY -> KeyReference.Key.class;
            case PUBLIC_KEY_SHA256 -> KeyReference.KeyHash.class;
        };
        return data.pins().stream()
                .filter(pin -> data.has(Leaf.NONCE) && used.isInstance(pin))
                .findFirst()
                .or(() -> data.pins().stream().findFirst())
                .orElseThrow(() -> new VerificationException("the voucher pins no domain"));
    }

    static void demand(boolean condition, String otherwise) {
        if (!condition) {
            throw new VerificationException(otherwise);
        }
    }
}
