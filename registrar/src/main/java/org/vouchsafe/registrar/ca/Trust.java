package org.vouchsafe.registrar.ca;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.PathBuilder;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.server.CaCertificates;
import org.vouchsafe.server.settings.Fields;

/** The certificates that the domain's devices are given to trust. */
public final class Trust {
    private final Issuer issuer;
    private final List<Cert> more;

    /** The settings' {@code cacerts} adds to the CA's own, as when the registrar's certificate is from another hierarchy. */
    public Trust(Issuer issuer, Fields settings) {
        this.issuer = issuer;
        List<Cert> given = settings.certificates("cacerts");
        more = settings.about("cacerts", () -> CaCertificates.only(given));
    }

    /** The issuing CA comes first. */
    public List<Cert> certificates() {
        return Stream.concat(issuer.caCertificates().stream(), more.stream())
                .distinct()
                .toList();
    }

    /** The trust anchors: every root, and every certificate whose issuer is not in the list. */
    public List<Cert> anchors() {
        List<Cert> all = certificates();
        return all.stream()
                .filter(ca -> ca.isSignedBy(ca) || all.stream().noneMatch(ca::isSignedBy))
                .toList();
    }

    /**
     * Whether a device with these CA certificates can authenticate a server with this chain, which it needs to do to
     * renew.
     */
    public boolean covers(List<Cert> chain) {
        try {
            PathBuilder.ignoringTime(certificates()).toAnchor(chain.get(0), chain);
            return true;
        } catch (VerificationException e) {
            return false;
        }
    }

    /** The given certificate, followed by the CAs {@link #above} it. */
    public List<Cert> chainOf(Cert certificate) {
        return Stream.concat(Stream.of(certificate), above(certificate).stream())
                .toList();
    }

    /**
     * The chain of CAs above a certificate of this domain, starting with its issuer and not using cross certificates.
     */
    public List<Cert> above(Cert certificate) {
        List<Cert> candidates = certificates();
        List<Cert> chain = new ArrayList<>();
        for (Cert below = certificate; !below.isSignedBy(below); below = chain.get(chain.size() - 1)) {
            Optional<Cert> next = candidates.stream()
                    .filter(below::isSignedBy)
                    .filter(ca -> !chain.contains(ca))
                    .findFirst();
            if (next.isEmpty()) {
                break;
            }
            chain.add(next.get());
        }
        return chain;
    }
}
