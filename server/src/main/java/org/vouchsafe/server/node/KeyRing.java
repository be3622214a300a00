package org.vouchsafe.server.node;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.server.json.JsonBuilder;

/** All of a server's keys, kept current and watched for expiry. */
public final class KeyRing {
    public static final Duration WARNING = Duration.ofDays(30);

    private static final Pattern OF_PRODUCT = Pattern.compile("products\\.(.+)\\.signing");
    private static final Logger LOG = LoggerFactory.getLogger(KeyRing.class);

    private final List<CredentialFiles> keys = new CopyOnWriteArrayList<>();

    private volatile List<Absent> absent = List.of();

    /** A key that should be in use, but that this node has never been able to load. */
    public record Absent(String name, Cert certificate, String fault) {}

    /** Sets the keys to report as not loaded, replacing those from the previous call. */
    public void lack(List<Absent> all) {
        absent = List.copyOf(all);
    }

    List<Absent> absent() {
        return absent;
    }

    /** Adds the key, and returns it. */
    public CredentialFiles add(CredentialFiles key) {
        keys.add(key);
        return key;
    }

    /** Stops watching a key that is no longer in use. */
    public void remove(CredentialFiles key) {
        keys.remove(key);
    }

    Optional<CredentialFiles> named(String name) {
        return keys.stream().filter(key -> key.setting().equals(name)).findFirst();
    }

    public List<CredentialFiles> all() {
        return List.copyOf(keys);
    }

    /** The keys that expire within {@link #WARNING}, or have already expired. */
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
        return Stream.concat(
                        keys.stream()
                                .map(key -> view(key.setting(), key.get().certificate(), key.notAfter(), now)
                                        .put(
                                                "file",
                                                key.soleFile()
                                                        .map(file -> file.toAbsolutePath()
                                                                .toString()))
                                        .put("fault", key.fault())),
                        absent.stream()
                                .map(key -> view(
                                                key.name(),
                                                key.certificate(),
                                                key.certificate().notAfter(),
                                                now)
                                        .put("file", Optional.empty())
                                        .put("fault", key.fault())))
                .toList();
    }

    private static JsonBuilder view(String name, Cert certificate, Instant notAfter, Instant now) {
        return new JsonBuilder()
                .put("name", name)
                .put("type", certificate.key().type().map(KeyType::toString))
                .put("subject", certificate.subject().toString())
                .put("key-sha256", certificate.key().fingerprint().hex())
                .put("not-after", notAfter)
                .put("expires-soon", notAfter.isBefore(now.plus(WARNING)))
                .put("pem", certificate.pem());
    }
}
