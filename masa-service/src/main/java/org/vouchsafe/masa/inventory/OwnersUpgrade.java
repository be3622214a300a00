package org.vouchsafe.masa.inventory;

import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.masa.audit.AdminEvent;
import org.vouchsafe.masa.audit.UpgradeStep;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.access.Tokens;
import org.vouchsafe.server.store.Sql;

/**
 * Brings the owners and tokens of a database of format version 1 into the log, so that later changes have something to
 * follow.
 */
final class OwnersUpgrade {
    private static final Logger LOG = LoggerFactory.getLogger(OwnersUpgrade.class);

    private OwnersUpgrade() {}

    /** Gives false if another node was first. */
    static boolean apply(Change change) {
        if (!UpgradeStep.RECORD_OWNERS.isPending(change.sql)) {
            return false;
        }
        for (String name : change.sql.list("SELECT name FROM owner ORDER BY name", row -> row.text("name"))) {
            Owner owner = withoutRemovedAnchor(
                    change.sql, Owner.find(change.sql, name).orElseThrow());
            change.log(AdminEvent.Action.OWNER_ADDED, name, Owners.describe(owner, OwnerAliases.NONE));
        }
        Tokens.unrevoked(change.sql).stream()
                .filter(token -> change.sql.number(
                                "SELECT COUNT(*) FROM admin_event WHERE subject = ? AND action = ?",
                                token.holder().name(),
                                AdminEvent.Action.TOKEN_CREATED)
                        == 0)
                .forEach(token -> AdminEvent.appendToken(
                        change.sql, change.now(), Caller.local().name(), token));
        UpgradeStep.RECORD_OWNERS.markDone(change.sql);
        return true;
    }

    /**
     * In that format, an est-anchor stayed set after it was removed as a trust anchor. Only a voucher can show that it
     * ever was one.
     */
    private static Owner withoutRemovedAnchor(Sql sql, Owner owner) {
        Optional<Cert> pinned = owner.cloud().estAnchor();
        if (pinned.isEmpty()
                || owner.anchors().stream().anyMatch(anchor -> AnchorRules.isAtOrBelow(pinned.get(), anchor))) {
            return owner;
        }
        if (sql.number(
                        "SELECT 1 FROM voucher WHERE owner = ? AND top_key = ? AND requester <> 'cloud registrar' LIMIT 1",
                        owner.name(),
                        pinned.get().key().fingerprint())
                == 0) {
            LOG.error(
                    "the est-anchor of {} does not chain to any of that owner's trust anchors. If it belonged to a trust anchor that was removed, run `masa owner update {} --est-url none`",
                    owner.name(),
                    owner.name());
            return owner;
        }
        LOG.error(
                "the est-anchor of {} is a trust anchor that was removed, so the est-anchor and est-url were removed too",
                owner.name());
        Owner repaired = new Owner(owner.name(), owner.anchors(), owner.createdAt(), Owner.Cloud.NONE);
        repaired.save(sql);
        return repaired;
    }
}
