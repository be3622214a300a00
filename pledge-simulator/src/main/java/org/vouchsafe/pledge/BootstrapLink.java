package org.vouchsafe.pledge;

import static java.util.Objects.requireNonNull;
import static org.vouchsafe.pledge.VoucherChecks.demand;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.KeyPurpose;
import org.vouchsafe.crypto.SigningKey;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.crypto.internal.ServerNames;
import org.vouchsafe.sztp.BootstrappingData;
import org.vouchsafe.sztp.CsrOffer;
import org.vouchsafe.sztp.CsrRequest;
import org.vouchsafe.sztp.DataRequest;
import org.vouchsafe.sztp.KeyAlgorithms;
import org.vouchsafe.sztp.ProgressReport;
import org.vouchsafe.sztp.Rpc;
import org.vouchsafe.sztp.RpcError;
import org.vouchsafe.sztp.UnknownNodeException;
import org.vouchsafe.sztp.YangData;

/** A device's calls to one bootstrap server (RFC 8572 section 7), at one of its addresses. */
final class BootstrapLink implements AutoCloseable {
    private static final int MOST_CSRS = 3;

    private final Firmware firmware;
    private final URI server;
    private final List<Cert> anchors;
    private final HttpsConnection connection;
    private final boolean trusted;

    /**
     * If {@code mustTrust} is set, throws a {@link VerificationException} when the server cannot be verified with the
     * trust anchors.
     */
    BootstrapLink(Firmware firmware, URI server, InetAddress address, List<Cert> anchors, boolean mustTrust) {
        this.firmware = firmware;
        this.server = server;
        this.anchors = anchors;
        connection = new HttpsConnection(
                server,
                () -> new InetSocketAddress(address, HttpsConnection.portOf(server)),
                firmware.profile().idevid());
        Optional<VerificationException> fault = Optional.empty();
        try {
            requireTrustedServer();
        } catch (VerificationException e) {
            fault = Optional.of(e);
        }
        if (mustTrust && fault.isPresent()) {
            connection.close();
            throw fault.get();
        }
        trusted = fault.isEmpty();
    }

    /**
     * A server's response.
     *
     * @param key the key of the last certification request
     */
    record Received(BootstrappingData data, Optional<Bytes> nonce, Optional<SigningKey> key) {}

    boolean isTrusted() {
        return trusted;
    }

    /**
     * An untrusted server is sent only the nonce. It is not offered a CSR, because a CSR is requested in an error
     * response, which is not signed.
     */
    Received fetch(InstalledImage image) {
        Optional<Bytes> nonce = firmware.sendsNonce() ? Optional.of(Bytes.random(16)) : Optional.empty();
        boolean offers = trusted && firmware.offersCsr();
        Optional<SigningKey> key = Optional.empty();
        Optional<Bytes> csr = Optional.empty();
        for (int round = 0; ; round++) {
            Optional<CsrOffer> offer = offers && csr.isEmpty()
                    ? Optional.of(new CsrOffer(
                            KeyAlgorithms.ALL.stream()
                                    .map(KeyAlgorithms::identifierOf)
                                    .toList(),
                            List.of(CsrOffer.PKCS10)))
                    : Optional.empty();
            HttpsConnection.Answer answer = call(
                    Rpc.GET_DATA,
                    new DataRequest(
                                    !trusted,
                                    Optional.empty(),
                                    Optional.of(image.name()).filter(any -> trusted),
                                    Optional.of(image.version()).filter(any -> trusted),
                                    nonce,
                                    offer,
                                    csr)
                            .document());
            if (answer.head().getCode() == 200) {
                return new Received(dataIn(answer), nonce, key);
            }
            CsrRequest wanted = errorIn(answer)
                    .flatMap(RpcError::csrRequest)
                    .filter(any -> offers)
                    .orElseThrow(() -> new BootstrapException(answer.head().getCode(), refusal(answer)));
            if (round == MOST_CSRS) {
                throw new BootstrapException("the server has asked for a CSR " + (round + 1) + " times");
            }
            key = Optional.of(keyFor(wanted));
            csr = Optional.of(wanted.answer(
                    key.get(), firmware.profile().idevid().certificate().subject()));
            firmware.logStep(
                    "the server asks for a CSR; sending one for " + key.get().publicKey());
        }
    }

    /** Throws a {@link BootstrapException} unless the server accepts the report. */
    void report(ProgressReport report) {
        HttpsConnection.Answer answer = call(Rpc.REPORT_PROGRESS, report.document());
        if (answer.head().getCode() != 204) {
            throw new BootstrapException("when reporting " + report.type() + ", " + refusal(answer));
        }
    }

    @Override
    public void close() {
        connection.close();
    }

    private HttpsConnection.Answer call(String operation, Item.Members input) {
        connection.reopen();
        if (trusted) {
            requireTrustedServer();
        }
        String type = firmware.encoding().mediaType();
        return connection.exchange(
                connection.post(
                        "/restconf/operations/" + operation, firmware.encoding().write(input), type, type),
                BootstrappingData.MAX_BYTES);
    }

    private void requireTrustedServer() {
        List<Cert> chain = connection.serverChain();
        Cert leaf = firmware.profile()
                .pathsTo(anchors)
                .toAnchor(chain.get(0), chain)
                .leaf();
        demand(
                ServerNames.fits(leaf, server),
                "its certificate " + leaf + " is not for " + SafeText.quoted(server.getHost()));
        demand(
                leaf.purposes().isEmpty() || leaf.hasPurpose(KeyPurpose.SERVER_AUTH),
                "its certificate " + leaf + " is not for a TLS server");
    }

    private SigningKey keyFor(CsrRequest wanted) {
        return wanted.keyAlgorithm()
                .map(identifier -> KeyAlgorithms.typeOf(identifier)
                        .orElseThrow(() ->
                                new BootstrapException("the server asks for a key type that the device did not offer")))
                .map(SigningKey::generate)
                .orElseGet(firmware.profile().idevid()::key);
    }

    private static BootstrappingData dataIn(HttpsConnection.Answer answer) {
        try {
            return BootstrappingData.read(YangData.detect(answer.body()).read(answer.body()));
        } catch (UnknownNodeException e) {
            throw new MalformedException(requireNonNull(e.getMessage()), e);
        }
    }

    private static Optional<RpcError> errorIn(HttpsConnection.Answer answer) {
        try {
            return Optional.of(RpcError.read(YangData.detect(answer.body()).read(answer.body())));
        } catch (MalformedException | UnknownNodeException unreadable) {
            return Optional.empty();
        }
    }

    private static String refusal(HttpsConnection.Answer answer) {
        return "the server answered " + answer.head().getCode()
                + errorIn(answer)
                        .map(error -> ": " + error.message().orElse(error.tag()))
                        .orElse("");
    }
}
