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

/**
 * The key that signs a product's vouchers under the root that the store names. A node that lacks its files signs
 * nothing for the product, and takes them up once they are there.
 */
public final class ProductKey implements Supplier<Credential> {
    private static final Logger LOG = LoggerFactory.getLogger(ProductKey.class);

    private final Path masaFolder;
    private final String product;
    private final List<Cert> recorded;
    private volatile @Nullable CredentialFiles loaded;
    private String lastFault = "";

    ProductKey(Path masaFolder, String product, List<Cert> recorded) {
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
        return files().orElseThrow(
                        () -> new UnavailableException("the MASA's signing key for this product is out of order"))
                .get();
    }

    public Cert root() {
        return recorded.get(recorded.size() - 1);
    }

    /** The chain in use, or on a node that lacks the key, the one that it was made with. */
    public List<Cert> chain() {
        return files().map(present -> present.get().chain()).orElse(recorded);
    }

    /** Why this node cannot sign with it. */
    public Optional<String> fault() {
        return files().isPresent() ? Optional.empty() : Optional.of(remedy());
    }

    Optional<CredentialFiles> files() {
        CredentialFiles known = loaded;
        return known == null ? load() : Optional.of(known);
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
                String fault = String.valueOf(e.getMessage());
                if (!fault.equals(lastFault)) {
                    LOG.error("the product {} gets no vouchers: {}. The cause: {}", product, remedy(), fault);
                }
                lastFault = fault;
            }
        }
        return Optional.ofNullable(loaded);
    }

    private String remedy() {
        return "this node cannot load "
                + ProductKeyFiles.nameOf(product, root().key().fingerprint())
                + "/signing.pem. Copy it from the node that made it, or from a backup";
    }
}
