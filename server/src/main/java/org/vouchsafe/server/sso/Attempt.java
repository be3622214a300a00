package org.vouchsafe.server.sso;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URI;
import java.security.MessageDigest;
import org.vouchsafe.crypto.data.Bytes;

/**
 * One browser's round trip to the identity provider. The state, nonce and PKCE verifier are all derived from one
 * secret, which only that browser keeps. So any node can finish a sign-in that another node started, and the server
 * stores nothing for unauthenticated visitors.
 *
 * @param callback the redirect URI
 */
public record Attempt(String secret, URI callback) {
    public static Attempt begin(URI callback) {
        return new Attempt(Bytes.random(32).base64Url(), callback);
    }

    /** Whether an answer with this {@code state} belongs to this attempt (RFC 6749 section 10.12). */
    public boolean expects(String state) {
        return MessageDigest.isEqual(state().getBytes(UTF_8), state.getBytes(UTF_8));
    }

    String state() {
        return derived("state");
    }

    String nonce() {
        return derived("nonce");
    }

    /** RFC 7636 section 4.1. */
    String codeVerifier() {
        return derived("code-verifier");
    }

    private String derived(String purpose) {
        return Bytes.utf8(purpose + " " + secret).sha256().base64Url();
    }
}
