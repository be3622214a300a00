package org.vouchsafe.yang;

import java.util.Comparator;
import java.util.stream.Stream;

/** How much a change matters, from least to most. */
public enum Grade {
    EDITORIAL,
    BACKWARDS_COMPATIBLE,
    NON_BACKWARDS_COMPATIBLE;

    static Grade worst(Stream<Grade> grades) {
        return grades.max(Comparator.naturalOrder()).orElse(EDITORIAL);
    }
}
