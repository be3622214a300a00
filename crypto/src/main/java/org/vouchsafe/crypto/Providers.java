package org.vouchsafe.crypto;

import static java.util.stream.Collectors.toSet;

import com.amazon.corretto.crypto.provider.AmazonCorrettoCryptoProvider;
import java.security.Provider;
import java.security.Security;
import java.util.Optional;
import java.util.Set;
import org.bouncycastle.jce.provider.BouncyCastleProvider;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the cryptography provider: Amazon Corretto Crypto Provider where its native library loads, otherwise Bouncy
 * Castle. The system property {@code vouchsafe.crypto=portable} forces Bouncy Castle.
 */
public final class Providers {
    /** As {@code os.name} and {@code os.arch}. Each has a jar of its own, which the launcher or Maven chooses. */
    private static final Set<String> NATIVE_PLATFORMS = Set.of("Linux amd64", "Linux aarch64", "Mac OS X aarch64");

    private static final Loaded NATIVE = loadNative();

    private Providers() {}

    /** The name of the provider that signs and verifies with EC and RSA keys. */
    public static String name() {
        return forKeys(KeyType.P256).getName();
    }

    /** Why the native provider is not in use, and what to do, if it is made for this platform and was not turned off. */
    public static Optional<String> nativeFault() {
        String platform = System.getProperty("os.name") + " " + System.getProperty("os.arch");
        return NATIVE.failure
                .filter(failure -> NATIVE_PLATFORMS.contains(platform))
                .map(failure -> "native cryptography did not load, so the slower Bouncy Castle is used: "
                        + Causes.innermost(failure)
                        + ". Its library is unpacked in the temporary directory. If that is read-only or mounted noexec,"
                        + " choose another with -Dcom.amazon.corretto.crypto.provider.tmpdir=DIR");
    }

    /** Lets TLS use the native provider too. This changes the JVM's provider list, so it is for a main method. */
    public static void installNativeForTls() {
        NATIVE.provider.ifPresent(provider -> Security.insertProviderAt(new WithoutMacs(provider), 1));
    }

    /**
     * Corretto offers an Ed25519 key factory only through a JVM-wide property, which is not ours to set. ML-DSA is Bouncy
     * Castle's on every platform.
     */
    static Provider forKeys(KeyType type) {
        return type == KeyType.ED25519 || type.isPostQuantum()
                ? portable()
                : NATIVE.provider.orElseGet(Providers::portable);
    }

    static Provider portable() {
        return Portable.PROVIDER;
    }

    private static Loaded loadNative() {
        if ("portable".equals(System.getProperty("vouchsafe.crypto"))) {
            return new Loaded(Optional.empty(), Optional.empty());
        }
        try {
            AmazonCorrettoCryptoProvider corretto = AmazonCorrettoCryptoProvider.INSTANCE;
            corretto.assertHealthy();
            return new Loaded(Optional.of(corretto), Optional.empty());
        } catch (RuntimeException | LinkageError unavailable) {
            return new Loaded(Optional.empty(), Optional.of(unavailable));
        }
    }

    /** Neither is there if the native provider was turned off. */
    private record Loaded(Optional<Provider> provider, Optional<Throwable> failure) {}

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
