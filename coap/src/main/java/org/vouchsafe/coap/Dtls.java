package org.vouchsafe.coap;

import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.eclipse.californium.core.coap.Message;
import org.eclipse.californium.core.coap.option.IntegerOptionDefinition;
import org.eclipse.californium.core.coap.option.MapBasedOptionRegistry;
import org.eclipse.californium.core.coap.option.StandardOptionRegistry;
import org.eclipse.californium.core.config.CoapConfig;
import org.eclipse.californium.core.network.CoapEndpoint;
import org.eclipse.californium.elements.auth.X509CertPath;
import org.eclipse.californium.elements.config.CertificateAuthenticationMode;
import org.eclipse.californium.elements.config.Configuration;
import org.eclipse.californium.elements.config.SystemConfig;
import org.eclipse.californium.scandium.DTLSConnector;
import org.eclipse.californium.scandium.config.DtlsConfig;
import org.eclipse.californium.scandium.config.DtlsConnectorConfig;
import org.eclipse.californium.scandium.dtls.ExtendedMasterSecretMode;
import org.eclipse.californium.scandium.dtls.MaxFragmentLengthExtension;
import org.eclipse.californium.scandium.dtls.SignatureAndHashAlgorithm;
import org.eclipse.californium.scandium.dtls.cipher.CipherSuite;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Tls;

/**
 * Creates CoAP endpoints over DTLS. Both sides complete a handshake with any peer that has a certificate, and validate
 * the certificate afterwards, as with {@link Tls#provisional}. Nothing here reads or writes Californium's global
 * settings.
 */
public final class Dtls {
    /** Uri-Path-Abbrev (cBRSKI section 6.5.3), under its provisional number. */
    public static final IntegerOptionDefinition PATH_ABBREVIATION =
            new IntegerOptionDefinition(13, "Uri-Path-Abbrev", true, 0, 4);
    /** The largest request that is accepted by block-wise transfer. */
    public static final int MAX_REQUEST_BYTES = 16 * 1024;

    private static final int MAX_REPLY_BYTES = 64 * 1024;
    private static final int PATH_MTU = 1024;

    private Dtls() {}

    /**
     * Creates a server endpoint, not yet started. Each handshake uses the credential that is current at the time.
     *
     * @param mostPeers the maximum number of handshakes, sessions or block-wise transfers
     */
    public static CoapEndpoint server(InetSocketAddress address, Supplier<Credential> own, int mostPeers) {
        boolean rsa = own.get().key().algorithm().keyType() == KeyType.RSA;
        Configuration settings = common().set(DtlsConfig.DTLS_ROLE, DtlsConfig.DtlsRole.SERVER_ONLY)
                .set(DtlsConfig.DTLS_CLIENT_AUTHENTICATION_MODE, CertificateAuthenticationMode.NEEDED)
                .set(
                        DtlsConfig.DTLS_CIPHER_SUITES,
                        suites().filter(suite -> suite.name().contains("RSA") == rsa)
                                .toList())
                // A peer is remembered only once it has echoed a cookie.
                .set(DtlsConfig.DTLS_USE_HELLO_VERIFY_REQUEST, true)
                .set(DtlsConfig.DTLS_MAX_CONNECTIONS, ServerConnector.connectionsSetting(mostPeers))
                .set(DtlsConfig.DTLS_MAX_PENDING_INBOUND_JOBS, 5000)
                .set(DtlsConfig.DTLS_SERVER_USE_SESSION_ID, false)
                .set(DtlsConfig.DTLS_RECEIVE_BUFFER_SIZE, 1 << 20)
                .set(CoapConfig.MAX_ACTIVE_PEERS, mostPeers)
                .set(CoapConfig.MAX_PEER_INACTIVITY_PERIOD, 10, TimeUnit.SECONDS)
                .set(CoapConfig.MAX_RESOURCE_BODY_SIZE, MAX_REQUEST_BYTES)
                .set(CoapConfig.BLOCKWISE_STATUS_LIFETIME, 60, TimeUnit.SECONDS)
                .set(CoapConfig.DEDUPLICATOR, CoapConfig.DEDUPLICATOR_PEERS_MARK_AND_SWEEP)
                .set(CoapConfig.PEERS_MARK_AND_SWEEP_MESSAGES, 16);
        return endpoint(settings, address, own, chain -> true, dtls -> new ServerConnector(dtls, mostPeers));
    }

