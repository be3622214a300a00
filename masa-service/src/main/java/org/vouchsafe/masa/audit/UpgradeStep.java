package org.vouchsafe.masa.audit;

import org.vouchsafe.server.store.Database;
import org.vouchsafe.server.store.Sql;

/** The steps that a migration leaves to the server. Each can be repeated, by another node or after a crash. */
public enum UpgradeStep {
    INDEX_SERIALS,
    RECORD_OWNERS,
    RECORD_PRODUCTS,
    UNSIGN_TEMPLATES;

    public void ifPending(Database database, Runnable step) {
        if (database.read(this::isPending)) {
            step.run();
            database.change(this::markDone);
        }
    }

    public boolean isPending(Sql sql) {
        return sql.number("SELECT COUNT(*) FROM pending_upgrade WHERE step = ?", this) > 0;
    }

    public void markDone(Sql sql) {
        sql.update("DELETE FROM pending_upgrade WHERE step = ?", this);
    }
}
