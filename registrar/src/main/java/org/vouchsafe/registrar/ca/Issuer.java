package org.vouchsafe.registrar.ca;

import java.net.URI;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.vouchsafe.crypto.Cert;

/** The CA that gives devices and agents their certificates. */
public interface Issuer {
    /** The issuing CA, then those above it. */
    List<Cert> chain();

    /** The issuing CA and the former CAs. */
    default List<Cert> issuingCas() {
        return List.of(chain().get(0));
    }

    /**
     * The CA certificates that devices are given to trust: the chain first, and during a rollover the former CAs too.
     */
    List<Cert> caCertificates();

    /**
     * Fails with a {@link PledgeRejectedException} if the CA refuses or is unreachable. The caller has to record the
     * certificate.
     */
    CompletableFuture<Result> issue(CertificateTemplate template, CertificateRequest request);

    /**
     * A new certificate.
     *
     * @param crlPoint the certificate's CRL distribution point, if this registrar publishes that CRL
     */
    record Result(Cert certificate, CaId ca, Optional<URI> crlPoint) {}
}
