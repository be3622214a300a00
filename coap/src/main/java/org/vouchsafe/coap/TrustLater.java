package org.vouchsafe.coap;

import java.net.InetSocketAddress;
import java.security.cert.CertPath;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.function.Predicate;
import javax.security.auth.x500.X500Principal;
import org.eclipse.californium.scandium.dtls.AlertMessage;
import org.eclipse.californium.scandium.dtls.CertificateMessage;
import org.eclipse.californium.scandium.dtls.CertificateType;
import org.eclipse.californium.scandium.dtls.CertificateVerificationResult;
import org.eclipse.californium.scandium.dtls.ConnectionId;
import org.eclipse.californium.scandium.dtls.HandshakeException;
import org.eclipse.californium.scandium.dtls.HandshakeResultHandler;
import org.eclipse.californium.scandium.dtls.x509.NewAdvancedCertificateVerifier;
import org.eclipse.californium.scandium.util.ServerNames;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.data.MalformedException;

/**
 * Accepts any parseable X.509 chain that the given predicate accepts. Scandium checks that the peer holds the private
 * key.
 */
final class TrustLater implements NewAdvancedCertificateVerifier {
    private final Predicate<List<Cert>> acceptable;

    TrustLater(Predicate<List<Cert>> acceptable) {
        this.acceptable = acceptable;
    }

    static List<Cert> chainOf(CertPath path) {
        return path.getCertificates().stream()
                .map(each -> Cert.of((X509Certificate) each))
                .toList();
    }

    @Override
    public List<CertificateType> getSupportedCertificateTypes() {
        return List.of(CertificateType.X_509);
    }

    @Override
    public CertificateVerificationResult verifyCertificate(
            ConnectionId id,
            ServerNames names,
            InetSocketAddress peer,
            boolean client,
            boolean subject,
            boolean truncate,
            CertificateMessage message) {
        try {
            CertPath path = message.getCertificateChain();
            if (path == null || path.getCertificates().isEmpty() || !acceptable.test(chainOf(path))) {
                throw new MalformedException(
                        "the peer sent no certificates, or different certificates than earlier in this attempt");
            }
            return new CertificateVerificationResult(id, path, null);
        } catch (MalformedException e) {
            AlertMessage alert =
                    new AlertMessage(AlertMessage.AlertLevel.FATAL, AlertMessage.AlertDescription.BAD_CERTIFICATE);
            return new CertificateVerificationResult(id, new HandshakeException(e.getMessage(), alert), null);
        }
    }

    /** An empty list of issuers lets a client offer any certificate. */
    @Override
    public List<X500Principal> getAcceptedIssuers() {
        return List.of();
    }

    @Override
    public void setResultHandler(HandshakeResultHandler handler) {
        // Results are always returned synchronously.
    }
}
