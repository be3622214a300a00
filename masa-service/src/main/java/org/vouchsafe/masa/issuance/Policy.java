package org.vouchsafe.masa.issuance;

import static java.util.stream.Collectors.joining;
import static org.vouchsafe.masa.issuance.Findings.demand;

import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.masa.audit.DeviceId;
import org.vouchsafe.masa.inventory.InventorySnapshot;
import org.vouchsafe.masa.inventory.Product;
import org.vouchsafe.masa.revocation.Revocation;
import org.vouchsafe.voucher.DateTime;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.VoucherData;

/** From a {@link Claim} to a {@link Decision}: whether this domain gets a voucher, and what it says. */
final class Policy {
    private final Claim claim;
    private final Subject subject;
    private final Product product;
    private final Instant now;

    Policy(Claim claim, Instant now) {
        this.claim = claim;
        this.now = now;
        subject = claim.subject();
        product = subject.product();
    }

    /**
     * Empty if any check failed.
     *
     * @param hasLoggedTwin whether the log has the device's serial number under another issuer
     */
    Optional<Decision> decide(Predicate<DeviceId> hasLoggedTwin, Revocation revocation, Findings findings) {
        findings.confirm(Check.NOT_BLOCKED, subject::requireNotBlocked);
        Optional<Entitlement> entitlement = findings.establish(Check.OWNERSHIP, () -> Entitlement.of(claim));
        Optional<Format> format = findings.establish(Check.FORMAT, this::format);
        // This is the one check that may call out, so a request that fails anyway does not get to cause that.
        if (findings.allPassed()) {
            findings.confirm(Check.REVOCATION, () -> {
                subject.knownIdevid().ifPresent(revocation::requireGoodDevice);
                revocation.requireGoodOwner(claim.domain());
            });
        }
        return findings.ifAllPassed(entitlement::orElseThrow)
                .flatMap(right -> findings.establish(Check.TERMS, () -> {
                    Pin pin = claim.terms().pin().orElseGet(() -> pin(format.orElseThrow(), right.pinnable()));
                    VoucherData voucher = VoucherData.voucher(subject.id().serial())
                            .with(Leaf.CREATED_ON, DateTime.of(now))
                            .with(Leaf.ASSERTION, right.assertion())
                            .withPin(pin.reference())
                            .withOptional(Leaf.IDEVID_ISSUER, idevidIssuer(hasLoggedTwin))
                            .withOptional(Leaf.EST_DOMAIN, claim.terms().estDomain())
                            .withOptional(Leaf.MANUFACTURER_PROPRIETARY, product.manufacturerProprietary())
                            .withOptional(Leaf.ADDITIONAL_CONFIGURATION_URL, product.additionalConfigurationUrl());
                    return new Decision(
                            claim,
                            right,
                            format.orElseThrow(),
                            pin,
                            claim.nonce()
                                    .map(nonce -> voucher.with(Leaf.NONCE, nonce))
                                    .orElseGet(() -> withLifetime(voucher, pin)));
                }));
    }

    private Format format() {
        return claim.terms().formats().stream()
                .filter(product.formats()::contains)
                .findFirst()
                .orElseThrow(() -> new VoucherRefusedException(
                        VoucherRefusedException.Kind.UNACCEPTABLE_FORMAT,
                        Check.FORMAT,
                        "this device takes only "
                                + product.formats().stream()
                                        .map(Format::mediaType)
                                        .collect(joining(", "))));
    }

    /** With an agent, the pin has to validate both the registrar that the pledge was told of and the one that countersigns. */
    private Pin pin(Format format, List<Cert> pinnable) {
        Product.PinPolicy policy = pinPolicy(format);
        Optional<Cert> lowest = claim.presence().flatMap(Claim.Presence::lowestPin);
        demand(
                lowest.map(pinnable::contains).orElse(true),
                () -> "the CA that would have to be pinned is above the domain that claimed the device");
        return lowest.filter(ca -> policy != Product.PinPolicy.TOP_CA)
                .map(Pin::of)
                .orElseGet(() -> Pin.choose(policy, pinnable));
    }

    /** cBRSKI section 8.2 wants the lowest CA. Elsewhere the registrar itself is pinned: that is the least trust. */
    private Product.PinPolicy pinPolicy(Format format) {
        return claim.nonce().isEmpty()
                ? product.nonceless().pin()
                : product.pin()
                        .orElse(format == Format.COSE ? Product.PinPolicy.ISSUING_CA : Product.PinPolicy.REGISTRAR);
    }

    private VoucherData withLifetime(VoucherData voucher, Pin pin) {
        Instant expiry = claim.terms()
                .expiresOn()
                .orElseGet(() -> pin.cap(now.plus(product.nonceless().lifetime())));
        demand(
                !expiry.isAfter(pin.notAfter()),
                () -> "the voucher would outlast the pinned certificate, which ends on " + pin.notAfter());
        demand(expiry.isAfter(now), () -> "the voucher would have expired already, on " + expiry);
        Instant lastRenewal = claim.terms()
                .lastRenewal()
                .orElseGet(() -> pin.cap(Collections.max(
                        List.of(expiry, now.plus(product.nonceless().renewableFor())))));
        return voucher.with(Leaf.EXPIRES_ON, DateTime.of(expiry))
                .with(Leaf.LAST_RENEWAL_DATE, DateTime.of(lastRenewal))
                .with(Leaf.DOMAIN_CERT_REVOCATION_CHECKS, claim.terms().revocationChecks());
    }

    /** RFC 8366 section 5.3: needed when the serial number alone could name another of our devices. */
    private Optional<Bytes> idevidIssuer(Predicate<DeviceId> hasLoggedTwin) {
        if (product.idevidIssuer() == Product.IssuerPolicy.NEVER) {
            return Optional.empty();
        }
        InventorySnapshot snapshot = subject.snapshot();
        boolean required = product.idevidIssuer() == Product.IssuerPolicy.ALWAYS
                || snapshot.devices().stream().anyMatch(each -> !each.id().overlaps(subject.id()));
        if (subject.idevidIssuer().isEmpty()) {
            // An entry without an issuer stands for every CA of its own product, but for no other product's.
            boolean otherProducts =
                    snapshot.catalog().idevidCas().size() > product.idevidCas().size();
            demand(
                    !required && !otherProducts,
                    () -> "the voucher needs idevid-issuer, which the inventory lacks for this device:"
                            + " import its IDevID, or a sheet with an idevid-issuer column");
            return Optional.empty();
        }
        return subject.idevidIssuer()
                .filter(value -> required
                        || snapshot.catalog().hasSeveralCas()
                        || (subject.id().hasIssuer() && hasLoggedTwin.test(subject.id())));
    }
}
