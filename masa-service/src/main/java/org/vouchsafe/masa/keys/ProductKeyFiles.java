package org.vouchsafe.masa.keys;

import java.nio.file.Path;
import java.time.Instant;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.internal.Values;

/**
 * The directory of a root and a signing key that were created for one product. It is named after the root, so a new
 * root never overwrites an earlier one. The keys are not used until the database records the root.
 */
public record ProductKeyFiles(Path folder) {
    /** The name of the root's key and certificate, beside {@link #signing}. */
    public static final String ROOT = "root.pem";

    private static final int ID_BYTES = 8;

    /** Where they are in a MASA's data directory, given the SHA-256 of the root's key. */
    public static ProductKeyFiles of(Path masaFolder, String product, Bytes root) {
        return new ProductKeyFiles(masaFolder.resolve(nameOf(product, root)));
    }

    /** Generates the keys, and returns the root's certificate. */
    public static Cert create(Path masaFolder, String product, KeyType type, Instant now) {
        Credential root = Roots.forVouchers(type, now);
        ProductKeyFiles files = of(masaFolder, product, root.certificate().key().fingerprint());
        LocalFiles.createPrivateFolder(files.folder);
        KeyFiles.write(root, files.folder.resolve(ROOT));
        KeyFiles.write(root.chain(), files.anchor());
        KeyFiles.write(Roots.signerUnder(root, type, now), files.signing());
        return root.certificate();
    }

    /** The signing key, with its chain. */
    public Path signing() {
        return folder.resolve("signing.pem");
    }

    /** The root's certificate alone. */
    public Path anchor() {
        return folder.resolve(Roots.VOUCHER_ANCHOR);
    }

    /** The path of {@link #anchor} within a MASA's data directory. */
    public static String anchorNameOf(String product, Cert root) {
        return nameOf(product, root.key().fingerprint()) + "/" + Roots.VOUCHER_ANCHOR;
    }

    /** In ASCII, which every file system and locale can hold. */
    static String nameOf(String product, Bytes root) {
        return "keys/products/" + Values.name(product).replaceAll("[^\\w.-]", "_") + "-"
                + root.slice(0, ID_BYTES).hex();
    }
}
