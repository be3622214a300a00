package org.vouchsafe.registrar.ca;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;

/**
 * Text with placeholders for a device's values, such as {@code {serial}}. A substituted value is never interpreted as
 * part of the template.
 */
record TextTemplate(String text) {
    private static final Pattern PLACE = Pattern.compile("\\{([^{}]*)}");
    private static final Map<String, Function<Holder, String>> VALUES = Map.of(
            "serial",
            Holder::serial,
            "label",
            Holder::label,
            "manufacturer",
            Holder::manufacturer,
            "issuer",
            Holder::shortIssuer);

    TextTemplate {
        String rest = PLACE.matcher(text).replaceAll(place -> VALUES.containsKey(place.group(1)) ? "" : "{");
        if (text.isBlank() || rest.contains("{") || rest.contains("}")) {
            throw new MalformedException(SafeText.quoted(text)
                    + " is empty, or has braces other than {serial}, {label}, {manufacturer} and {issuer}");
        }
    }

    boolean namesDevice() {
        return text.contains("{serial}") || text.contains("{label}");
    }

    String fill(Holder device, UnaryOperator<String> escape) {
        return PLACE.matcher(text)
                .replaceAll(place -> Matcher.quoteReplacement(
                        escape.apply(requireNonNull(VALUES.get(place.group(1))).apply(device))));
    }

    /** Truncates a value that is too long, and appends a hash so that values with the same prefix stay distinct. */
    static String shortened(String start, String whole, int length) {
        String hash = "-" + Bytes.utf8(whole).sha256().slice(0, 8).hex();
        return start.codePoints()
                        .limit(length - hash.length())
                        .mapToObj(Character::toString)
                        .collect(joining())
                + hash;
    }
}
