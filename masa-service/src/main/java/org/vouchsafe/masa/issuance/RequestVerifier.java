package org.vouchsafe.masa.issuance;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.VerifiedPath;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.masa.audit.VoucherEntry;
import org.vouchsafe.masa.inventory.DeviceName;
import org.vouchsafe.masa.inventory.InventorySnapshot;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.Nonce;
import org.vouchsafe.voucher.Structure;

/**
 * Turns a registrar's request into a {@link Claim} (RFC 8995 section 5.5). Evidence that is present is never skipped.
 * Each step runs if the steps that it needs have passed, so that one response lists everything that is wrong.
 */
final class RequestVerifier {
    private final RegistrarRequest request;
    private final Records records;
    private final Instant now;
    private final Findings findings;

    RequestVerifier(RegistrarRequest request, Records records, Instant now, Findings findings) {
        this.request = request;
        this.records = records;
        this.now = now;
        this.findings = findings;
    }

    /** Empty if any check failed. */
    Optional<Claim> verify(List<Format> formats) {
        Optional<Cert> signer = request.signer(findings);
        Optional<Artifact> enclosed = openEnclosed();
        Optional<PledgeRequest> pledge = pledgeRequestIn(enclosed);
        Optional<Subject> subject = identifyDevice(pledge);
        Optional<VerifiedPath> domain = verifyRegistrarChain(signer, subject);
        Optional<Claim.Presence> presence = verifyPresence(pledge, domain);
        Optional<Nonce> nonce = verifyNonce(pledge);
        verifyFreshness(subject);
        if (!findings.allPassed()) {
            return Optional.empty();
        }

        Optional<Claim.Terms> terms = Optional.of(Claim.Terms.any(formats));
        if (enclosed.isPresent() && pledge.isEmpty()) {
            terms = findings.establish(
                    Check.RENEWAL,
                    () -> new Renewals(records, subject.orElseThrow(), now)
                            .requested(enclosed.get(), domain.orElseThrow(), nonce, formats));
        }
        if (terms.isEmpty()) {
            return Optional.empty();
        }
        VerifiedPath path = domain.orElseThrow();
        return Optional.of(new Claim(
                subject.orElseThrow(),
                path,
                request.signedPartOf(path),
                presence,
                nonce,
                terms.get(),
                requester(path.leaf()),
                Optional.empty()));
    }

    /** The pledge's request, or a voucher to renew. */
    private Optional<Artifact> openEnclosed() {
        Optional<Bytes> prior = request.data().get(Leaf.PRIOR_SIGNED_VOUCHER_REQUEST);
        if (prior.isEmpty()) {
            return Optional.empty();
        }
        try {
            return Optional.of(Artifact.readDespiteFaults(prior.get()));
        } catch (MalformedException e) {
            return findings.establish(Check.PLEDGE_REQUEST, () -> {
                throw e.within(Leaf.PRIOR_SIGNED_VOUCHER_REQUEST.name());
            });
        }
    }

    private Optional<PledgeRequest> pledgeRequestIn(Optional<Artifact> enclosed) {
        if (enclosed.isEmpty() || enclosed.get().data().structure() == Structure.VOUCHER) {
            return Optional.empty();
        }
        return Optional.of(new PledgeRequest(enclosed.get(), request));
    }

    private Optional<Subject> identifyDevice(Optional<PledgeRequest> pledge) {
        InventorySnapshot snapshot = records.snapshot(List.of(request.serial()));
        if (pledge.isEmpty()) {
            return findings.establish(Check.DEVICE, () -> deviceNamed(snapshot));
        }
        Optional<VerifiedPath> idevid = pledge.get().idevid(snapshot, now, findings);
        if (idevid.isEmpty()) {
            return Optional.empty();
        }
        return findings.establish(
                Check.DEVICE, () -> Subject.proven(request.serial(), idevid.get(), snapshot, records));
    }

    /**
     * A serial number that is in the inventory is never treated as unlisted: the listed device would accept that
     * voucher too.
     */
    private Subject deviceNamed(InventorySnapshot snapshot) {
        DeviceName name = new DeviceName(
                request.serial(), Optional.empty(), request.data().get(Leaf.IDEVID_ISSUER));
        if (snapshot.named(name.serial()).isEmpty()) {
            return Subject.unlisted(name, snapshot);
        }
        return Subject.listed(name, snapshot, any -> true);
    }

    private Optional<VerifiedPath> verifyRegistrarChain(Optional<Cert> signer, Optional<Subject> subject) {
        if (signer.isEmpty()) {
            return Optional.empty();
        }
        List<Cert> anchors = subject.isPresent() ? subject.get().claimantsAnchors() : List.of();
        return findings.establish(Check.REGISTRAR_CHAIN, () -> request.path(signer.get(), anchors));
    }

    private Optional<Claim.Presence> verifyPresence(Optional<PledgeRequest> pledge, Optional<VerifiedPath> domain) {
        if (pledge.isEmpty() || domain.isEmpty()) {
            return Optional.empty();
        }
        return pledge.get().presence(domain.get(), now, findings);
    }

    private Optional<Nonce> verifyNonce(Optional<PledgeRequest> pledge) {
        Optional<Nonce> claimed = request.data().get(Leaf.NONCE);
        if (claimed.isEmpty() || pledge.isEmpty()) {
            return claimed;
        }
        return findings.establish(Check.NONCE, () -> pledge.get().sameNonce(claimed.get()));
    }

    private void verifyFreshness(Optional<Subject> subject) {
        if (subject.isPresent()) {
            findings.confirm(
                    Check.FRESHNESS, () -> request.requireFresh(subject.get().product()));
        }
    }

    private static VoucherEntry.Requester requester(Cert registrar) {
        return new VoucherEntry.Requester(
                "registrar " + registrar, Optional.of(registrar.key().fingerprint()), Optional.empty());
    }
}
