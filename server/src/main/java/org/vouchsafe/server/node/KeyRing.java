package org.vouchsafe.server.node;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.vouchsafe.server.json.JsonBuilder;

/** All of a server's keys, kept current and watched for expiry. */
public final class KeyRing {
    public static final Duration WARNING = Duration.ofDays(30);

    private static final Pattern OF_PRODUCT = Pattern.compile("products\\.(.+)\\.signing");
    private static final Logger LOG = LoggerFactory.getLogger(KeyRing.class);

    private final List<CredentialFiles> keys = new CopyOnWriteArrayList<>();

    /** Gives the key back. */
    public CredentialFiles add(CredentialFiles key) {
        keys.add(key);
        return key;
    }

    /** Stops watching a key that is no longer in use. */
    public void remove(CredentialFiles key) {
        keys.remove(key);
    }

    public List<CredentialFiles> all() {
        return List.copyOf(keys);
    }

    /** Those that end within {@link #WARNING}, or have ended. */
    public List<CredentialFiles> expiring(Instant now) {
        return keys.stream()
                .filter(key -> key.notAfter().isBefore(now.plus(WARNING)))
                .toList();
    }

    void refresh() {
        keys.forEach(CredentialFiles::refresh);
    }

    void warn(Instant now) {
        expiring(now)
                .forEach(key -> LOG.warn(
                        "the certificate of {} expires on {}. Replace it, or run `masa key rotate{}`",
                        key.setting(),
                        key.notAfter(),
                        productOption(key)));
    }

    private static String productOption(CredentialFiles key) {
        Matcher product = OF_PRODUCT.matcher(key.setting());
        return product.matches() ? " --product " + product.group(1) : "";
    }

    List<JsonBuilder> views(Instant now) {
        return keys.stream()
                .map(key -> new JsonBuilder()
                        .put("name", key.setting())
                        .put("type", key.get().key().algorithm().keyType().toString())
                        .put("subject", key.get().certificate().subject().toString())
                        .put(
                                "key-sha256",
                                key.get().key().publicKey().fingerprint().hex())
                        .put("not-after", key.notAfter())
                        .put("expires-soon", expiring(now).contains(key))
                        .put(
                                "file",
                                key.soleFile().map(file -> file.toAbsolutePath().toString()))
                        .put("fault", key.fault())
                        .put("pem", key.get().certificate().pem()))
                .toList();
    }
}
