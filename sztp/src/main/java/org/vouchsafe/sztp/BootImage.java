package org.vouchsafe.sztp;

import java.net.URI;
import java.net.URISyntaxException;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;

/** The operating system that a device has to run, and where to get it. */
public record BootImage(
        Optional<String> osName, Optional<String> osVersion, List<URI> downloadUris, Optional<Bytes> sha256) {
    private static final String SHA_256 = ConveyedInformation.MODULE + ":sha-256";

    public BootImage {
        downloadUris = List.copyOf(downloadUris);
        if (sha256.isPresent() && downloadUris.isEmpty()) {
            throw new MalformedException("a boot image with a hash also needs a download URI");
        }
    }

    public static URI uri(String text) {
        try {
            URI uri = new URI(text);
            if (uri.isAbsolute()) {
                return URI.create(uri.toASCIIString());
            }
        } catch (URISyntaxException e) {
            throw new MalformedException(SafeText.quoted(text) + " is not a URI: " + e.getReason(), e);
        }
        throw new MalformedException(SafeText.quoted(text) + " is not a URI: it has no scheme, such as https:");
    }

    /** In hexadecimal, with colons or without. */
    public static Bytes hash(String text) {
        String digits = text.replace(":", "");
        if (!digits.matches("\\p{XDigit}{64}")) {
            throw new MalformedException(SafeText.quoted(text) + " is not a SHA-256 hash of 64 hexadecimal digits");
        }
        return Bytes.fromHex(digits);
    }

    /** Some servers repeat the hash for each URI. */
    static BootImage read(NodeReader node) {
        Set<Bytes> hashes = Set.copyOf(node.list("image-verification", entry -> {
            String algorithm = entry.requiredText("hash-algorithm");
            if (!algorithm.equals(SHA_256) && !algorithm.equals("sha-256")) {
                throw new MalformedException("the hash-algorithm " + SafeText.quoted(algorithm) + " is not SHA-256");
            }
            return hash(entry.requiredText("hash-value"));
        }));
        if (hashes.size() > 1) {
            throw new MalformedException("the boot image has two different SHA-256 hashes");
        }
        return new BootImage(
                node.text("os-name"),
                node.text("os-version"),
                node.texts("download-uri").stream().map(BootImage::uri).toList(),
                hashes.stream().findFirst());
    }

    NodeWriter write() {
        return new NodeWriter()
                .put("os-name", osName)
                .put("os-version", osVersion)
                .put("download-uri", downloadUris)
                .put(
                        "image-verification",
                        sha256.stream()
                                .map(hash -> new NodeWriter()
                                        .put("hash-algorithm", SHA_256)
                                        .put(
                                                "hash-value",
                                                HexFormat.ofDelimiter(":").formatHex(hash.toArray())))
                                .toList());
    }
}
