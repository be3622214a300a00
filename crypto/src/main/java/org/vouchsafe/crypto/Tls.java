package org.vouchsafe.crypto;

import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.X509Certificate;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import javax.net.ssl.KeyManager;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLPeerUnverifiedException;
import javax.net.ssl.SSLSession;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;
import org.vouchsafe.crypto.data.Bytes;

/** TLS contexts, for the several ways in which onboarding trusts a peer. */
public final class Tls {
    /** RFC 8995 section 5.1 asks for nothing older. */
    public static final List<String> PROTOCOLS = List.of("TLSv1.3", "TLSv1.2");

    private Tls() {}

    /**
     * Completes a handshake with anyone. The peer has then shown that it holds the key of its certificate and nothing
     * more: whoever uses this decides about {@link #peerChain} afterwards (RFC 8995 section 5.1).
     */
    public static SSLContext provisional(Credential own) {
        return provisional(() -> own);
    }

    /** As {@link #provisional(Credential)}, presenting at each handshake the credential that is then current. */
    public static SSLContext provisional(Supplier<Credential> own) {
        return context(Optional.of(own), new TrustManager[] {new TrustLater(Optional.empty())});
    }

    /** For a client that trusts servers under these anchors, or with none, under the JVM's. */
    public static SSLContext trusting(Collection<Cert> anchors, Optional<Credential> own) {
        return context(own.map(fixed -> () -> fixed), trust(anchors));
    }

    /** As {@link #trusting(Collection, Optional)}, presenting the credential that is current at each handshake. */
    public static SSLContext trusting(Collection<Cert> anchors, Supplier<Credential> own) {
        return context(Optional.of(own), trust(anchors));
    }

    private static TrustManager[] trust(Collection<Cert> anchors) {
        try {
            KeyStore store = KeyStore.getInstance("JKS");
            store.load(null, null);
            for (Cert anchor : anchors) {
                store.setCertificateEntry("anchor" + store.size(), anchor.toJca());
            }
            TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
            trust.init(anchors.isEmpty() ? null : store);
            return trust.getTrustManagers();
        } catch (GeneralSecurityException | IOException e) {
            throw new IllegalStateException("cannot set up TLS", e);
        }
    }

    /** For a client that knows the server's very key, by its {@link VerifyingKey#fingerprint}, and needs no name. */
    public static SSLContext pinned(Bytes fingerprint) {
        return pinned(fingerprint, Optional.empty());
    }

    /** The same, for a client that has a certificate of its own. */
    public static SSLContext pinned(Bytes fingerprint, Optional<Credential> own) {
        return context(own.map(fixed -> () -> fixed), new TrustManager[] {new TrustLater(Optional.of(fingerprint))});
    }

    /** The certificates that the peer sent, its own first; none if it did not authenticate. */
    public static List<Cert> peerChain(SSLSession session) {
        try {
            return Stream.of(session.getPeerCertificates())
                    .map(each -> Cert.of((X509Certificate) each))
                    .toList();
        } catch (SSLPeerUnverifiedException anonymous) {
            return List.of();
        }
    }

    private static SSLContext context(Optional<Supplier<Credential>> own, TrustManager[] trust) {
        try {
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(own.stream().map(OneCredential::new).toArray(KeyManager[]::new), trust, null);
            return context;
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("cannot set up TLS", e);
        }
    }
}
