package org.vouchsafe.pledge;

import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import javax.net.ssl.HttpsURLConnection;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Tls;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.sztp.BootImage;

/** The operating system that a simulated router runs. Installing another checks its hash and keeps only its name. */
final class InstalledImage {
    private static final long MAX_BYTES = 16L << 30;
    private static final int TIMEOUT_MILLIS = 60_000;

    private volatile String name;
    private volatile String version;
    private Optional<Bytes> hash = Optional.empty();

    InstalledImage(String name, String version) {
        this.name = name;
        this.version = version;
    }

    String name() {
        return name;
    }

    String version() {
        return version;
    }

    /** An image that has no version can be recognized only by its hash. */
    boolean is(BootImage wanted) {
        boolean named = wanted.osName().map(name::equals).orElse(true)
                && wanted.osVersion().map(version::equals).orElse(true);
        return named
                && (wanted.osVersion().isPresent()
                        || wanted.sha256().isEmpty()
                        || wanted.sha256().equals(hash));
    }

    /** Tries each URI in turn (RFC 8572 section 5.6). A file: URI is resolved only on the removable media. */
    void install(BootImage wanted, Firmware firmware, Optional<Path> media) {
        Bytes expected = wanted.sha256()
                .orElseThrow(() -> new BootstrapException(
                        "the boot image has no hash, and this device cannot verify vendor signatures"));
        List<String> faults = new ArrayList<>();
        for (URI uri : wanted.downloadUris()) {
            try (InputStream content = open(uri, firmware.profile().idevid(), media)) {
                if (hashOf(content).equals(expected)) {
                    name = wanted.osName().orElse(name);
                    version = wanted.osVersion().orElse(version);
                    hash = Optional.of(expected);
                    return;
                }
                faults.add(uri + " does not match the expected hash");
            } catch (IOException | IllegalArgumentException e) {
                faults.add(uri + " cannot be downloaded: " + e.getMessage());
            }
        }
        throw new BootstrapException(String.join("; ", faults));
    }

    /** The hash protects the image, so the server's certificate is not checked. */
    private static InputStream open(URI uri, Credential own, Optional<Path> media) throws IOException {
        if (uri.getScheme().equals("file") && media.isPresent() && uri.getPath() != null) {
            Path top = media.get().toRealPath();
            Path file = top.resolve(uri.getPath().replaceFirst("^/+(disk\\d:/+)?", ""))
                    .toRealPath();
            if (!file.startsWith(top) || !Files.isRegularFile(file)) {
                throw new IOException("it is not a file on the media");
            }
            return Files.newInputStream(file);
        } else if (!uri.getScheme().matches("https?")) {
            throw new IOException("this device downloads only by HTTP and HTTPS");
        }
        HttpURLConnection connection = (HttpURLConnection) uri.toURL().openConnection();
        if (connection instanceof HttpsURLConnection secure) {
            secure.setSSLSocketFactory(Tls.provisional(own).getSocketFactory());
            secure.setHostnameVerifier((host, session) -> true);
        }
        connection.setInstanceFollowRedirects(false);
        connection.setConnectTimeout(TIMEOUT_MILLIS);
        connection.setReadTimeout(TIMEOUT_MILLIS);
        if (connection.getResponseCode() != 200) {
            connection.disconnect();
            throw new IOException("the server answered " + connection.getResponseCode());
        }
        return connection.getInputStream();
    }

    private static Bytes hashOf(InputStream content) throws IOException {
        try {
            MessageDigest digest = MessageDigest.getInstance("SHA-256");
            byte[] part = new byte[1 << 16];
            long total = 0;
            for (int length = content.read(part); length >= 0; length = content.read(part)) {
                total += length;
                if (total > MAX_BYTES) {
                    throw new IOException("it is larger than " + (MAX_BYTES >> 30) + " GiB");
                }
                digest.update(part, 0, length);
            }
            return Bytes.of(digest.digest());
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }
}
