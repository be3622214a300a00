package org.vouchsafe.crypto;

import static java.util.stream.Collectors.toSet;

import com.amazon.corretto.crypto.provider.AmazonCorrettoCryptoProvider;
import java.security.Provider;
import java.security.Security;
import java.util.Set;
import org.bouncycastle.jce.provider.BouncyCastleProvider;
import org.jspecify.annotations.Nullable;

/**
 * Chooses who does the arithmetic: Amazon Corretto Crypto Provider where its native library loads, otherwise Bouncy
 * Castle. The system property {@code vouchsafe.crypto=portable} forces Bouncy Castle.
 */
public final class Providers {
    private static final @Nullable Provider NATIVE = loadNative();

    private Providers() {}

    /** The name of the provider that signs and verifies with EC and RSA keys. */
    public static String name() {
        return forKeys(KeyType.P256).getName();
    }

    /** Lets TLS use the native provider too. This changes the JVM's provider list, so it is for a main method. */
    public static void installNativeForTls() {
        if (NATIVE != null) {
            Security.insertProviderAt(new WithoutMacs(NATIVE), 1);
        }
    }

    /** Corretto offers an Ed25519 key factory only through a JVM-wide property, which is not ours to set. */
    static Provider forKeys(KeyType type) {
        return NATIVE == null || type == KeyType.ED25519 ? portable() : NATIVE;
    }

    static Provider portable() {
        return Portable.PROVIDER;
    }

    private static @Nullable Provider loadNative() {
        if ("portable".equals(System.getProperty("vouchsafe.crypto"))) {
            return null;
        }
        try {
            AmazonCorrettoCryptoProvider corretto = AmazonCorrettoCryptoProvider.INSTANCE;
            corretto.assertHealthy();
            return corretto;
        } catch (RuntimeException | LinkageError unavailable) {
            return null;
        }
    }

    /**
     * Corretto's MACs compare each key with the one before. Scandium has destroyed that one by then, so the comparison
     * throws, and every DTLS handshake would fail.
     */
    private static final class WithoutMacs extends Provider {
        private static final long serialVersionUID = 1;
        private static final String MAC = "Mac";

        private final Provider all;

        WithoutMacs(Provider all) {
            super(all.getName(), all.getVersionStr(), all.getInfo());
            this.all = all;
        }

        @Override
        public @Nullable Service getService(String type, String algorithm) {
            return type.equals(MAC) ? null : all.getService(type, algorithm);
        }

        @Override
        public Set<Service> getServices() {
            return all.getServices().stream()
                    .filter(each -> !each.getType().equals(MAC))
                    .collect(toSet());
        }
    }

    /** Slow to construct, so made on first use. */
    private static final class Portable {
        static final Provider PROVIDER = new BouncyCastleProvider();
    }
}
