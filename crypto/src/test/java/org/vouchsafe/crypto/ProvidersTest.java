package org.vouchsafe.crypto;

import static org.assertj.core.api.Assertions.assertThat;

import java.security.Provider;
import java.security.Security;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("provider")
class ProvidersTest {
    @Test
    @DisplayName("The native provider does the arithmetic on Linux x86-64, unless the portable one is asked for")
    void choice() {
        boolean isNative = System.getProperty("vouchsafe.crypto") == null
                && System.getProperty("os.name").equals("Linux")
                && System.getProperty("os.arch").equals("amd64");
        assertThat(Providers.name()).isEqualTo(isNative ? "AmazonCorrettoCryptoProvider" : "BC");
    }

    @Test
    @DisplayName("The JVM keeps the providers that it was configured with")
    void providerList() {
        for (KeyType type : KeyType.values()) {
            assertThat(Pki.signer(type).certificate().isSignedBy(Pki.ROOT.certificate()))
                    .isTrue();
        }
        Tls.provisional(Pki.LEAF);
        List<String> configured = IntStream.iterate(1, i -> i + 1)
                .mapToObj(i -> Security.getProperty("security.provider." + i))
                .takeWhile(Objects::nonNull)
                .toList();
        assertThat(Security.getProviders()).extracting(Provider::getName).isSubsetOf(configured);
    }
}
