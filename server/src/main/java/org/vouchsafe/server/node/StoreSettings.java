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

/** Which store a server uses. */
final class StoreSettings {
    private static final String REMEMBERED = "database.url";

    private final Home home;
    private final Optional<String> given;
    private final Optional<String> configured;
    private final Supplier<String> password;

    /** The URL that is given, on the command line, goes before the one in the settings. */
    StoreSettings(Home home, Fields settings, Optional<String> given) {
        this.home = home;
        this.given = given;
        configured = settings.secret("database");
        password = Secrets.read(settings, "database-password", "MASA_DB_PASSWORD");
    }

    /** Opens it; it is closed with the folder. */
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

    /** A later run or command without --db must not fall back to an empty store, in which no device has an owner. */
    void remember() {
        given.ifPresent(url -> LocalFiles.writeSecret(home.file(REMEMBERED), Bytes.utf8(url)));
    }
}
