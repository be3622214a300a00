package org.vouchsafe.server.node;

import java.nio.file.Files;
import java.util.Optional;
import java.util.function.Supplier;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.server.Home;
import org.vouchsafe.server.settings.Fields;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.server.store.Schema;

/** Which database a server uses. */
final class StoreSettings {
    private static final String REMEMBERED = "database.url";

    private final Home home;
    private final Optional<String> given;
    private final Optional<String> configured;
    private final Supplier<String> password;

    /** A URL from the command line takes precedence over the one in the settings. */
    StoreSettings(Home home, Fields settings, Optional<String> given) {
        this.home = home;
        this.given = given;
        configured = settings.secret("database");
        password = Secrets.read(settings, "database-password", "MASA_DB_PASSWORD");
    }

    /** Opens the database. It is closed together with the {@link Home}. */
    Database open(Schema schema) {
        Optional<String> remembered = Optional.of(home.file(REMEMBERED))
                .filter(Files::exists)
                .map(file -> LocalFiles.read(file, 4096).text().strip());
        String url =
                given.or(() -> configured).or(() -> remembered).orElseGet(() -> Database.embedded(home.file("store")));
        Database database = new Database(url, password.get(), schema);
        home.onClose(database::close);
        return database;
    }

    /**
     * Saves the --db URL, so that a later run without --db does not fall back to an empty database in which no device
     * has an owner.
     */
    void remember() {
        given.ifPresent(url -> LocalFiles.writeSecret(home.file(REMEMBERED), Bytes.utf8(url)));
    }
}
