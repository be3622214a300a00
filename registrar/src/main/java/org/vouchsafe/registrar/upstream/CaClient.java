package org.vouchsafe.registrar.upstream;

import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.RevocationReason;
import org.vouchsafe.registrar.ca.CertificateRequest;
import org.vouchsafe.registrar.ca.CertificateTemplate;
import org.vouchsafe.registrar.ca.Issuer;

/** A client for the upstream CA in one protocol. Calls block, and fail with an {@link UpstreamException}. */
sealed interface CaClient permits EstClient, CmpClient {
    /** Returns a certificate only if it has passed the check. */
    Issuer.Result certify(CertificateTemplate template, CertificateRequest request, CertificateCheck check);

    /** Returns false if the protocol does not support revocation. */
    boolean revoke(Cert certificate, RevocationReason reason);
}
