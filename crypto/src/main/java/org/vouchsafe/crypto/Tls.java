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

/** Creates TLS contexts for the different ways in which a peer is trusted during onboarding. */
public final class Tls {
    /** The enabled TLS versions. RFC 8995 section 5.1 requires TLS 1.2 or newer. */
    public static final List<String> PROTOCOLS = List.of("TLSv1.3", "TLSv1.2");

    private Tls() {}

    /**
     * A context that completes a handshake with any peer. The handshake proves only that the peer has the private key
     * of its certificate, so the caller must verify {@link #peerChain} afterwards (RFC 8995 section 5.1).
     */
    public static SSLContext provisional(Credential own) {
        return provisional(() -> own);
    }

    /** Like {@link #provisional(Credential)}, but gets the current credential for each handshake. */
    public static SSLContext provisional(Supplier<Credential> own) {
        return context(Optional.of(own), new TrustManager[] {new TrustLater(Optional.empty())});
    }

    /**
     * A client context that trusts servers under these trust anchors. If there are none, it uses the JVM's default
     * trust store.
     */
    public static SSLContext trusting(Collection<Cert> anchors, Optional<Credential> own) {
        return context(own.map(fixed -> () -> fixed), trust(anchors));
    }

    /** Like {@link #trusting(Collection, Optional)}, but gets the current credential for each handshake. */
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

    /**
     * A client context that trusts only the server key with this {@link VerifyingKey#fingerprint}. The host name is not
     * checked.
     */
    public static SSLContext pinned(Bytes fingerprint) {
        return pinned(fingerprint, Optional.empty());
    }

    /** Like {@link #pinned(Bytes)}, with an optional client certificate. */
    public static SSLContext pinned(Bytes fingerprint, Optional<Credential> own) {
        return context(own.map(fixed -> () -> fixed), new TrustManager[] {new TrustLater(Optional.of(fingerprint))});
    }

    /**
     * The certificates that the peer sent, leaf certificate first. The list is empty if the peer did not authenticate.
     */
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
