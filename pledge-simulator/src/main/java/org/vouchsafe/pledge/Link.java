package org.vouchsafe.pledge;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.UncheckedIOException;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.voucher.Format;

/** A secured connection to a server that is not trusted yet. An {@link UncheckedIOException} says why a call failed. */
interface Link extends AutoCloseable {
    /** The operations that a pledge can request, independent of the transport. */
    enum Call {
        REQUEST_VOUCHER,
        VOUCHER_STATUS,
        CA_CERTIFICATES,
        CSR_ATTRIBUTES,
        ENROLL,
        REENROLL,
        ENROLL_STATUS,
        CMP_CA_CERTIFICATES,
        CMP_REQUEST_TEMPLATE,
        CMP_INITIALIZATION,
        CMP_KEY_UPDATE
    }

    /**
     * A response, expressed as HTTP even if the transport is CoAP.
     *
     * @param body the body without any transfer encoding
     */
    record Reply(int status, Bytes body, Optional<Duration> retryAfter, Optional<URI> location) {
        boolean isSuccess() {
            return status / 100 == 2 && status != 202;
        }

        String describe() {
            String reason = new String(body.toArray(), UTF_8).strip();
            return "the server answered " + status
                    + (reason.isEmpty() ? "" : ": " + SafeText.of(reason.substring(0, Math.min(reason.length(), 400))));
        }
    }

    static Link open(URI server, Credential own, Format format) {
        String scheme = server.getHost() == null || server.getPort() > 65_535 ? "" : String.valueOf(server.getScheme());
        return switch (scheme) {
            case "https" -> new HttpsLink(server, own, format);
            case "coaps", "coap" -> {
                if (format != Format.COSE) {
                    throw new MalformedException("only COSE vouchers are supported over CoAP");
                }
                yield new CoapsLink(server, own);
            }
            default ->
                throw new MalformedException(
                        SafeText.quoted(server.toString()) + " is not an https:// or coaps:// URL");
        };
    }

    /** What the server presented, its own certificate first. */
    List<Cert> serverChain();

    /** Connects again if the server has ended the connection. Another server may answer, with another chain. */
    default void reopen() {}

    Reply call(Call call, Bytes body);

    @Override
    void close();
}
