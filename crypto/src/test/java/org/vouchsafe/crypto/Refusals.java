package org.vouchsafe.crypto;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.vouchsafe.crypto.data.MalformedException;

/** The two ways in which the library says no, each with the cause that it has to name. */
public final class Refusals {
    private Refusals() {}

    public static void assertMalformed(String cause, ThrowingCallable call) {
        assertThatThrownBy(call).isInstanceOf(MalformedException.class).hasMessageContaining(cause);
    }

    public static void assertUnverified(String cause, ThrowingCallable call) {
        assertThatThrownBy(call).isInstanceOf(VerificationException.class).hasMessageContaining(cause);
    }
}
