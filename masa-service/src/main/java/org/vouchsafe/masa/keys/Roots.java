package org.vouchsafe.masa.keys;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.PathBuilder;
import org.vouchsafe.crypto.data.Bytes;

/**
 * The root CAs in a MASA's data directory. A pledge accepts a voucher signed by any key under its trust anchor, so the
 * TLS key has a separate root. An older directory has one root for both, and no {@link #VOUCHER_ANCHOR}.
 */
public final class Roots {
    /** The trust anchor to install in devices. */
    public static final String VOUCHER_ANCHOR = "voucher-ca.pem";
    /** Both roots, that for vouchers first. */
    public static final String ANCHORS = "masa-ca.pem";

    public static final String VOUCHER_KEY = "keys/root.pem";
    public static final String TLS_KEY = "keys/tls-root.pem";

    private static final String TLS_NAME = "Vouchsafe MASA TLS CA";

    private static final Duration SIGNING_LIFE = Duration.ofDays(20 * 365);

    private final Path folder;

    public Roots(Path folder) {
        this.folder = folder;
    }

    public static Credential forVouchers(Instant now) {
        return forVouchers(KeyType.P256, now);
    }

    public static Credential forVouchers(KeyType type, Instant now) {
        return root("Vouchsafe MASA CA", type, now);
    }

    /** A new key that signs vouchers. */
    public static Credential signerUnder(Credential root, KeyType type, Instant now) {
        return new CertBuilder(Name.of("Vouchsafe MASA"), now)
                .until(now.plus(SIGNING_LIFE))
                .issuedBy(root, type);
    }

    public static Credential forTls(Instant now) {
        return root(TLS_NAME, KeyType.P256, now);
    }

    /** Whether {@link #forTls} made it. */
    public static boolean isForTls(Cert root) {
        return root.subject().toString().contains(TLS_NAME);
    }

    /** Whether whoever trusts one of the anchors would trust the chain's key. */
    public static boolean cover(Collection<Cert> anchors, List<Cert> chain) {
        return chain.stream()
                .anyMatch(each -> anchors.stream()
                        .anyMatch(anchor -> each.key().equals(anchor.key()) || each.isSignedBy(anchor)));
    }

    /** All of {@link #ANCHORS}; none if the MASA was given its keys. */
    public List<Cert> all() {
        return read(ANCHORS);
    }

    /**
     * The trust anchors that devices have. Without a {@link #VOUCHER_ANCHOR} file, these are the certificates in
     * {@link #all} that the signer chains to.
     *
     * @param signer the voucher-signing certificate, then any that are known of its issuers
     */
    public List<Cert> voucherAnchors(List<Cert> signer) {
        List<Cert> stated = read(VOUCHER_ANCHOR);
        if (!stated.isEmpty()) {
            return stated;
        }
        List<Cert> all = all();
        List<Cert> above = PathBuilder.ignoringTime(List.of())
                .asFarAsCarried(
                        signer.get(0),
                        Stream.concat(signer.stream(), all.stream()).toList())
                .certificates();
        return all.stream().filter(above::contains).toList();
    }

    /** Writes both files, {@link #ANCHORS} last. Existing trust anchors are kept, because clients rely on them. */
    public void publish(List<Cert> voucherAnchors, Cert tlsRoot) {
        KeyFiles.write(voucherAnchors, folder.resolve(VOUCHER_ANCHOR));
        KeyFiles.write(
                Stream.of(voucherAnchors, all(), List.of(tlsRoot))
                        .flatMap(List::stream)
                        .distinct()
                        .toList(),
                folder.resolve(ANCHORS));
    }

    private List<Cert> read(String name) {
        Path file = folder.resolve(name);
        return Files.exists(file) ? KeyFiles.certificates(file) : List.of();
    }

    private static Credential root(String name, KeyType type, Instant now) {
        return new CertBuilder(Name.of(name + " " + Bytes.random(4).hex()), now)
                .ca()
                .selfSigned(type);
    }
}
