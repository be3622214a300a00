package org.vouchsafe.registrar;

import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.SigningKey;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.server.Home;
import org.vouchsafe.server.ServeOptions;
import org.vouchsafe.server.node.CredentialFiles;
import org.vouchsafe.server.settings.Fields;

/** The keys of a registrar that was given none: the domain's CA, and under it the registrar's own. */
public final class DomainKeys {
    static final String ANCHOR = "domain-ca.pem";
    static final String CA = "keys/domain-ca.pem";
    static final String REGISTRAR = "keys/tls.pem";

    private static final Duration REGISTRAR_LIFE = Duration.ofDays(825);
    private static final Duration RENEWAL_MARGIN = Duration.ofDays(90);
    private static final Name REGISTRAR_NAME = Name.of("Vouchsafe Registrar");

    private DomainKeys() {}

    /** Reads the CA that the settings name, or the built-in one, and gives the registrar a certificate if it has none. */
    static CredentialFiles prepare(Home home, Fields settings, ServeOptions options) {
        Instant now = options.clock().instant();
        if (!settings.has("ca") && !home.has(ANCHOR) && !home.has("store")) {
            home.credential(
                    CA,
                    () -> new CertBuilder(
                                    Name.of("Vouchsafe Domain CA "
                                            + Bytes.random(4).hex()),
                                    now)
                            .ca()
                            .selfSigned(KeyType.P256));
        }
        CredentialFiles ca = CredentialFiles.read(settings.section("ca"), CA);
        if (!ca.get().certificate().isCa()) {
            throw settings.section("ca").fault("certificate", ca.get().certificate() + " is not a CA certificate");
        }
        if (!settings.has("tls")) {
            Credential own = home.credential(
                    REGISTRAR, () -> registrar(ca.get(), SigningKey.generate(KeyType.P256), options.hostNames(), now));
            if (isOutdated(own.certificate(), ca.get().certificate(), now)) {
                // The key stays, so that vouchers that pin it stay good.
                KeyFiles.write(registrar(ca.get(), own.key(), own.certificate().hosts(), now), home.file(REGISTRAR));
            }
        }
        KeyFiles.write(List.of(ca.get().top()), home.file(ANCHOR));
        return ca;
    }

    public static Credential registrar(Credential ca, SigningKey key, List<String> hosts, Instant now) {
        return new CertBuilder(REGISTRAR_NAME, now)
                .until(Collections.min(
                        List.of(now.plus(REGISTRAR_LIFE), ca.certificate().notAfter())))
                .registrar()
                .hosts(hosts)
                .issuedBy(ca, key);
    }

    /** Whether a certificate of our own making is under a former CA, or ends soon and need not. */
    private static boolean isOutdated(Cert own, Cert ca, Instant now) {
        boolean endsSoon = own.notAfter().isBefore(now.plus(RENEWAL_MARGIN))
                && ca.notAfter().isAfter(own.notAfter());
        return own.subject().equals(REGISTRAR_NAME) && (endsSoon || !own.isSignedBy(ca));
    }
}
