package org.vouchsafe.coap;

import java.security.cert.X509Certificate;
import java.util.List;
import java.util.function.Supplier;
import javax.security.auth.x500.X500Principal;
import org.eclipse.californium.scandium.dtls.CertificateIdentityResult;
import org.eclipse.californium.scandium.dtls.CertificateType;
import org.eclipse.californium.scandium.dtls.ConnectionId;
import org.eclipse.californium.scandium.dtls.SignatureAndHashAlgorithm;
import org.eclipse.californium.scandium.dtls.cipher.CipherSuite;
import org.eclipse.californium.scandium.dtls.cipher.XECDHECryptography;
import org.eclipse.californium.scandium.dtls.x509.SingleCertificateProvider;
import org.eclipse.californium.scandium.util.ServerNames;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;

/** Presents the credential that is current, whatever server name the peer sends (cBRSKI section 6.3). */
final class CurrentCredential extends SingleCertificateProvider {
    private final Supplier<Credential> own;

    CurrentCredential(Supplier<Credential> own) {
        super(own.get().key().toJca(), chainOf(own.get()).toArray(X509Certificate[]::new), CertificateType.X_509);
        this.own = own;
        setVerifyKeyPair(false);
    }

    @Override
    public CertificateIdentityResult requestCertificateIdentity(
            ConnectionId id,
            boolean client,
            List<X500Principal> issuers,
            ServerNames names,
            List<CipherSuite.CertificateKeyAlgorithm> keyAlgorithms,
            List<SignatureAndHashAlgorithm> signatures,
            List<XECDHECryptography.SupportedGroup> curves) {
        Credential current = own.get();
        return new CertificateIdentityResult(id, current.key().toJca(), chainOf(current));
    }

    private static List<X509Certificate> chainOf(Credential credential) {
        return credential.chain().stream().map(Cert::toJca).toList();
    }
}
