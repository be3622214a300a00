package org.vouchsafe.masa.issuance;

import static java.util.stream.Collectors.joining;
import static org.vouchsafe.masa.issuance.Findings.demand;

import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.VerifiedPath;
import org.vouchsafe.masa.inventory.Product;
import org.vouchsafe.masa.inventory.StoredSizes;
import org.vouchsafe.server.revocation.Revocation;
import org.vouchsafe.voucher.DateTime;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.VoucherData;

/** Turns a {@link Claim} into a {@link Decision}: whether this domain gets a voucher, and what the voucher contains. */
final class Policy {
    private final Claim claim;
    private final Subject subject;
    private final Product product;
    private final Records records;
    private final Instant now;

    Policy(Claim claim, Records records, Instant now) {
        this.claim = claim;
        this.records = records;
        this.now = now;
        subject = claim.subject();
        product = subject.product();
    }

    /** Empty if any check failed. */
    Optional<Decision> decide(Revocation revocation, Findings findings) {
        findings.confirm(Check.NOT_BLOCKED, subject::requireNotBlocked);
        findings.confirm(Check.IDENTITY, () -> subject.requireNotWithheldFrom(claim.provenOwner()));
        Optional<Entitlement> entitlement = findings.establish(Check.OWNERSHIP, () -> Entitlement.of(claim, records));
        Optional<Format> format = findings.establish(Check.FORMAT, this::chooseFormat);
        if (!findings.allPassed()) {
            return Optional.empty();
        }
        // This is the only check that may use the network, so it is skipped for a request that has already failed.
        findings.confirm(Check.REVOCATION, () -> requireUnrevoked(revocation));
        if (!findings.allPassed()) {
            return Optional.empty();
        }
        return findings.establish(Check.TERMS, () -> setTerms(entitlement.orElseThrow(), format.orElseThrow()));
    }

    private Format chooseFormat() {
        for (Format format : claim.terms().formats()) {
            if (product.formats().contains(format)) {
                return format;
            }
        }
        throw new VoucherRefusedException(
                VoucherRefusedException.Kind.UNACCEPTABLE_FORMAT,
                Check.FORMAT,
                "this device's product allows only these voucher formats: "
                        + product.formats().stream().map(Format::mediaType).collect(joining(", ")));
    }

    /** A path that reaches no owner's trust anchor is not trusted, so the CRL and OCSP URLs in it are never fetched. */
    private void requireUnrevoked(Revocation revocation) {
        Optional<VerifiedPath> idevid = subject.knownIdevid();
        if (idevid.isPresent()) {
            revocation.requireGoodDevice(idevid.get());
        }
        Optional<String> owner = claim.provenOwner();
        if (owner.isPresent()) {
            revocation.requireGoodOwner(owner.get(), claim.domain());
            if (claim.terms().pinPath().isPresent()) {
                revocation.requireGoodOwner(owner.get(), claim.terms().pinPath().get());
            }
        }
    }

    private Decision setTerms(Entitlement right, Format format) {
        Pin pin = choosePin(format, right.pinnable());
        requireStorable(pin);
        IssuerLeaf issuer = IssuerLeaf.choose(claim, records);
        VoucherData voucher = VoucherData.voucher(subject.serial())
                .with(Leaf.CREATED_ON, DateTime.of(now))
                .with(Leaf.ASSERTION, right.assertion())
                .withPin(pin.reference())
                .withOptional(Leaf.IDEVID_ISSUER, issuer.value())
                .withOptional(Leaf.EST_DOMAIN, claim.terms().estDomain())
                .withOptional(Leaf.MANUFACTURER_PROPRIETARY, product.manufacturerProprietary())
                .withOptional(Leaf.ADDITIONAL_CONFIGURATION_URL, product.additionalConfigurationUrl());
        if (claim.nonce().isPresent()) {
            return new Decision(
                    claim,
                    right,
                    format,
                    pin,
                    issuer,
                    voucher.with(Leaf.NONCE, claim.nonce().get()));
        }
        return new Decision(claim, right, format, pin, issuer, withLifetime(voucher, pin));
    }

    /** The voucher and its record contain parts of these certificates, and must stay small enough to be read back. */
    private void requireStorable(Pin pin) {
        VerifiedPath path = claim.terms().pinPath().orElse(claim.domain());
        StoredSizes.requireCertificates(path.certificates().stream()
                .filter(each -> !path.isAnchored()
                        || !each.equals(path.top())
                        || pin.reference().matches(each))
                .toList());
        if (subject.identity().idevid().isPresent()) {
            StoredSizes.requireCertificates(
                    List.of(subject.identity().idevid().get().leaf()));
        }
    }

    /**
     * With an agent, the pin has to validate both the registrar whose certificate the agent gave the pledge and the one
     * that countersigns.
     */
    private Pin choosePin(Format format, List<Cert> pinnable) {
        if (claim.terms().pin().isPresent()) {
            return claim.terms().pin().get();
        }
        Product.PinPolicy policy = pinPolicy(format);
        if (claim.presence().isPresent() && claim.presence().get().lowestPin().isPresent()) {
            Cert lowest = claim.presence().get().lowestPin().get();
            demand(
                    pinnable.contains(lowest),
                    () -> "the CA that would have to be pinned is above the domain that claimed the device");
            if (policy != Product.PinPolicy.TOP_CA) {
                return Pin.of(lowest);
            }
        }
        return Pin.choose(policy, pinnable);
    }

    /**
     * cBRSKI section 8.2 calls for pinning the lowest CA. Other formats pin the registrar itself, which grants the
     * least trust.
     */
    private Product.PinPolicy pinPolicy(Format format) {
        if (claim.nonce().isEmpty()) {
            return product.nonceless().pin();
        }
        return product.pin().orElse(format == Format.COSE ? Product.PinPolicy.ISSUING_CA : Product.PinPolicy.REGISTRAR);
    }

    private VoucherData withLifetime(VoucherData voucher, Pin pin) {
        Product.Nonceless limits = product.nonceless();
        Duration usual = Collections.min(List.of(limits.lifetime(), limits.longestLifetime()));
        Instant expiry = claim.terms().expiresOn().orElse(pin.cap(now.plus(usual)));
        demand(
                !expiry.isAfter(pin.notAfter()),
                () -> "the voucher would expire after the pinned certificate, which expires on " + pin.notAfter());
        demand(expiry.isAfter(now), () -> "the voucher would have expired already, on " + expiry);
        Instant lastRenewal = claim.terms()
                .lastRenewal()
                .orElse(pin.cap(Collections.max(List.of(expiry, now.plus(limits.renewableFor())))));
        // A renewal verifies the pin against a trust anchor again, so a pin without one gets no last-renewal-date.
        return voucher.with(Leaf.EXPIRES_ON, DateTime.of(expiry))
                .withOptional(
                        Leaf.LAST_RENEWAL_DATE,
                        Optional.of(DateTime.of(lastRenewal))
                                .filter(date -> claim.domain().isAnchored()))
                .with(Leaf.DOMAIN_CERT_REVOCATION_CHECKS, claim.terms().revocationChecks());
    }
}
