package org.vouchsafe.crypto;

import java.util.Objects;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.SafeText;

/** Finds the root cause of an exception, which JCA providers wrap in several layers of their own. */
final class Causes {
    private Causes() {}

    /** The deepest message, safe to print. */
    static String innermost(Throwable failure) {
        return SafeText.of(Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
                .limit(8)
                .map(Throwable::getMessage)
                .filter(Objects::nonNull)
                .reduce("", (outer, inner) -> inner));
    }
}
