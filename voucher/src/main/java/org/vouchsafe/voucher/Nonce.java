package org.vouchsafe.voucher;

import org.jspecify.annotations.Nullable;
import org.vouchsafe.crypto.data.Bytes;

/**
 * A pledge's nonce, compared by its octets. It keeps its original JSON text and is forwarded in that form, because
 * pledges that use base64url often compare the text.
 */
public final class Nonce {
    private final Bytes octets;
    private final String text;

    private Nonce(Bytes octets, String text) {
        this.octets = octets;
        this.text = text;
    }

    public static Nonce random() {
        return of(Bytes.random(16));
    }

    public static Nonce of(Bytes octets) {
        return new Nonce(octets, octets.base64());
    }

    /** Reads either base64 alphabet, padded or not. */
    public static Nonce parse(String text) {
        return new Nonce(Bytes.fromBase64(text), text);
    }

    public Bytes octets() {
        return octets;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Nonce that && octets.equals(that.octets);
    }

    @Override
    public int hashCode() {
        return octets.hashCode();
    }

    /** The text of the nonce in JSON. */
    @Override
    public String toString() {
        return text;
    }
}
