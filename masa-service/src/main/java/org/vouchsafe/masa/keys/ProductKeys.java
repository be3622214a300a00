package org.vouchsafe.masa.keys;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.server.node.CredentialFiles;
import org.vouchsafe.server.node.KeyRing;

/** The keys that {@code masa key create} has made for products, as far as this node has them. */
public final class ProductKeys {
    private final Path masaFolder;
    private final KeyRing ring;
    private final Map<String, ProductKey> known = new ConcurrentHashMap<>();
    private List<CredentialFiles> watched = List.of();

    public ProductKeys(Path masaFolder, KeyRing ring) {
        this.masaFolder = masaFolder;
        this.ring = ring;
    }

    /**
     * The key under the root that a chain ends with: the one in the settings file, or else the one in the data
     * directory.
     */
    public ProductKey of(String product, List<Cert> chain, Optional<Supplier<Credential>> configured) {
        Bytes root = chain.get(chain.size() - 1).key().fingerprint();
        return known.computeIfAbsent(
                product + " " + root.hex(), absent -> new ProductKey(masaFolder, product, chain, configured));
    }

    /** The chain of a key in this node's data directory that can sign, given the SHA-256 of its root's key. */
    public List<Cert> chainInFolder(String product, Bytes root) {
        ProductKeyFiles files = ProductKeyFiles.of(masaFolder, product, root);
        try {
            Cert anchor = KeyFiles.certificates(files.anchor()).get(0);
            if (!anchor.key().fingerprint().equals(root)) {
                throw new MalformedException(files.anchor() + " contains a different root");
            }
            List<Cert> chain = CredentialFiles.voucherSignerIn(files.signing(), ProductKey.nameFor(product), anchor)
                    .get()
                    .chain();
            return Stream.concat(chain.stream().filter(each -> !each.equals(anchor)), Stream.of(anchor))
                    .toList();
        } catch (MalformedException e) {
            throw new MalformedException(
                    "the server cannot load a key under that root from " + ProductKeyFiles.nameOf(product, root)
                            + ". Run `masa key create` on the server's machine, as the user that runs the server",
                    e);
        }
    }

    /** Has these keys reloaded, listed and watched for expiry, in place of those of the last call. */
    public synchronized void watch(List<ProductKey> inForce) {
        List<CredentialFiles> present =
                inForce.stream().flatMap(key -> key.files().stream()).toList();
        watched.stream().filter(old -> !present.contains(old)).forEach(ring::remove);
        present.stream().filter(key -> !watched.contains(key)).forEach(ring::add);
        watched = present;
        ring.lack(inForce.stream().flatMap(key -> key.absence().stream()).toList());
    }
}
