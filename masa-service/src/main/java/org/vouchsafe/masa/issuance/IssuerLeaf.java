package org.vouchsafe.masa.issuance;

import static org.vouchsafe.masa.issuance.Findings.demand;

import java.util.Optional;
import org.vouchsafe.crypto.VerifiedPath;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.masa.inventory.Catalog;
import org.vouchsafe.masa.inventory.Product;
import org.vouchsafe.voucher.IdevidIssuer;

/**
 * The idevid-issuer field of a voucher (RFC 8366bis section 6.3). The value is never guessed. It comes from the IDevID,
 * or from a CA that the inventory or the requester specified.
 *
 * @param known the device's value, whether or not it is written into the voucher
 * @param warning for whoever ordered the voucher, if having the IDevID would have made a difference
 */
record IssuerLeaf(Optional<Bytes> known, boolean written, Optional<String> warning) {
    private static final String REMEDY = " Import the IDevID, and order again";

    Optional<Bytes> value() {
        return written ? known : Optional.empty();
    }

    static IssuerLeaf choose(Claim claim, Records records) {
        Subject subject = claim.subject();
        // A device with two IDevIDs has only one on file, and an order may specify the CA of the other.
        Optional<VerifiedPath> idevid = subject.knownIdevid()
                .filter(path -> !subject.id().hasIssuer()
                        || subject.snapshot().catalog().isAtOrAbove(subject.id().issuer(), path));
        Optional<Bytes> known = idevid.isPresent()
                ? Optional.of(IdevidIssuer.of(idevid.get().leaf()).value())
                : subject.snapshot().catalog().idevidIssuerOf(subject.id());
        Product.IssuerPolicy policy = subject.product().idevidIssuer();
        if (policy == Product.IssuerPolicy.NEVER) {
            return new IssuerLeaf(known, false, Optional.empty());
        }
        boolean required = policy == Product.IssuerPolicy.ALWAYS
                || subject.identity().hasTwinAmong(subject.snapshot().devices());
        if (known.isEmpty()) {
            return unknown(subject, required);
        }
        boolean written = required || guardsAgainstUnknownTwin(claim, idevid) || records.hasLoggedTwin(subject.id());
        return new IssuerLeaf(
                known,
                written,
                warningIf(
                        written && idevid.isEmpty(),
                        "the IDevID is not on file, so the form of its authority key identifier is unknown. The voucher's idevid-issuer has only the CA's key identifier, which the device may refuse."));
    }

    /**
     * Another trusted CA may have issued an IDevID with the same serial number (a twin). So may another intermediate
     * CA, which matters for a voucher without a nonce.
     */
    private static boolean guardsAgainstUnknownTwin(Claim claim, Optional<VerifiedPath> idevid) {
        boolean severalCas = claim.subject().snapshot().catalog().hasSeveralCas();
        if (idevid.isEmpty()) {
            return severalCas;
        }
        boolean byIntermediate = !idevid.get().issuer().isSelfIssued();
        return idevid.get().leaf().authorityKeyIdentifier().isPresent()
                && (severalCas || (claim.nonce().isEmpty() && byIntermediate));
    }

    private static IssuerLeaf unknown(Subject subject, boolean required) {
        Catalog catalog = subject.snapshot().catalog();
        // A record without an issuer matches every CA of its own product, but no CA of another product.
        int ownCas = subject.product().idevidCas().size();
        boolean tooWide = ownCas > 1 && catalog.idevidCas().size() > ownCas;
        demand(
                !required && !tooWide,
                () ->
                        "the voucher needs idevid-issuer, which the inventory lacks for this device: import its IDevID, or a CSV or Excel file with an idevid-issuer column");
        return new IssuerLeaf(
                Optional.empty(),
                false,
                warningIf(
                        catalog.hasSeveralCas(),
                        "the IDevID is not on file, so its issuer is unknown. The voucher has no idevid-issuer, and matches any of this manufacturer's devices with this serial number."));
    }

    private static Optional<String> warningIf(boolean condition, String what) {
        return condition ? Optional.of(what + REMEDY) : Optional.empty();
    }
}
