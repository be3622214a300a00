package org.vouchsafe.server.incident;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.GeneralSecurityException;
import java.time.Instant;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.vouchsafe.crypto.data.Bytes;

/**
 * The header with which a receiver authenticates our posts: {@code t=SECONDS,v1=HEX}, where HEX is the HMAC-SHA-256 of
 * the seconds, a dot and the body.
 */
public final class WebhookSignature {
    public static final String HEADER = "Vouchsafe-Signature";

    private WebhookSignature() {}

    public static String of(Bytes body, String secret, Instant now) {
        long seconds = now.getEpochSecond();
        try {
            Mac mac = Mac.getInstance("HmacSHA256");
            mac.init(new SecretKeySpec(secret.getBytes(UTF_8), "HmacSHA256"));
            return "t=" + seconds + ",v1="
                    + Bytes.of(mac.doFinal(
                                    Bytes.utf8(seconds + ".").concat(body).toArray()))
                            .hex();
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }
}
