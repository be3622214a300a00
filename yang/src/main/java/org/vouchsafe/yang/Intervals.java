package org.vouchsafe.yang;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.data.SafeText;

/** The numbers that a {@code range} or {@code length} allows, in units of the type's last digit. */
record Intervals(List<Interval> parts, int scale) {
    record Interval(BigInteger low, BigInteger high) {}

    /** Empty for a type that has neither a range nor a length. */
    static Optional<Intervals> of(Type type) {
        String base = type.builtIn();
        boolean measured = base.equals("string") || base.equals("binary");
        if (!measured && !base.matches("u?int\\d+|decimal64")) {
            return Optional.empty();
        }
        int bits = measured ? Long.SIZE : Integer.parseInt(base.replaceAll("\\D", ""));
        BigInteger low = measured || base.startsWith("u")
                ? BigInteger.ZERO
                : BigInteger.TWO.pow(bits - 1).negate();
        Intervals allowed = new Intervals(
                List.of(new Interval(low, low.add(BigInteger.TWO.pow(bits)).subtract(BigInteger.ONE))),
                type.nearest("fraction-digits")
                        .map(digits -> Integer.parseInt(digits.argument()))
                        .orElse(0));
        List<Statement> restrictions = type.all(measured ? "length" : "range");
        for (int i = restrictions.size() - 1; i >= 0; i--) {
            allowed = allowed.restricted(restrictions.get(i));
        }
        return Optional.of(allowed);
    }

    boolean contains(Intervals other) {
        return other.parts.stream()
                .allMatch(inner -> parts.stream()
                        .anyMatch(
                                outer -> outer.low.compareTo(inner.low) <= 0 && outer.high.compareTo(inner.high) >= 0));
    }

    /** Parts that touch are joined, so that {@code 1..4 | 5..9} equals {@code 1..9}. */
    private Intervals restricted(Statement restriction) {
        List<Interval> joined = new ArrayList<>();
        for (String part : restriction.argument().split("\\|", -1)) {
            String[] ends = part.split("\\.\\.", -1);
            BigInteger low = bound(ends[0].strip(), restriction);
            if (!joined.isEmpty()
                    && joined.get(joined.size() - 1).high.add(BigInteger.ONE).equals(low)) {
                low = joined.remove(joined.size() - 1).low;
            }
            joined.add(new Interval(low, bound(ends[ends.length - 1].strip(), restriction)));
        }
        return new Intervals(List.copyOf(joined), scale);
    }

    private BigInteger bound(String text, Statement restriction) {
        if (text.equals("min")) {
            return parts.get(0).low;
        } else if (text.equals("max")) {
            return parts.get(parts.size() - 1).high;
        } else if (!text.matches("[-+]?[0-9]{1,40}(\\.[0-9]{1,40})?")) {
            throw restriction.fault(SafeText.quoted(text) + " is not a decimal number, min or max");
        }
        return new BigDecimal(text).movePointRight(scale).toBigInteger();
    }
}
