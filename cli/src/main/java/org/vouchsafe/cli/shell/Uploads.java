package org.vouchsafe.cli.shell;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.Pem;
import org.vouchsafe.crypto.TextFiles;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.internal.Folders;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.http.HttpError;
import org.vouchsafe.sheets.Sheet;

/** Local files as the API takes them. */
public final class Uploads {
    private static final int MAX_BUNDLE_BYTES = 64 << 20;

    private Uploads() {}

    /** The certificates alone, so that a private key in the same file never leaves this machine. */
    public static List<String> pems(List<Path> files) {
        return KeyFiles.certificates(files).stream().map(Cert::pem).toList();
    }

    public static InputStream of(Collection<Cert> certificates) {
        return new ByteArrayInputStream(
                certificates.stream().map(Cert::pem).collect(joining()).getBytes(UTF_8));
    }

    /** Sends a sheet as it is; and a folder of certificates, or a file that may hold keys too, as its certificates. */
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
            List<Path> files = Folders.filesIn(file).stream()
                    .filter(each -> !each.toString().matches("(?i).*\\.(key|csr|txt|md)"))
                    .toList();
            if (files.isEmpty()) {
                throw new MalformedException("the folder " + file + " holds no certificate");
            }
            return of(KeyFiles.certificates(files));
        }
        // A pipe can be read only once.
        Bytes start = Files.isRegularFile(file) ? Sheet.start(file) : Bytes.EMPTY;
        if (!KeyFiles.recognizes(start)) {
            return Files.newInputStream(file);
        }
        return TextFiles.decode(start).contains("-----BEGIN ") ? withoutKeys(file) : of(KeyFiles.certificates(file));
    }

    private static InputStream withoutKeys(Path bundle) {
        String text = TextFiles.decode(LocalFiles.read(bundle, MAX_BUNDLE_BYTES));
        String kept = Pem.decode(text).stream()
                .filter(block -> !block.label().contains("KEY"))
                .map(block -> Pem.encode(block.label(), block.content()))
                .collect(joining());
        if (kept.isEmpty()) {
            throw new MalformedException(bundle + " holds no certificate");
        }
        return new ByteArrayInputStream(kept.getBytes(UTF_8));
    }
}
