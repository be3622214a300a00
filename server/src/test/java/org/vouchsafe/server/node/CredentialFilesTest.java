package org.vouchsafe.server.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.UnavailableException;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.server.settings.Fields;
import org.vouchsafe.server.settings.YamlFile;
import org.vouchsafe.testing.Outside;
import org.vouchsafe.testing.ProgramRun;

@DisplayName("Keys in files")
class CredentialFilesTest {
    private final Credential key = expiringIn(31);

    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "pkcs12 -export -in cert.pem -inkey plain.pem|certificate: locked",
                "pkcs8 -topk8 -in plain.pem|certificate: cert.pem, key: locked"
            })
    @DisplayName("PKCS#12 and encrypted PEM open with the password in a file, and with no other")
    void encrypted(String command, String settings) throws IOException {
        KeyFiles.write(key, folder.resolve("cert.pem"), folder.resolve("plain.pem"));
        ProgramRun.of(
                        folder,
                        Stream.concat(
                                        Stream.of(Outside.program("openssl")),
                                        Stream.of((command + " -passout pass:sesame -out locked").split(" ")))
                                .toArray(String[]::new))
                .succeeded();
        Files.writeString(folder.resolve("secret"), "sesame\r\n");
        assertThat(read(settings + ", password-file: secret").get().certificate())
                .isEqualTo(key.certificate());
        Files.writeString(folder.resolve("secret"), "barley");
        assertThatThrownBy(() -> read(settings + ", password-file: secret"))
                .isInstanceOf(MalformedException.class)
                .hasMessageNotContaining("barley");
        assertThatThrownBy(() -> read(settings + ", password-env: NO_SUCH_VARIABLE"))
                .hasMessageContaining("is not set");
    }

    @Test
    @DisplayName("a changed file is taken up; one that cannot be loaded leaves the old key in use")
    void reload() throws IOException {
        CredentialFiles files = saved(key);
        Files.writeString(folder.resolve("key.pem"), "half written");
        files.refresh();
        assertThat(files.get().certificate()).isEqualTo(key.certificate());
        assertThat(files.fault()).isPresent();
        Credential next = expiringIn(90);
        KeyFiles.write(next, folder.resolve("key.pem"));
        files.refresh();
        assertThat(files.get().certificate()).isEqualTo(next.certificate());
        assertThat(files.fault()).isEmpty();
    }

    @Test
    @DisplayName("a fault that is mended outside the key's file is got over")
    void retry() throws IOException {
        KeyFiles.write(key, folder.resolve("key.pem"));
        Files.writeString(folder.resolve("secret"), "");
        CredentialFiles files = read("password-file: secret");
        Files.delete(folder.resolve("secret"));
        KeyFiles.write(expiringIn(90), folder.resolve("key.pem"));
        files.refresh();
        assertThat(files.fault()).isPresent();
        Files.writeString(folder.resolve("secret"), "");
        IntStream.range(0, 10).forEach(second -> files.refresh());
        assertThat(files.get().certificate()).isNotEqualTo(key.certificate());
    }

    @Test
    @DisplayName("expiry is warned of 30 days ahead, that of a CA above the key too")
    void expiry() throws IOException {
        KeyRing ring = new KeyRing();
        CredentialFiles files =
                ring.add(saved(new CertBuilder(Name.of("Below"), Instant.now()).issuedBy(key, KeyType.P256)));
        assertThat(ring.expiring(Instant.now())).isEmpty();
        assertThat(ring.expiring(Instant.now().plus(Duration.ofHours(25)))).containsExactly(files);
    }

    @Test
    @DisplayName("a PIN that a token has refused is not tried again, though a token that was away is")
    void refusedPin() {
        List<String> tried = new ArrayList<>();
        Iterator<String> pins = List.of("1111", "1111", "1111", "2222").iterator();
        Iterator<String> faults = List.of("CKR_DEVICE_ERROR", "CKR_PIN_INCORRECT", "CKR_PIN_INCORRECT")
                .iterator();
        TokenLogin login = new TokenLogin(pins::next, pin -> {
            tried.add(pin);
            throw new MalformedException(faults.next());
        });
        IntStream.range(0, 4).forEach(i -> assertThatThrownBy(login::get).isInstanceOf(MalformedException.class));
        assertThat(tried).containsExactly("1111", "1111", "2222");
    }

    @Test
    @DisplayName("a token is chosen by its slot or by its label, not by both")
    void slotAndToken() {
        assertThatThrownBy(() -> read("pkcs11: {library: module.so, label: key, slot: 1, token: masa}"))
                .hasMessageContaining("signing.pkcs11.token: cannot be used together with slot");
    }

    @ParameterizedTest
    @CsvSource({"true, true", "false, false"})
    @DisplayName("a token that stays away calls for a restart, but not one that refuses the PIN")
    void restart(boolean away, boolean expected) {
        TokenWatch watch = new TokenWatch(Optional.of(Duration.ofMinutes(5)));
        Iterator<Credential> first = List.of(key).iterator();
        Path issuers = folder.resolve("issuers.pem");
        CredentialFiles files =
                new CredentialFiles(Fields.of(Item.Members.NONE), List.of(issuers), Optional.of(watch), () -> {
                    if (first.hasNext()) {
                        return first.next();
                    }
                    throw away
                            ? new UnavailableException("CKR_DEVICE_ERROR")
                            : new MalformedException("CKR_PIN_INCORRECT");
                });
        watch.asking();
        KeyFiles.write(key.chain(), issuers);
        files.refresh();
        assertThat(files.fault()).isPresent();
        assertThat(files.needsRestart(Instant.EPOCH)).isFalse();
        assertThat(files.needsRestart(Instant.EPOCH.plusSeconds(300))).isEqualTo(expected);
    }

    private CredentialFiles saved(Credential credential) throws IOException {
        KeyFiles.write(credential, folder.resolve("key.pem"));
        return read("certificate: key.pem");
    }

    private CredentialFiles read(String settings) throws IOException {
        Path file = Files.writeString(folder.resolve("settings.yaml"), "signing: {" + settings + "}");
        return CredentialFiles.read(YamlFile.read(file).section("signing"), "key.pem");
    }

    private static Credential expiringIn(int days) {
        return new CertBuilder(Name.of("Key"), Instant.now())
                .ca()
                .until(Instant.now().plus(Duration.ofDays(days)))
                .selfSigned(KeyType.P256);
    }
}
