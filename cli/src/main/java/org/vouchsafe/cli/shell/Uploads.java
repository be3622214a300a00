package org.vouchsafe.cli.shell;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.Pem;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.crypto.internal.Folders;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.http.HttpError;

/** Prepares local files for upload to the API. */
public final class Uploads {
    private static final int MAX_BUNDLE_BYTES = 64 << 20;
    private static final int START_BYTES = 16 * 1024;

    private Uploads() {}

    /** Only the certificates, so that a private key in the same file never leaves this machine. */
    public static List<String> pems(List<Path> files) {
        return KeyFiles.certificates(files).stream().map(Cert::pem).toList();
    }

    public static InputStream of(Collection<Cert> certificates) {
        return new ByteArrayInputStream(
                certificates.stream().map(Cert::pem).collect(joining()).getBytes(UTF_8));
    }

    /**
     * Uploads a CSV or Excel file unchanged. From a directory, or from a file that may also contain keys, only the
     * certificates are uploaded.
     */
    public static Item.Members post(ApiClient.Request request, Path file) {
        try (InputStream content = open(file)) {
            return request.send("POST", content);
        } catch (IOException e) {
            throw new MalformedException("cannot read " + file + ": " + LocalFiles.reason(e), e);
        } catch (HttpError e) {
            throw e.status() == 400 ? new MalformedException(file + ": " + e.reason(), e) : e;
        }
    }

    private static InputStream open(Path file) throws IOException {
        if (Files.isDirectory(file)) {
            return of(inFolder(file));
        }
        // A pipe can be read only once.
        InputStream rest = Files.newInputStream(file);
        byte[] start = rest.readNBytes(START_BYTES);
        InputStream content = new SequenceInputStream(new ByteArrayInputStream(start), rest);
        if (!KeyFiles.recognizes(Bytes.of(start))) {
            return content;
        }
        try (content) {
            return withoutKeys(file, Bytes.of(content.readNBytes(MAX_BUNDLE_BYTES + 1)));
        }
    }

    private static List<Cert> inFolder(Path folder) {
        List<Path> files = Folders.filesIn(folder).stream()
                .filter(Uploads::mayBeCertificate)
                .toList();
        if (files.isEmpty()) {
            throw new MalformedException("the directory " + folder + " contains no certificate");
        }
        return KeyFiles.certificates(files);
    }

    /** Some portals save a certificate as .txt. */
    private static boolean mayBeCertificate(Path file) {
        if (!file.toString().matches("(?i).*\\.txt")) {
            return !file.toString().matches("(?i).*\\.(key|csr|md)");
        }
        Bytes content = LocalFiles.read(file, MAX_BUNDLE_BYTES);
        return KeyFiles.recognizes(content) && blocks(file, content).stream().anyMatch(Uploads::hasCertificates);
    }

    /** A bundle may be too large to parse twice, so its blocks are only filtered by their PEM labels. */
    private static InputStream withoutKeys(Path file, Bytes content) {
        if (content.length() > MAX_BUNDLE_BYTES) {
            throw new MalformedException(
                    file + " is larger than " + (MAX_BUNDLE_BYTES >> 20) + " MiB. Import it in parts");
        }
        List<Pem.Block> blocks = blocks(file, content);
        if (blocks.stream().anyMatch(block -> block.label().matches("PKCS ?#?12|JKS"))) {
            return of(Files.isRegularFile(file) ? KeyFiles.certificates(file) : KeyFiles.certificates(content));
        }
        String kept = blocks.stream()
                .filter(Uploads::hasCertificates)
                .map(block -> Pem.encode(block.label(), block.content()))
                .collect(joining());
        if (kept.isEmpty()) {
            throw new MalformedException(file + " contains no certificate, only "
                    + SafeText.quoted(blocks.get(0).label()));
        }
        return new ByteArrayInputStream(kept.getBytes(UTF_8));
    }

    private static boolean hasCertificates(Pem.Block block) {
        return block.label().matches(".*CERTIFICATE|PKCS ?#?7.*|CMS");
    }

    private static List<Pem.Block> blocks(Path file, Bytes content) {
        try {
            return KeyFiles.blocks(content);
        } catch (MalformedException e) {
            throw e.within(file.toString());
        }
    }
}
