package org.vouchsafe.voucher;

import java.util.Optional;
import java.util.stream.Stream;

/** The assertion in a voucher: how the MASA established that the domain owns the device. */
public enum Assertion {
    VERIFIED("verified", 0),
    LOGGED("logged", 1),
    PROXIMITY("proximity", 2),
    AGENT_PROXIMITY("agent-proximity", 3);

    private final String yangName;
    private final int value;

    Assertion(String yangName, int value) {
        this.yangName = yangName;
        this.value = value;
    }

    public static Optional<Assertion> named(String name) {
        return Stream.of(values()).filter(each -> each.yangName.equals(name)).findFirst();
    }

    int value() {
        return value;
    }

    /** The name in the YANG module. */
    @Override
    public String toString() {
        return yangName;
    }
}
