package org.vouchsafe.masa.keys;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyPurpose;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;

/** The TLS certificates that a MASA makes for itself. */
public final class TlsCertificates {
    private static final Name SUBJECT = Name.of("Vouchsafe MASA TLS");
    private static final Duration LIFE = Duration.ofDays(825);

    private TlsCertificates() {}

    public static Credential issue(Credential root, List<String> hosts, Instant now) {
        return new CertBuilder(SUBJECT, now)
                .until(now.plus(LIFE))
                .purposes(KeyPurpose.SERVER_AUTH)
                .hosts(hosts)
                .issuedBy(root, KeyType.P256);
    }

    /** Whether some Vouchsafe MASA made it, and so for TLS alone. Other MASAs may use one certificate for both jobs. */
    public static boolean isOne(Cert certificate) {
        return certificate.subject().equals(SUBJECT) && certificate.hasPurpose(KeyPurpose.SERVER_AUTH);
    }
}
