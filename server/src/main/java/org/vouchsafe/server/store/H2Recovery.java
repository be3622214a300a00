package org.vouchsafe.server.store;

import java.lang.reflect.InaccessibleObjectException;
import java.lang.reflect.Method;
import org.h2.mvstore.tx.Transaction;
import org.h2.mvstore.tx.TransactionStore;
import org.jspecify.annotations.Nullable;
import org.vouchsafe.server.StartupException;

/**
 * Completes commits that were interrupted by a kill or a full disk. The file contains such a transaction if another
 * thread wrote the file in the middle of that commit. H2 finds it when it opens the file, but
 * {@code Transaction.commit} does nothing for a transaction that is already marked as committed. Some of its rows then
 * stay invisible, and a write to one of them loops forever.
 */
final class H2Recovery {
    private final Method commit = method("commit");
    private final Method end = method("endTransaction");
    private volatile @Nullable TransactionStore recovered;

    /** To be called before any connection is used, since H2 also opens its file again while the server runs. */
    void finishCommits(TransactionStore transactions) {
        if (!transactions.equals(recovered)) {
            finishOnce(transactions);
        }
    }

    private synchronized void finishOnce(TransactionStore transactions) {
        if (transactions.equals(recovered)) {
            return;
        }
        try {
            for (Transaction open : transactions.getOpenTransactions()) {
                // Only the pool's own statements can be under way by now, and they change nothing.
                if (open.getStatus() == Transaction.STATUS_COMMITTED && open.hasChanges()) {
                    commit.invoke(transactions, open, true);
                    end.invoke(transactions, open, true);
                }
            }
        } catch (ReflectiveOperationException e) {
            throw new StoreException("an interrupted commit cannot be completed", e);
        }
        recovered = transactions;
    }

    /** H2 has no public way to do this, so a version without the methods is refused before anything is written. */
    private static Method method(String name) {
        try {
            Method method = TransactionStore.class.getDeclaredMethod(name, Transaction.class, boolean.class);
            method.setAccessible(true);
            return method;
        } catch (NoSuchMethodException | InaccessibleObjectException e) {
            throw new StartupException(
                    "this version of H2 cannot recover from a crash, because its method " + name
                            + " is missing or inaccessible. Use the H2 jar that came with this release",
                    e);
        }
    }
}
