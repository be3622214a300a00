package org.vouchsafe.registrar.ca;

import java.time.Duration;
import java.util.List;
import org.vouchsafe.crypto.CertExtension;
import org.vouchsafe.crypto.KeyPurpose;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.data.MalformedException;

/**
 * The contents that the registrar wants in a certificate, other than the key.
 *
 * @param names the device's names, of which a certificate from an upstream CA has to contain one; empty for an agent or
 *     the registrar itself
 */
public record CertificateTemplate(Name subject, Duration lifetime, List<CertExtension> extensions, List<String> names) {
    public static final Duration LONGEST_FOR_AGENT = Duration.ofDays(90);

    /** A MASA cannot tell that an agent has been revoked, so its certificate is short-lived (BRSKI-PRM section 6.1). */
    public static CertificateTemplate forAgent(String name, Duration lifetime) {
        if (lifetime.compareTo(LONGEST_FOR_AGENT) > 0) {
            throw new MalformedException(
                    "an agent's certificate can be valid for at most " + LONGEST_FOR_AGENT.toDays() + " days");
        }
        return new CertificateTemplate(
                Name.of("agent " + name),
                lifetime,
                List.of(CertExtension.purposes(List.of(KeyPurpose.CLIENT_AUTH.oid()))),
                List.of());
    }

    /** It has no extended key usage, since OpenSSL by default refuses a signer whose purposes lack e-mail protection. */
    public static CertificateTemplate forSztpOwner(Duration lifetime) {
        return new CertificateTemplate(Name.of("Vouchsafe SZTP owner"), lifetime, List.of(), List.of());
    }

    public boolean isForDevice() {
        return !names.isEmpty();
    }
}
