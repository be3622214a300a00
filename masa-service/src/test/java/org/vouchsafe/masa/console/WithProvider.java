package org.vouchsafe.masa.console;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.internal.Folders;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.server.json.JsonBuilder;

/** A MASA with two listeners, to which people sign in through a mock provider. */
abstract class WithProvider extends WithConsole {
    static final String SECRET = "a secret of more than thirty-two octets";
    static final String MAPPING = "roles: {admin: [masa-admins], auditor: [audit]}, owner-claim: customer";

    final MockProvider provider = new MockProvider();
    private final Path secret = Folders.scratch().resolve("oidc.secret");

    @Override
    protected String settings() {
        LocalFiles.writeUnsynced(secret, Bytes.utf8(SECRET + "\n"));
        return settings("client-id: masa, client-secret-file: '" + secret + "', " + MAPPING);
    }

    String settings(String oidc) {
        return super.settings() + """

                admin-listen: {port: 0}
                admin-url: https://staff.masa.invalid
                public-url: https://masa.invalid
                oidc: {issuer: '%s', %s}
                """.formatted(provider.url(), oidc);
    }

    @AfterEach
    void mendTheProviderAndLetItsMetadataExpire() {
        provider.reset();
        clock.advance(Duration.ofMinutes(5));
    }

    @AfterAll
    void stopTheProvider() {
        provider.close();
        Folders.delete(secret.getParent());
    }

    static JsonBuilder admin() {
        return json("groups", List.of("everyone", "masa-admins"));
    }

    WebClient.Reply signIn(Surfer surfer, JsonBuilder claims) {
        return surfer.get(provider.authorize(locationOf(surfer.get("sso")), claims));
    }

    Surfer signedIn(JsonBuilder claims) {
        Surfer surfer = stranger();
        assertPage(signIn(surfer, claims), 200);
        return surfer;
    }
}
