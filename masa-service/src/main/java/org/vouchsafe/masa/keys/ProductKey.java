package org.vouchsafe.masa.keys;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.UnavailableException;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.server.node.CredentialFiles;
import org.vouchsafe.server.node.KeyRing;
import org.vouchsafe.server.node.KeyRules;

/**
 * The key that signs a product's vouchers, under the root that the database records. A node that lacks the key's files
 * signs nothing for the product, and loads them once they appear.
 */
public final class ProductKey implements Supplier<Credential> {
    private static final Logger LOG = LoggerFactory.getLogger(ProductKey.class);

    private final Path masaFolder;
    private final String product;
    private final List<Cert> recorded;
    private final Optional<Supplier<Credential>> configured;
    private volatile @Nullable CredentialFiles loaded;
    private String lastFault = "";

    ProductKey(Path masaFolder, String product, List<Cert> recorded, Optional<Supplier<Credential>> configured) {
        this.configured = configured;
        this.masaFolder = masaFolder;
        this.product = product;
        this.recorded = recorded;
    }

    /** What {@code masa key list} calls a product's key. */
    public static String nameFor(String product) {
        return "products." + product + ".signing";
    }

    @Override
    public Credential get() {
        return usable().orElseThrow(
                        () -> new UnavailableException("the MASA's signing key for this product is unavailable"));
    }

    public Cert root() {
        return recorded.get(recorded.size() - 1);
    }

    /** The chain in use, or on a node that lacks the key, the one that it was made with. */
    public List<Cert> chain() {
        return usable().map(Credential::chain).orElse(recorded);
    }

    /** Why this node cannot sign with it. */
    public Optional<String> fault() {
        return usable().isPresent() ? Optional.empty() : Optional.of(remedy());
    }

    /** A key from the settings file is already in the key ring, whatever its root. */
    Optional<KeyRing.Absent> absence() {
        return fault().filter(any -> configured.isEmpty())
                .map(fault -> new KeyRing.Absent(nameFor(product), recorded.get(0), fault));
    }

    /** Empty too if the key comes from the settings file. */
    Optional<CredentialFiles> files() {
        if (configured.isPresent()) {
            return Optional.empty();
        }
        CredentialFiles known = loaded;
        return known == null ? load() : Optional.of(known);
    }

    private Optional<Credential> usable() {
        if (configured.isEmpty()) {
            return files().map(CredentialFiles::get);
        }
        try {
            return Optional.of(KeyRules.under(root(), configured.get().get()));
        } catch (MalformedException e) {
            report(e);
            return Optional.empty();
        }
    }

    private synchronized Optional<CredentialFiles> load() {
        if (loaded == null) {
            try {
                loaded = CredentialFiles.voucherSignerIn(
                        ProductKeyFiles.of(masaFolder, product, root().key().fingerprint())
                                .signing(),
                        nameFor(product),
                        root());
            } catch (MalformedException e) {
                report(e);
            }
        }
        return Optional.ofNullable(loaded);
    }

    private synchronized void report(MalformedException cause) {
        String fault = String.valueOf(cause.getMessage());
        if (!fault.equals(lastFault)) {
            LOG.error("the product {} gets no vouchers: {}. The cause: {}", product, remedy(), fault);
        }
        lastFault = fault;
    }

    private String remedy() {
        if (configured.isPresent()) {
            return "masa.yaml gives it a signing key that is not under its root, " + root()
                    + ". Remove that section, or configure a key under that root";
        }
        return "this node cannot load "
                + ProductKeyFiles.nameOf(product, root().key().fingerprint())
                + "/signing.pem. Copy it from the node that created it, or from a backup";
    }
}
