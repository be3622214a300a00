package org.vouchsafe.registrar.sztp;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;

/**
 * A file with placeholders: {@code {{NAME}}} for one word, and {@code {{NAME:text}}} for a line of text. All else stays as it is,
 * byte for byte.
 */
final class Template {
    static final int MAX_BYTES = 1 << 20;
    static final String SERIAL_NUMBER = "serial-number";

    private static final Pattern PLACEHOLDER = Pattern.compile("\\{\\{ *+([A-Za-z][\\w .-]{0,39}?) *+(:text)? *+}}");

    /** The file's bytes, one to a character. */
    private final String content;

    private final String name;
    private final Syntax syntax;
    private final List<Place> places = new ArrayList<>();
    private final Set<String> unfilled = new LinkedHashSet<>();

    private record Place(int start, int end, String name, boolean isText, boolean inJsonString) {}

    /**
     * Finds the placeholders.
     *
     * @param name of the file, for messages
     * @param hasValues if not, only the serial number is filled in, and any other braces are the vendor's
     */
    Template(String name, Bytes file, Syntax syntax, boolean hasValues) {
        this.name = name;
        this.syntax = syntax;
        content = latin1(file);
        if (file.length() == 0 || file.length() > MAX_BYTES) {
            throw new MalformedException(name + (file.length() == 0 ? " is empty" : " is larger than 1 MiB"));
        }
        Matcher placeholder = PLACEHOLDER.matcher(content);
        boolean inString = false;
        for (int at = 0; at < content.length(); at++) {
            if (syntax == Syntax.JSON && inString && content.charAt(at) == '\\') {
                at++;
                require(!content.startsWith("{{", at), at, "a backslash stands before a placeholder");
            } else if (content.charAt(at) == '"') {
                inString = !inString;
            } else if (content.startsWith("{{", at)) {
                at = readBraces(placeholder.region(at, content.length()), hasValues, inString) - 1;
            }
        }
    }

    static String latin1(Bytes file) {
        return new String(file.toArray(), ISO_8859_1);
    }

    /** The names that need a value. */
    Stream<String> names() {
        return places.stream()
                .map(Place::name)
                .filter(each -> !each.isEmpty() && !each.equals(SERIAL_NUMBER))
                .distinct();
    }

    /** The names that look like placeholders, and stay as they are for want of values. */
    Set<String> unfilled() {
        return unfilled;
    }

    Bytes fill(String serial, Map<String, String> values) {
        StringBuilder out = new StringBuilder(content.length());
        int from = 0;
        for (Place place : places) {
            out.append(content, from, place.start).append(latin1(Bytes.utf8(valueAt(place, serial, values))));
            from = place.end;
            if (out.length() + content.length() - from > MAX_BYTES) {
                throw new MalformedException(name + " is larger than 1 MiB with its values");
            }
        }
        return Bytes.of(out.append(content, from, content.length()).toString().getBytes(ISO_8859_1));
    }

    private String valueAt(Place place, String serial, Map<String, String> values) {
        if (place.name.isEmpty()) {
            return "{{";
        }
        String value = place.name.equals(SERIAL_NUMBER) ? serial : requireNonNull(values.get(place.name));
        try {
            return place.isText ? syntax.text(value) : syntax.word(value, place.inJsonString);
        } catch (MalformedException e) {
            throw e.within("{{" + place.name + "}} in " + name);
        }
    }

    /** Gives the position after them. */
    private int readBraces(Matcher placeholder, boolean hasValues, boolean inString) {
        int at = placeholder.regionStart();
        if (hasValues && content.startsWith("{{{{", at)) {
            places.add(new Place(at, at + 4, "", false, inString));
            return at + 4;
        } else if (!placeholder.lookingAt()) {
            require(
                    !hasValues,
                    at,
                    "{{ begins no placeholder. Write {{NAME}} or {{NAME:text}}, or {{{{ for the braces themselves");
            return at + 1;
        }
        Place place = new Place(
                at, placeholder.end(), requireNonNull(placeholder.group(1)), placeholder.group(2) != null, inString);
        if (CertificatePlaces.MARKERS.contains(placeholder.group())) {
            require(syntax != Syntax.JSON || inString, at, placeholder.group() + " has to be inside a JSON string");
        } else if (hasValues || place.name.equals(SERIAL_NUMBER)) {
            require(
                    !place.isText || isQuoted(place),
                    at,
                    "{{" + place.name + ":text}} has to be "
                            + (syntax == Syntax.JSON ? "inside a JSON string" : "alone between two quotation marks"));
            places.add(place);
        } else {
            unfilled.add(place.name);
        }
        return place.end;
    }

    /** Outside quotation marks, a space would start a script's next argument. */
    private boolean isQuoted(Place place) {
        return switch (syntax) {
            case JSON -> place.inJsonString;
            case SCRIPT ->
                Stream.of("\"", "'")
                        .anyMatch(quote ->
                                content.startsWith(quote, place.start - 1) && content.startsWith(quote, place.end));
            case XML, VENDOR -> true;
        };
    }

    private void require(boolean holds, int at, String fault) {
        if (!holds) {
            long line = content.chars().limit(at).filter(c -> c == '\n').count() + 1;
            throw new MalformedException(name + ", line " + line + ": " + fault);
        }
    }
}
