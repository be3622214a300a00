package org.vouchsafe.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;

@DisplayName("A server's folder")
class HomeTest {
    @TempDir
    Path parent;

    @Test
    @DisplayName("one that is in use is refused, under any name, until it is given back")
    void inUse() throws IOException {
        Path folder = parent.resolve("home");
        try (Home home = Home.take(folder)) {
            Path alias = Files.createSymbolicLink(parent.resolve("alias"), home.folder());
            assertThatThrownBy(() -> Home.take(alias))
                    .isInstanceOf(StartupException.class)
                    .hasMessageContainingAll("is in use", "--dir");
        }
        try (Home again = Home.take(folder)) {
            assertThat(again.folder()).isEqualTo(folder);
        }
    }

    @Test
    @DisplayName("it and its keys are for the owner alone, and a key that is there is kept")
    void keys() throws IOException {
        Supplier<Credential> maker = () -> new CertBuilder(Name.of("Key"), Instant.now()).selfSigned(KeyType.P256);
        try (Home home = Home.take(parent.resolve("home"))) {
            Cert first = home.credential("keys/key.pem", maker).certificate();
            assertThat(home.credential("keys/key.pem", maker).certificate()).isEqualTo(first);
            assertThat(mode(home.folder())).isEqualTo("rwx------");
            assertThat(mode(home.file("keys"))).isEqualTo("rwx------");
            assertThat(mode(home.file("keys/key.pem"))).isEqualTo("rw-------");
        }
    }

    @Test
    @DisplayName("a start that fails ends what it had begun, newest first, and gives the folder back")
    void failedStart() {
        List<String> ended = new ArrayList<>();
        Home home = Home.take(parent);
        home.onClose(() -> ended.add("store"));
        home.onClose(() -> ended.add("listener"));
        assertThatThrownBy(() -> home.occupy(() -> {
                    throw new StartupException("no port");
                }))
                .hasMessage("no port");
        assertThat(ended).containsExactly("listener", "store");
        assertThat(Home.tryTake(parent)).hasValueSatisfying(Home::close);
    }

    private static String mode(Path file) throws IOException {
        return PosixFilePermissions.toString(Files.getPosixFilePermissions(file));
    }
}
