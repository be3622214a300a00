package org.vouchsafe.masa.issuance;

import static org.vouchsafe.masa.issuance.Findings.demand;

import java.util.Optional;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.VerifiedPath;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.masa.inventory.Catalog;
import org.vouchsafe.masa.inventory.Product;
import org.vouchsafe.voucher.IdevidIssuer;

/**
 * What a voucher says in idevid-issuer (RFC 8366bis section 6.3). The value is never guessed: it is the IDevID's own, or that
 * of a CA which the inventory or the requester has named.
 *
 * @param known the device's value, whether or not the voucher has it
 * @param warning for whoever ordered the voucher, if the IDevID would have made a difference
 */
record IssuerLeaf(Optional<Bytes> known, boolean written, Optional<String> warning) {
    private static final String REMEDY = " Import the IDevID, and order again";

    Optional<Bytes> value() {
        return written ? known : Optional.empty();
    }

    static IssuerLeaf choose(Claim claim, Records records) {
        Subject subject = claim.subject();
        Catalog catalog = subject.snapshot().catalog();
        Product.IssuerPolicy policy = subject.product().idevidIssuer();
        boolean allowed = policy != Product.IssuerPolicy.NEVER;
        boolean required = allowed
                && (policy == Product.IssuerPolicy.ALWAYS
                        || subject.identity().hasTwinAmong(subject.snapshot().devices()));

        Optional<VerifiedPath> idevid = subject.knownIdevid();
        if (idevid.isPresent()) {
            Cert certificate = idevid.get().leaf();
            // Another intermediate under the same root may have issued a twin, and a nonceless voucher would fit that
            // too.
            boolean mayHaveTwin = catalog.hasSeveralCas()
                    || (claim.nonce().isEmpty() && !idevid.get().issuer().isSelfIssued());
            boolean useful =
                    (mayHaveTwin && certificate.authorityKeyIdentifier().isPresent())
                            || records.hasLoggedTwin(subject.id());
            return new IssuerLeaf(
                    Optional.of(IdevidIssuer.of(certificate).value()),
                    required || (allowed && useful),
                    Optional.empty());
        }

        Optional<Bytes> named = catalog.idevidIssuerOf(subject.id());
        if (named.isPresent()) {
            boolean written = required || (allowed && (catalog.hasSeveralCas() || records.hasLoggedTwin(subject.id())));
            return new IssuerLeaf(
                    named,
                    written,
                    warningIf(
                            written,
                            "without the IDevID the form of its authority key identifier is unknown, so idevid-issuer has the CA's key identifier alone, and the device may refuse that."));
        }

        // A record without an issuer stands for every CA of its own product, but for no other product's.
        int ownCas = subject.product().idevidCas().size();
        boolean tooWide = allowed && ownCas > 1 && catalog.idevidCas().size() > ownCas;
        demand(
                !required && !tooWide,
                () ->
                        "the voucher needs idevid-issuer, which the inventory lacks for this device: import its IDevID, or a sheet with an idevid-issuer column");
        return new IssuerLeaf(
                Optional.empty(),
                false,
                warningIf(
                        allowed && catalog.hasSeveralCas(),
                        "without the IDevID its issuer is unknown, so the voucher has no idevid-issuer, and fits any device of ours with this serial number."));
    }

    private static Optional<String> warningIf(boolean condition, String what) {
        return condition ? Optional.of(what + REMEDY) : Optional.empty();
    }
}
