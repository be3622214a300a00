package org.vouchsafe.registrar.sztp;

import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Crl;
import org.vouchsafe.crypto.PathBuilder;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.registrar.ca.Trust;
import org.vouchsafe.registrar.manufacturer.Identity;
import org.vouchsafe.registrar.pledges.LoadedVouchers;
import org.vouchsafe.registrar.status.Crls;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.IdevidIssuer;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.VoucherData;

/** Finds a voucher that a device would accept with our owner certificate (RFC 8572 section 5.4), or says why there is none. */
public final class OwnershipVouchers {
    private final LoadedVouchers loaded;
    private final Supplier<Credential> owner;
    private final Supplier<Credential> registrar;
    private final Trust trust;
    private final Optional<Crls> crls;
    private final InstantSource clock;

    /** There are CRLs only if the registrar holds the CA's key. */
    public OwnershipVouchers(
            LoadedVouchers loaded,
            Supplier<Credential> owner,
            Supplier<Credential> registrar,
            Trust trust,
            Optional<Crls> crls,
            InstantSource clock) {
        this.loaded = loaded;
        this.owner = owner;
        this.registrar = registrar;
        this.trust = trust;
        this.crls = crls;
        this.clock = clock;
    }

    /**
     * A device, as far as it is known.
     *
     * @param names its serial number and the label extracted from it
     */
    record Device(String manufacturer, List<String> names, Optional<Cert> idevid) {
        static Device of(Identity identity) {
            return new Device(identity.manufacturer().name(), identity.names(), Optional.of(identity.idevid()));
        }
    }

    /**
     * Returns the usable loaded voucher that expires last. If none is usable, throws a {@link VerificationException}
     * that says what is wrong with the best candidate.
     */
    Ownership loadedFor(Device device) {
        Optional<VerificationException> first = Optional.empty();
        for (LoadedVouchers.Loaded each : loaded.all(device.names, device.manufacturer)) {
            try {
                return check(each.voucher(), device, Optional.empty());
            } catch (VerificationException unfit) {
                first = first.or(
                        () -> Optional.of(new VerificationException("the loaded voucher " + unfit.getMessage())));
            }
        }
        throw first.orElseGet(() -> new VerificationException("no voucher is loaded for the device"));
    }

    /** Throws a {@link VerificationException} whose message follows "the voucher". */
    Ownership check(Artifact voucher, Device device, Optional<Bytes> nonce) {
        VoucherData data = voucher.data();
        Instant now = clock.instant();
        require(voucher.format() == Format.CMS, "is " + voucher.format().name() + ", but SZTP supports only CMS");
        require(
                data.get(Leaf.NONCE)
                        .map(given -> nonce.equals(Optional.of(given.octets())))
                        .orElse(true),
                "has a different nonce");
        data.get(Leaf.EXPIRES_ON).ifPresent(end -> require(!now.isAfter(end.instant()), "expired on " + end.instant()));
        data.get(Leaf.IDEVID_ISSUER)
                .ifPresent(issuer -> require(
                        device.idevid
                                .map(idevid -> IdevidIssuer.of(idevid).isNamedBy(issuer))
                                .orElse(true),
                        "has an idevid-issuer that identifies a different IDevID CA"));
        Cert pin = data.get(Leaf.PINNED_DOMAIN_CERT)
                .orElseThrow(() -> new VerificationException("pins a public key, but SZTP needs a pinned certificate"));
        // In a voucher with a nonce, a MASA may pin the certificate that signed the request. Only that certificate can
        // then sign the data.
        Credential asker = registrar.get();
        Credential signer = data.has(Leaf.NONCE) && pin.equals(asker.certificate()) ? asker : owner.get();
        List<Cert> path = pathTo(pin, signer, now);
        boolean checksRevocation = data.get(Leaf.DOMAIN_CERT_REVOCATION_CHECKS).orElse(false);
        return new Ownership(voucher, signer, path, checksRevocation ? crlsOf(path) : List.of());
    }

    /** During a rollover, the path to the pinned certificate may go through a cross certificate. */
    private List<Cert> pathTo(Cert pin, Credential signer, Instant now) {
        try {
            List<Cert> known = Stream.concat(signer.chain().stream(), trust.certificates().stream())
                    .distinct()
                    .limit(PathBuilder.MAX_CARRIED)
                    .toList();
            return PathBuilder.at(now, List.of(pin))
                    .toAnchor(signer.certificate(), known)
                    .certificates();
        } catch (VerificationException e) {
            throw new VerificationException("pins " + pin
                    + ", which is neither the owner certificate nor a valid CA above it (" + e.getMessage() + ")");
        }
    }

    private List<Bytes> crlsOf(List<Cert> path) {
        return crls.stream()
                .flatMap(all -> all.all().stream())
                .filter(crl -> path.stream().anyMatch(Crl.read(crl)::isSignedBy))
                .toList();
    }

    private static void require(boolean holds, String fault) {
        if (!holds) {
            throw new VerificationException(fault);
        }
    }
}
