package org.vouchsafe.server.node;

import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.server.Home;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.access.Tokens;
import org.vouchsafe.server.store.Page;

/** The administrator's token that a new server writes into its directory. */
final class FirstToken {
    private static final String FILE = "admin-token";
    private static final Duration LIFETIME = Duration.ofDays(365);

    private FirstToken() {}

    /** Deleting the file after reading it is good practice, and must not cause a new token to be created. */
    static void createIfNone(Home home, Tokens tokens, Instant now) {
        if (home.has(FILE)
                || !tokens.list(Caller.local(), Tokens.Filter.ALL, Page.Request.first(1))
                        .items()
                        .isEmpty()) {
            return;
        }
        Caller first = new Caller("admin-" + Bytes.random(3).hex(), Role.ADMIN, Optional.empty());
        String secret = tokens.create(Caller.local(), first, now.plus(LIFETIME), (sql, owner) -> {});
        LocalFiles.writeSecret(home.file(FILE), Bytes.utf8(secret + "\n"));
    }
}
