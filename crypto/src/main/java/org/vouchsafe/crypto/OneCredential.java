package org.vouchsafe.crypto;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import java.net.Socket;
import java.security.Principal;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.Stream;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.X509ExtendedKeyManager;
import org.jspecify.annotations.Nullable;

/** Presents one credential, whichever server name or issuers the peer asks for. */
final class OneCredential extends X509ExtendedKeyManager {
    private final Supplier<Credential> source;
    /**
     * A handshake looks up the key and the chain separately by alias, so a replaced credential has to remain available.
     */
    private final Map<String, Converted> byAlias = new ConcurrentHashMap<>();

    OneCredential(Supplier<Credential> source) {
        this.source = source;
    }

    @Override
    public @Nullable String chooseClientAlias(String[] keyTypes, Principal[] issuers, Socket socket) {
        return aliasFor(keyTypes);
    }

    @Override
    public @Nullable String chooseEngineClientAlias(String[] keyTypes, Principal[] issuers, SSLEngine engine) {
        return aliasFor(keyTypes);
    }

    @Override
    public @Nullable String chooseServerAlias(String keyType, Principal[] issuers, Socket socket) {
        return aliasFor(keyType);
    }

    @Override
    public @Nullable String chooseEngineServerAlias(String keyType, Principal[] issuers, SSLEngine engine) {
        return aliasFor(keyType);
    }

    @Override
    public String[] getClientAliases(String keyType, Principal[] issuers) {
        return Stream.ofNullable(aliasFor(keyType)).toArray(String[]::new);
    }

    @Override
    public String[] getServerAliases(String keyType, Principal[] issuers) {
        return getClientAliases(keyType, issuers);
    }

    @Override
    public X509Certificate[] getCertificateChain(String alias) {
        return requireNonNull(byAlias.get(alias)).chain().toArray(X509Certificate[]::new);
    }

    @Override
    public PrivateKey getPrivateKey(String alias) {
        return requireNonNull(byAlias.get(alias)).key();
    }

    private @Nullable String aliasFor(String... keyTypes) {
        Credential own = source.get();
        String alias =
                own.chain().stream().map(each -> each.der().sha256().hex()).collect(joining());
        Converted converted = byAlias.computeIfAbsent(
                alias,
                absent -> new Converted(
                        own.key().toJca(), own.chain().stream().map(Cert::toJca).toList()));
        return List.of(keyTypes).contains(converted.key().getAlgorithm()) ? alias : null;
    }

    private record Converted(PrivateKey key, List<X509Certificate> chain) {}
}
