package org.vouchsafe.masa.issuance;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.masa.inventory.ProductSources;
import org.vouchsafe.server.revocation.Revocation;
import org.vouchsafe.server.settings.Fields;

/** Runs every check on a registrar's request, up to the decision. It has no key, and writes nothing. */
public final class Examiner {
    private final Records records;
    private final Revocation revocation;

    Examiner(Records records, Revocation revocation) {
        this.records = records;
        this.revocation = revocation;
    }

    /**
     * Checks requests as would a MASA that trusts these IDevID CAs and has default settings, no inventory, an empty log
     * and no network.
     */
    public Examiner(List<Cert> idevidCas) {
        Supplier<Credential> noKey = () -> {
            throw new IllegalStateException("an examiner signs nothing");
        };
        records = new Records.None(new ProductSources(Fields.of(Item.Members.NONE), noKey, idevidCas).withoutStore());
        revocation = Revocation.offline();
    }

    public Findings examine(Submission submission, Instant now) {
        Findings findings = new Findings();
        open(submission, now, findings).ifPresent(request -> decide(request, submission, now, findings));
        return findings;
    }

    static Optional<RegistrarRequest> open(Submission submission, Instant now, Findings findings) {
        try {
            return Optional.of(new RegistrarRequest(submission, now));
        } catch (MalformedException e) {
            return findings.establish(Check.REQUEST, () -> {
                throw e;
            });
        }
    }

    Optional<Decision> decide(RegistrarRequest request, Submission submission, Instant now, Findings findings) {
        Optional<Claim> claim = new RequestVerifier(request, records, now, findings).verify(submission.formats());
        return claim.isEmpty() ? Optional.empty() : decide(claim.get(), now, findings);
    }

    Records records() {
        return records;
    }

    /**
     * For a response other than a voucher, such as a redirect: checks that the device is not blocked, on hold or
     * revoked.
     */
    boolean isInGoodStanding(Subject subject, Findings findings) {
        findings.confirm(Check.NOT_BLOCKED, subject::requireNotBlocked);
        findings.confirm(
                Check.IDENTITY,
                () -> subject.requireNotWithheldFrom(subject.match().owner()));
        findings.confirm(Check.REVOCATION, () -> subject.knownIdevid().ifPresent(revocation::requireGoodDevice));
        return findings.allPassed();
    }

    Optional<Decision> decide(Claim claim, Instant now, Findings findings) {
        return new Policy(claim, records, now).decide(revocation, findings);
    }
}
