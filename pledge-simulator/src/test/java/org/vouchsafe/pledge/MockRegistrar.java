package org.vouchsafe.pledge;

import java.util.concurrent.atomic.AtomicReference;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Tls;
import org.vouchsafe.testing.MockServer;

/** A mock server whose certificate a test can change. */
final class MockRegistrar extends MockServer {
    private final AtomicReference<Credential> identity;

    MockRegistrar(Credential first) {
        this(new AtomicReference<>(first));
    }

    private MockRegistrar(AtomicReference<Credential> identity) {
        super(Tls.provisional(identity::get));
        this.identity = identity;
    }

    /** For the handshakes to come. */
    void present(Credential next) {
        identity.set(next);
    }

    /** The same, and no connection or TLS session outlasts it. */
    void replaceWith(Credential next) {
        present(next);
        replaceWith(Tls.provisional(identity::get));
    }
}
