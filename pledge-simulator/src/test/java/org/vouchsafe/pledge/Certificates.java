package org.vouchsafe.pledge;

import java.time.Duration;
import java.time.Instant;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;

/** Short ways to certificates. */
final class Certificates {
    private Certificates() {}

    static CertBuilder named(String name) {
        return new CertBuilder(Name.of(name), Instant.now());
    }

    static Credential root(String name) {
        return named(name).ca().selfSigned(KeyType.P256);
    }

    static Credential issue(CertBuilder builder, Credential ca) {
        return builder.issuedBy(ca, KeyType.P256);
    }

    static CertBuilder expired(CertBuilder builder) {
        Instant yesterday = Instant.now().minus(Duration.ofDays(1));
        return builder.from(yesterday.minus(Duration.ofDays(1))).until(yesterday);
    }
}
