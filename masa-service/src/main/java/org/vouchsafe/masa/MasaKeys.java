package org.vouchsafe.masa;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.KeyPurpose;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.server.Home;
import org.vouchsafe.server.ServeOptions;

/** The keys of a MASA that was given none: a root, and under it one key for vouchers and one for TLS. */
public final class MasaKeys {
    static final String ANCHOR = "masa-ca.pem";
    public static final String ROOT = "keys/root.pem";
    static final String SIGNING = "keys/signing.pem";
    static final String TLS = "keys/tls.pem";

    private static final Duration SIGNING_LIFE = Duration.ofDays(20 * 365);
    private static final Duration TLS_LIFE = Duration.ofDays(825);

    private MasaKeys() {}

    /** The anchor is written last, so a first run that was cut short starts over. A key that is there is kept. */
    static void createIfNew(Home home, ServeOptions options) {
        if (home.has(ANCHOR) || home.has("store")) {
            return;
        }
        Instant now = options.clock().instant();
        Credential root = home.credential(
                ROOT,
                () -> new CertBuilder(
                                Name.of("Vouchsafe MASA CA " + Bytes.random(4).hex()), now)
                        .ca()
                        .selfSigned(KeyType.P256));
        home.credential(SIGNING, () -> signing(root, now));
        home.credential(TLS, () -> tls(root, options.hostNames(), now));
        KeyFiles.write(List.of(root.top()), home.file(ANCHOR));
    }

    public static Credential signing(Credential root, Instant now) {
        return new CertBuilder(Name.of("Vouchsafe MASA"), now)
                .until(now.plus(SIGNING_LIFE))
                .issuedBy(root, KeyType.P256);
    }

    public static Credential tls(Credential root, List<String> hosts, Instant now) {
        return new CertBuilder(Name.of("Vouchsafe MASA TLS"), now)
                .until(now.plus(TLS_LIFE))
                .purposes(KeyPurpose.SERVER_AUTH)
                .hosts(hosts)
                .issuedBy(root, KeyType.P256);
    }
}
