package org.vouchsafe.voucher;

import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.function.IntUnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;

/** A YANG date-and-time value that keeps its original text. Two values are equal if they are the same instant. */
public final class DateTime {
    private static final Pattern RFC_3339 = Pattern.compile(
            "(\\d{4})-(\\d\\d)-(\\d\\d)(?:[Tt](\\d\\d):(\\d\\d):(\\d\\d)(?:\\.(\\d{1,9})\\d*+)?([Zz]|[+-]\\d\\d:\\d\\d))?");

    private final Instant instant;
    private final String text;

    private DateTime(Instant instant, String text) {
        this.instant = instant;
        this.text = text;
    }

    /** Creates a value in UTC with whole seconds, which every pledge can parse. */
    public static DateTime of(Instant instant) {
        Instant seconds = instant.truncatedTo(ChronoUnit.SECONDS);
        String text = seconds.toString();
        if (!Character.isDigit(text.charAt(0))) {
            throw new MalformedException("a date must be in the years 0 to 9999");
        }
        return new DateTime(seconds, text);
    }

    /** Parses an RFC 3339 date and time. A date alone is also accepted, and means the start of that day in UTC. */
    public static DateTime parse(String text) {
        Matcher parts = RFC_3339.matcher(text);
        if (!parts.matches()) {
            throw notADate(text);
        }
        try {
            IntUnaryOperator number = group -> Integer.parseInt(parts.group(group));
            LocalDate date = LocalDate.of(number.applyAsInt(1), number.applyAsInt(2), number.applyAsInt(3));
            if (parts.group(4) == null) {
                return new DateTime(date.atStartOfDay().toInstant(ZoneOffset.UTC), text);
            }
            // Java's time scale has no leap second.
            int seconds = number.applyAsInt(6) == 60 ? 59 : number.applyAsInt(6);
            int nanos = parts.group(7) == null ? 0 : Integer.parseInt(parts.group(7) + "00000000", 0, 9, 10);
            LocalTime time = LocalTime.of(number.applyAsInt(4), number.applyAsInt(5), seconds, nanos);
            return new DateTime(
                    date.atTime(time).toInstant(ZoneOffset.of(parts.group(8).toUpperCase(Locale.ROOT))), text);
        } catch (DateTimeException impossible) {
            throw notADate(text);
        }
    }

    public Instant instant() {
        return instant;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof DateTime that && instant.equals(that.instant);
    }

    @Override
    public int hashCode() {
        return instant.hashCode();
    }

    /** The original text. */
    @Override
    public String toString() {
        return text;
    }

    /** The original text if it is valid in YANG, and otherwise a valid form of the same instant. */
    String conforming() {
        return text.contains("T") && !text.endsWith("z") ? text : instant.toString();
    }

    private static MalformedException notADate(String text) {
        return new MalformedException(
                SafeText.quoted(text) + " is not an RFC 3339 date and time, like 2030-01-31T12:00:00Z");
    }
}
