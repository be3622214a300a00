package org.vouchsafe.server.node;

import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.data.MalformedException;

/**
 * Logs in to a PKCS#11 token, but never retries a PIN that was refused, because the token locks itself after a few
 * wrong PINs.
 */
final class TokenLogin implements Supplier<Credential> {
    private final Supplier<String> pin;
    private final Function<String, Credential> login;
    private Optional<String> refused = Optional.empty();

    TokenLogin(Supplier<String> pin, Function<String, Credential> login) {
        this.pin = pin;
        this.login = login;
    }

    @Override
    public synchronized Credential get() {
        String given = pin.get();
        if (refused.equals(Optional.of(given))) {
            throw new MalformedException("the PKCS#11 token already refused this PIN, so it is not tried again");
        }
        try {
            return login.apply(given);
        } catch (MalformedException e) {
            if (String.valueOf(e.getMessage()).contains("CKR_PIN_")) {
                refused = Optional.of(given);
            }
            throw e;
        }
    }
}
