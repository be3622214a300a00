package org.vouchsafe.crypto.internal;

import static java.util.stream.Collectors.joining;

import java.net.URI;
import java.net.URISyntaxException;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;

/** Parses the simple values that users type. A {@link MalformedException} says what was expected. */
public final class Values {
    private static final Pattern NAME = Pattern.compile("[\\p{L}\\p{N}][\\p{L}\\p{N}._-]{0,63}");
    private static final Pattern DURATION = Pattern.compile(
            "(\\d{1,5}) ?(s|seconds?|m|min|minutes?|h|hours?|d|days?|w|weeks?|mos?|months?|y|years?)",
            Pattern.CASE_INSENSITIVE);
    private static final int MAX_SERIAL_LENGTH = 255;

    private Values() {}

    public static long number(String text, long least, long most) {
        if (!text.matches("\\d{1,18}") || Long.parseLong(text) < least || Long.parseLong(text) > most) {
            throw new MalformedException(
                    SafeText.quoted(text) + " is not a whole number from " + least + " to " + most);
        }
        return Long.parseLong(text);
    }

    public static boolean flag(String text) {
        return switch (text.toLowerCase(Locale.ROOT)) {
            case "true", "yes", "on" -> true;
            case "false", "no", "off" -> false;
            default -> throw new MalformedException(SafeText.quoted(text) + " is neither true nor false");
        };
    }

    /** The constant whose {@link #word} this is, in any case. */
    public static <E extends Enum<E>> E choice(String text, Class<E> type) {
        List<E> all = List.of(type.getEnumConstants());
        return all.stream()
                .filter(each -> word(each).equalsIgnoreCase(text.replace('_', '-')))
                .findFirst()
                .orElseThrow(() -> new MalformedException(SafeText.quoted(text) + " is not one of "
                        + all.stream().map(Values::word).collect(joining(", "))));
    }

    /** How a constant is spelled in settings, the API and the database. */
    public static String word(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /**
     * A positive duration, such as 20m, 14d, 6mo or 1y. A year is 365 days. A month is a twelfth of that, and the total
     * is rounded down to whole days.
     */
    public static Duration span(String text) {
        Matcher parts = DURATION.matcher(text);
        if (!parts.matches() || Long.parseLong(parts.group(1)) == 0) {
            throw new MalformedException(
                    SafeText.quoted(text) + " is not a duration like 30s, 20m, 12h, 14d, 6mo or 1y");
        }
        long count = Long.parseLong(parts.group(1));
        if (parts.group(2).equals("M")) {
            throw new MalformedException(SafeText.quoted(text) + " is ambiguous. Write " + count + "mo for months, or "
                    + count + "m for minutes");
        }
        String unit = parts.group(2).toLowerCase(Locale.ROOT);
        if (unit.startsWith("mo")) {
            return Duration.ofDays(365 * count / 12);
        }
        return switch (unit.charAt(0)) {
            case 's' -> Duration.ofSeconds(count);
            case 'm' -> Duration.ofMinutes(count);
            case 'h' -> Duration.ofHours(count);
            case 'd' -> Duration.ofDays(count);
            case 'w' -> Duration.ofDays(7 * count);
            default -> Duration.ofDays(365 * count);
        };
    }

    /** An RFC 3339 time, or a date, which means the start of that day in UTC. */
    public static Instant time(String text) {
        String iso = text.strip().replace(' ', 'T');
        try {
            OffsetDateTime time = OffsetDateTime.parse(iso.length() == 10 ? iso + "T00:00:00Z" : iso);
            // Java accepts a signed nine-digit year, which would overflow a time in milliseconds.
            if (time.getYear() < 0 || time.getYear() > 9999) {
                throw new MalformedException(SafeText.quoted(text) + " is not in the years 0 to 9999");
            }
            return time.toInstant();
        } catch (DateTimeParseException e) {
            throw new MalformedException(
                    SafeText.quoted(text) + " is not a time like 2030-01-31T12:00:00Z or a date like 2030-01-31", e);
        }
    }

    /** A future time, given either as a {@linkplain #span duration} from now or as a {@link #time}. */
    public static Instant deadline(String text, Instant now) {
        Instant deadline = text.contains("-") || text.contains("/") ? time(text) : now.plus(span(text));
        if (!deadline.isAfter(now) || deadline.isAfter(CertBuilder.FOREVER)) {
            throw new MalformedException(SafeText.quoted(text) + " is not in the future, or is after the year 9999");
        }
        return deadline.truncatedTo(ChronoUnit.SECONDS);
    }

    /** The name of an owner, product or token. */
    public static String name(String text) {
        if (!NAME.matcher(text).matches()) {
            throw new MalformedException(SafeText.quoted(text)
                    + " is not a valid name: use up to 64 letters, digits, dots, hyphens and underscores");
        }
        return text;
    }

    /** A device's serial number, which stays exactly as it is. */
    public static String serialNumber(String text) {
        if (text.isEmpty()
                || text.length() > MAX_SERIAL_LENGTH
                || !SafeText.of(text).equals(text)) {
            throw new MalformedException("the serial-number " + SafeText.quoted(text) + " is empty, has more than "
                    + MAX_SERIAL_LENGTH + " characters, or has invisible characters");
        }
        return text;
    }

    public static URI httpsUrl(String text) {
        return url(text, List.of("https"));
    }

    /** HTTP or HTTPS. */
    public static URI webUrl(String text) {
        return url(text, List.of("http", "https"));
    }

    private static URI url(String text, List<String> schemes) {
        try {
            URI url = new URI(text);
            if (url.getHost() != null
                    && url.getScheme() != null
                    && schemes.contains(url.getScheme())
                    && url.getUserInfo() == null
                    && text.length() <= 1024) {
                return url;
            }
            throw new URISyntaxException(text, "not a plain URL");
        } catch (URISyntaxException e) {
            throw new MalformedException(
                    SafeText.quoted(text) + " is not an " + String.join(":// or ", schemes) + ":// URL", e);
        }
    }
}
