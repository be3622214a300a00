package org.vouchsafe.crypto;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.vouchsafe.crypto.Pki.LEAF;

import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Optional;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLHandshakeException;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class TlsTest {
    private static final Credential CA =
            new CertBuilder(Name.of("CA"), Instant.now()).ca().selfSigned(KeyType.P256);
    private static final Credential SERVER = Pki.issue(new CertBuilder(Name.of("Server"), Instant.now()), CA);

    @ParameterizedTest
    @MethodSource("org.vouchsafe.crypto.KeyType#classical")
    @DisplayName(
            "RFC 8995 section 5.1: a provisional handshake completes between strangers, and shows each the other's chain")
    void provisional(KeyType type) throws SSLException {
        SSLEngine client = Tls.provisional(Pki.signer(type)).createSSLEngine();
        SSLEngine server = Tls.provisional(LEAF).createSSLEngine();
        handshake(client, server);
        assertThat(Tls.peerChain(client.getSession())).isEqualTo(LEAF.chain());
        assertThat(Tls.peerChain(server.getSession()))
                .isEqualTo(Pki.signer(type).chain());
    }

    @Test
    @DisplayName("RFC 8995 section 5.4: a client accepts a server under its anchors, and may stay anonymous")
    void trusted() throws SSLException {
        SSLEngine client = Tls.trusting(CA.chain(), Optional.empty()).createSSLEngine();
        SSLEngine server = Tls.provisional(SERVER).createSSLEngine();
        handshake(client, server);
        assertThat(Tls.peerChain(client.getSession())).isEqualTo(SERVER.chain());
        assertThat(Tls.peerChain(server.getSession())).isEmpty();
    }

    @Test
    @DisplayName("RFC 8995 section 5.4: a client refuses a server under another CA")
    void untrusted() {
        SSLEngine client = Tls.trusting(Pki.ROOT.chain(), Optional.empty()).createSSLEngine();
        assertThatThrownBy(() -> handshake(client, Tls.provisional(SERVER).createSSLEngine()))
                .isInstanceOf(SSLHandshakeException.class);
    }

    /** In memory, with more rounds than any handshake needs. */
    private static void handshake(SSLEngine client, SSLEngine server) throws SSLException {
        client.setUseClientMode(true);
        server.setUseClientMode(false);
        server.setWantClientAuth(true);
        ByteBuffer toServer = ByteBuffer.allocate(1 << 16);
        ByteBuffer toClient = ByteBuffer.allocate(1 << 16);
        for (int round = 0; round < 20; round++) {
            step(client, toClient, toServer);
            step(server, toServer, toClient);
        }
    }

    private static void step(SSLEngine engine, ByteBuffer in, ByteBuffer out) throws SSLException {
        engine.wrap(ByteBuffer.allocate(0), out);
        engine.unwrap(in.flip(), ByteBuffer.allocate(1 << 16));
        in.compact();
        for (Runnable task = engine.getDelegatedTask(); task != null; task = engine.getDelegatedTask()) {
            task.run();
        }
    }
}
