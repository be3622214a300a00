package org.vouchsafe.masa.issuance;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.masa.audit.DeviceId;
import org.vouchsafe.masa.audit.Recorded;
import org.vouchsafe.masa.audit.VoucherLog;
import org.vouchsafe.masa.inventory.Catalog;
import org.vouchsafe.masa.inventory.Inventory;
import org.vouchsafe.masa.inventory.InventorySnapshot;
import org.vouchsafe.masa.inventory.ProductSources;
import org.vouchsafe.masa.revocation.Revocation;
import org.vouchsafe.server.settings.Fields;

/** Runs every check on a registrar's request, up to the decision. It has no key, and writes nothing. */
public final class Examiner {
    private final Function<String, InventorySnapshot> snapshot;
    private final Function<String, List<Recorded>> noncelessOf;
    private final Predicate<DeviceId> hasLoggedTwin;

    private final Revocation revocation;

    Examiner(Inventory inventory, VoucherLog log, Revocation revocation) {
        this.revocation = revocation;
        snapshot = inventory::snapshot;
        noncelessOf = log::noncelessOf;
        hasLoggedTwin = log::knowsTwinOf;
    }

    /** As a MASA would judge that trusts these IDevID CAs, with default settings, no inventory, an empty log and no network. */
    public Examiner(List<Cert> idevidCas) {
        Supplier<Credential> noKey = () -> {
            throw new IllegalStateException("an examiner signs nothing");
        };
        Catalog catalog = new ProductSources(Fields.of(Item.Members.NONE), noKey, idevidCas).withoutStore();
        snapshot = serial -> InventorySnapshot.none(serial, catalog);
        noncelessOf = serial -> List.of();
        hasLoggedTwin = device -> false;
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
        return new RequestVerifier(request, snapshot.apply(request.serial()), now, findings)
                .verify(submission.formats(), new Renewals(noncelessOf, now))
                .flatMap(claim -> decide(claim, now, findings));
    }

    /** For an answer that is no voucher: whether the device is neither blocked nor revoked. */
    boolean isInGoodStanding(Subject subject, Findings findings) {
        findings.confirm(Check.NOT_BLOCKED, subject::requireNotBlocked);
        findings.confirm(Check.REVOCATION, () -> subject.knownIdevid().ifPresent(revocation::requireGoodDevice));
        return findings.allPassed();
    }

    Optional<Decision> decide(Claim claim, Instant now, Findings findings) {
        return new Policy(claim, now).decide(hasLoggedTwin, revocation, findings);
    }
}
