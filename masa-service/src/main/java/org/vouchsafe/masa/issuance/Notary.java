package org.vouchsafe.masa.issuance;

import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.UnavailableException;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.masa.audit.Recorded;
import org.vouchsafe.masa.audit.VoucherEntry;
import org.vouchsafe.masa.audit.VoucherLog;
import org.vouchsafe.masa.inventory.FirstClaim;
import org.vouchsafe.masa.inventory.Inventory;
import org.vouchsafe.server.store.Sql;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Signer;

/** The only place where a voucher is signed. A signed voucher is returned only after the log has recorded it. */
final class Notary {
    private final Inventory inventory;
    private final VoucherLog log;

    Notary(Inventory inventory, VoucherLog log) {
        this.inventory = inventory;
        this.log = log;
    }

    /** Completes as empty if a transfer, a block or a rival claim came first. The request is then to be decided anew. */
    CompletableFuture<Optional<Recorded>> issue(Decision decision) {
        VoucherLog.Signed signed = sign(decision);
        return log.record(signed.entry(), signed.voucher(), (sql, revision) -> stillHolds(decision, sql, revision));
    }

    /** Like {@link #issue}, for vouchers that are recorded all or none and that have a further precondition. */
    CompletableFuture<Optional<List<Recorded>>> issueAll(List<Decision> decisions, VoucherLog.Precondition more) {
        return log.recordAll(
                decisions.stream().map(Notary::sign).toList(),
                (sql, revision) -> more.holds(sql, revision)
                        && decisions.stream().allMatch(decision -> stillHolds(decision, sql, revision)));
    }

    private static VoucherLog.Signed sign(Decision decision) {
        Subject subject = decision.claim().subject();
        VoucherEntry entry = decision.entry();
        Credential key = subject.product().signing().get();
        if (!key.certificate().isValidAt(entry.issuedAt())) {
            throw new UnavailableException("the MASA's signing certificate has expired or is not yet valid");
        }
        Bytes voucher;
        try {
            voucher =
                    Signer.masa(key, subject.product().pledgeKnowsSigner()).sign(decision.voucher(), decision.format());
        } catch (IllegalStateException e) {
            throw new UnavailableException("the MASA's signing key is unavailable", e);
        }
        if (voucher.length() > Artifact.MAX_BYTES) {
            throw new UnavailableException(
                    "the voucher would exceed the size limit of " + Artifact.MAX_BYTES / 1024 + " KiB");
        }
        return new VoucherLog.Signed(entry, voucher);
    }

    private boolean stillHolds(Decision decision, Sql sql, long revision) {
        Subject subject = decision.claim().subject();
        if (!inventory.confirms(subject.snapshot(), sql, revision)
                || !inventory.indexLabel(
                        sql, subject.identity(), subject.snapshot().catalog())) {
            return false;
        }
        decision.pinChain().ifPresent(chain -> chain.save(sql));
        Optional<FirstClaim> claim = decision.entitlement().newClaim();
        return claim.isEmpty() || claim.get().stake(sql);
    }
}