    /**
     * Creates a client endpoint, not yet started.
     *
     * @param server receives the server's certificate chain at each handshake, and returns false to abort it
     */
    public static CoapEndpoint client(InetSocketAddress local, Credential own, Predicate<List<Cert>> server) {
        Configuration settings = common().set(DtlsConfig.DTLS_ROLE, DtlsConfig.DtlsRole.CLIENT_ONLY)
                .set(DtlsConfig.DTLS_CIPHER_SUITES, suites().toList())
                .set(DtlsConfig.DTLS_MAX_FRAGMENT_LENGTH, MaxFragmentLengthExtension.Length.BYTES_1024)
                .set(DtlsConfig.DTLS_TRUNCATE_CLIENT_CERTIFICATE_PATH, false)
                .set(DtlsConfig.DTLS_VERIFY_SERVER_CERTIFICATES_SUBJECT, false)
                .set(DtlsConfig.DTLS_MAX_CONNECTIONS, 4)
                .set(DtlsConfig.DTLS_CONNECTOR_THREAD_COUNT, 1)
                .set(CoapConfig.MAX_ACTIVE_PEERS, 16)
                .set(CoapConfig.MAX_RESOURCE_BODY_SIZE, MAX_REPLY_BYTES);
        return endpoint(settings, local, () -> own, server, DTLSConnector::new);
    }

    /** The certificate chain that the message's sender presented, leaf certificate first. */
    public static List<Cert> senderOf(Message message) {
        return message.getSourceContext().getPeerIdentity() instanceof X509CertPath path
                ? TrustLater.chainOf(path.getPath())
                : List.of();
    }

    /** The cipher suite that cBRSKI section 6.1.2.1 requires comes first. */
    private static Stream<CipherSuite> suites() {
        return Stream.of(
                CipherSuite.TLS_ECDHE_ECDSA_WITH_AES_128_CCM_8,
                CipherSuite.TLS_ECDHE_ECDSA_WITH_AES_128_CCM,
                CipherSuite.TLS_ECDHE_ECDSA_WITH_AES_128_GCM_SHA256,
                CipherSuite.TLS_ECDHE_RSA_WITH_AES_128_GCM_SHA256);
    }

    private static Configuration common() {
        return new Configuration(SystemConfig.DEFINITIONS, CoapConfig.DEFINITIONS, DtlsConfig.DEFINITIONS)
                .set(DtlsConfig.DTLS_RECOMMENDED_CIPHER_SUITES_ONLY, false)
                .set(DtlsConfig.DTLS_RECOMMENDED_CURVES_ONLY, false)
                .set(DtlsConfig.DTLS_EXTENDED_MASTER_SECRET_MODE, ExtendedMasterSecretMode.ENABLED)
                .setAsList(
                        DtlsConfig.DTLS_CERTIFICATE_KEY_ALGORITHMS,
                        CipherSuite.CertificateKeyAlgorithm.EC,
                        CipherSuite.CertificateKeyAlgorithm.RSA)
                .setAsList(
                        DtlsConfig.DTLS_SIGNATURE_AND_HASH_ALGORITHMS,
                        SignatureAndHashAlgorithm.SHA256_WITH_ECDSA,
                        SignatureAndHashAlgorithm.SHA384_WITH_ECDSA,
                        SignatureAndHashAlgorithm.valueOf("SHA512withECDSA"),
                        SignatureAndHashAlgorithm.INTRINSIC_WITH_ED25519,
                        SignatureAndHashAlgorithm.SHA256_WITH_RSA,
                        SignatureAndHashAlgorithm.valueOf("SHA384withRSA"))
                .setAsListFromText(DtlsConfig.DTLS_CURVES, "secp256r1", "X25519", "secp384r1", "secp521r1")
                .set(DtlsConfig.DTLS_MAX_TRANSMISSION_UNIT, PATH_MTU)
                .set(DtlsConfig.DTLS_MAX_FRAGMENTED_HANDSHAKE_MESSAGE_LENGTH, 16 * 1024)
                .set(DtlsConfig.DTLS_RETRANSMISSION_TIMEOUT, 1, TimeUnit.SECONDS)
                .set(DtlsConfig.DTLS_MAX_RETRANSMISSIONS, 5)
                .set(DtlsConfig.DTLS_RECEIVER_THREAD_COUNT, 1)
                .set(CoapConfig.MAX_MESSAGE_SIZE, 850)
                .set(CoapConfig.PREFERRED_BLOCK_SIZE, 512);
    }

    private static CoapEndpoint endpoint(
            Configuration settings,
            InetSocketAddress address,
            Supplier<Credential> own,
            Predicate<List<Cert>> peer,
            Function<DtlsConnectorConfig, DTLSConnector> connector) {
        DtlsConnectorConfig dtls = DtlsConnectorConfig.builder(settings)
                .setAddress(address)
                .setCertificateIdentityProvider(new CurrentCredential(own))
                .setAdvancedCertificateVerifier(new TrustLater(peer))
                .build();
        return CoapEndpoint.builder()
                .setConfiguration(settings)
                .setConnector(connector.apply(dtls))
                .setOptionRegistry(
                        new MapBasedOptionRegistry(StandardOptionRegistry.STANDARD_OPTIONS, PATH_ABBREVIATION))
                .build();
    }
}
