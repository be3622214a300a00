package org.vouchsafe.cli.doctor;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.masa.Masa;
import org.vouchsafe.server.settings.Fields;
import org.vouchsafe.server.settings.Setting;
import org.vouchsafe.server.settings.YamlFile;

/** What the checks need to know about a MASA, running or stopped. A method that cannot find out throws, and never guesses. */
sealed interface Server permits RunningServer, StoppedServer {
    /**
     * A key in use.
     *
     * @param name as {@code masa key list} shows it
     * @param chain its certificate, then the known issuers
     * @param file the file with the private key; empty for an HSM
     * @param fault why it cannot be loaded or cannot sign
     */
    record Key(String name, List<Cert> chain, Optional<Path> file, Optional<String> fault) {
        static final String TLS = "tls";
        static final String SIGNING = "signing";

        Cert certificate() {
            return chain.get(0);
        }
    }

    /** A product's policy. The settings have the origins that {@code masa product show} gives. */
    record Policy(String name, List<Cert> idevidCas, List<Setting> settings) {
        String value(String key) {
            return settings.stream()
                    .filter(setting -> setting.key().equals(key))
                    .map(Setting::value)
                    .findFirst()
                    .orElse("");
        }

        boolean flag(String key) {
            return !value(key).isEmpty() && Values.flag(value(key));
        }
    }

    record OpenIncident(long id, String category, String detail, boolean critical) {}

    /** The data directory, as an absolute path. */
    Path dir();

    /** A setting that is given, by its dotted name; empty if it has its default. */
    Optional<String> setting(String key);

    Key tls();

    /** The MASA's key for vouchers, then those of products. */
    List<Key> signers();

    List<Policy> products();

    List<OpenIncident> openIncidents();

    /** Verifies the whole audit log, and gives what is wrong with it. */
    Optional<String> logFault();

    /** The settings file as it is on disk, which a running server may not have read yet. */
    default Fields settingsFile() {
        return YamlFile.read(dir().resolve(Masa.SETTINGS));
    }

    /** The file that the {@code certificate} setting of a key refers to. */
    default Optional<Path> certificateFile(String key) {
        boolean hasDefault = (key.equals(Key.TLS) || key.equals(Key.SIGNING)) && !isInHsm(key);
        return setting(key + ".certificate")
                .or(() -> hasDefault ? Optional.of("keys/" + key + ".pem") : Optional.empty())
                .map(dir()::resolve);
    }

    /** The file with the private key, according to the settings. */
    default Optional<Path> keyFile(String key) {
        return isInHsm(key)
                ? Optional.empty()
                : setting(key + ".key").map(dir()::resolve).or(() -> certificateFile(key));
    }

    default boolean isInHsm(String key) {
        return setting(key + ".pkcs11.library").isPresent();
    }
}
