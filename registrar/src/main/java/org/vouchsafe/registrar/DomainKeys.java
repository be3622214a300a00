package org.vouchsafe.registrar;

import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.SigningKey;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.registrar.ca.StatusPoints;

/**
 * The keys that a registrar generates when none are configured: the domain CA, and the registrar's own credential
 * issued by it.
 */
public final class DomainKeys {
    static final String ANCHOR = "domain-ca.pem";
    static final String CA = "keys/domain-ca.pem";
    static final String REGISTRAR = "keys/tls.pem";

    private static final Duration REGISTRAR_LIFE = Duration.ofDays(825);
    private static final Duration RENEWAL_MARGIN = Duration.ofDays(90);
    private static final Name REGISTRAR_NAME = Name.of("Vouchsafe Registrar");

    private DomainKeys() {}

    public static Credential newCa(Instant now) {
        return new CertBuilder(
                        Name.of(StatusPoints.OWN_CA_NAME + Bytes.random(4).hex()), now)
                .ca()
                .selfSigned(KeyType.P256);
    }

    public static Credential registrar(Credential ca, SigningKey key, List<String> hosts, Instant now) {
        return new CertBuilder(REGISTRAR_NAME, now)
                .until(Collections.min(
                        List.of(now.plus(REGISTRAR_LIFE), ca.certificate().notAfter())))
                .registrar()
                .hosts(hosts)
                .issuedBy(ca, key);
    }

    /**
     * Whether a registrar certificate that we issued needs reissuing, because it is from a different CA, or because it
     * expires soon and the CA is valid for longer.
     */
    static boolean isOutdated(Cert own, Cert ca, Instant now) {
        boolean endsSoon = own.notAfter().isBefore(now.plus(RENEWAL_MARGIN))
                && ca.notAfter().isAfter(own.notAfter());
        return own.subject().equals(REGISTRAR_NAME) && (endsSoon || !own.isSignedBy(ca));
    }
}
