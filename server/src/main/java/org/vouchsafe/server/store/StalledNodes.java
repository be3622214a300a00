package org.vouchsafe.server.store;

import java.time.Duration;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.SafeText;

/**
 * Disconnects another node that holds a lock and has stopped responding, for example because it is frozen or has lost
 * power. Its transactions are rolled back, so this is safe even if it was only slow.
 *
 * <p>PostgreSQL's own timeouts are not enough. None of them applies while a client is in the middle of a batch, an
 * import needs a long timeout, and the stalled node's waiting transactions would each take the lock in turn.
 */
final class StalledNodes {
    private static final Logger LOG = LoggerFactory.getLogger(StalledNodes.class);
    private static final long LOOK_EVERY_NANOS = Duration.ofSeconds(1).toNanos();

    /**
     * A backup has no transaction ID, so it is not disconnected. A commit that waits for a replica must keep waiting.
     */
    private static final String DISCONNECT = """
            WITH ours AS (
                SELECT * FROM pg_stat_activity
                WHERE datname = current_database() AND usename = session_user AND application_name LIKE 'vouchsafe %'),
            silent AS (
                SELECT application_name FROM ours
                WHERE wait_event_type = 'Client' AND state_change < now() - interval '8 seconds' AND application_name <> ?
                AND pid IN (SELECT unnest(pg_blocking_pids(pid)) FROM ours WHERE wait_event_type = 'Lock'))
            SELECT application_name, client_addr, pg_terminate_backend(pid) FROM ours
            WHERE application_name IN (SELECT * FROM silent)
            AND (wait_event_type = 'Lock' OR (wait_event_type = 'Client' AND backend_xid IS NOT NULL))
            ORDER BY wait_event_type DESC
            """;

    private final String ownName = "vouchsafe " + Bytes.random(6).hex();
    private long lastLook = System.nanoTime() - LOOK_EVERY_NANOS;

    /** The {@code application_name} of this node's connections. */
    String ownName() {
        return ownName;
    }

    synchronized boolean isLookDue() {
        long now = System.nanoTime();
        if (now - lastLook < LOOK_EVERY_NANOS) {
            return false;
        }
        lastLook = now;
        return true;
    }

    void disconnect(Sql sql) {
        sql
                .list(
                        DISCONNECT,
                        row -> row.text("application_name") + " at "
                                + row.optionalText("client_addr").orElse("a local socket"),
                        ownName)
                .stream()
                .distinct()
                .forEach(node -> LOG.warn(
                        "the node {} held a lock and did not respond, so its transactions were rolled back",
                        SafeText.of(node)));
    }
}
