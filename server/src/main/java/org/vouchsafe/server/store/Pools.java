package org.vouchsafe.server.store;

import static java.util.Objects.requireNonNullElse;

import com.zaxxer.hikari.HikariConfig;
import java.time.Duration;

/** Opens connection pools that fail quickly while the database is unreachable. */
final class Pools {
    private Pools() {}

    static HikariConfig config(String url, int size) {
        HikariConfig config = new HikariConfig();
        config.setJdbcUrl(url);
        config.setPoolName("store");
        config.setMaximumPoolSize(size);
        config.setMinimumIdle(2);
        config.setConnectionTimeout(Duration.ofSeconds(3).toMillis());
        config.setValidationTimeout(Duration.ofSeconds(1).toMillis());
        // A transaction that waited for a lock must see what the previous holder wrote.
        config.setTransactionIsolation("TRANSACTION_READ_COMMITTED");
        return config;
    }

    /** Why a pool did not open. A URL may hold a password, and some drivers' messages hold the URL. */
    static String reason(Exception failure) {
        return String.valueOf(requireNonNullElse(failure.getCause(), failure).getMessage())
                .replaceAll("(?i)(password=)[^&\\s]*", "$1...");
    }
}
