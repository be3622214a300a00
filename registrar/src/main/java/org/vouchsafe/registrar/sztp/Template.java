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

    private static final char NO_QUOTE = 0;
    private static final Pattern PLACEHOLDER = Pattern.compile("\\{\\{ *+([A-Za-z][\\w .-]{0,39}?) *+(:text)? *+}}");

    /** The file's content, with one character for each byte. */
    private final String content;

    private final String name;
    private final Syntax syntax;
    private final List<Place> places = new ArrayList<>();
    private final Set<String> unfilled = new LinkedHashSet<>();

    private int markers;

    private record Place(int start, int end, String name, boolean isText, boolean inString) {}

    /**
     * Finds the placeholders.
     *
     * @param name of the file, for messages
     * @param hasValues whether a values file was given. If not, only the serial number is filled in, and other braces
     *     are treated as the vendor's syntax
     */
    Template(String name, Bytes file, Syntax syntax, boolean hasValues) {
        this.name = name;
        this.syntax = syntax;
        content = latin1(file);
        if (file.length() == 0 || file.length() > MAX_BYTES) {
            throw new MalformedException(name + (file.length() == 0 ? " is empty" : " is larger than 1 MiB"));
        }
        Matcher placeholder = PLACEHOLDER.matcher(content);
        char open = NO_QUOTE;
        for (int at = 0; at < content.length(); at++) {
            if (content.charAt(at) == '\\' && escapes(at, open)) {
                at++;
                require(!content.startsWith("{{", at), at, "a placeholder must not directly follow a backslash");
            } else if (content.startsWith("{{", at)) {
                at = readBraces(placeholder.region(at, content.length()), hasValues, open != NO_QUOTE) - 1;
            } else {
                open = quoteAfter(content.charAt(at), open);
            }
        }
    }

    /**
     * Whether the backslash at this position is an escape. In a script only escaped quotes and backslashes matter, and
     * there are no escapes inside single quotes.
     */
    private boolean escapes(int at, char open) {
        return switch (syntax) {
            case JSON -> open != NO_QUOTE;
            case SCRIPT ->
                open != '\'' && Stream.of("\"", "'", "\\").anyMatch(next -> content.startsWith(next, at + 1));
            case XML, VENDOR -> false;
        };
    }

    /**
     * The quotation mark that is open after a character. In a script an open quote is dropped at the end of the line,
     * because it may be part of a comment.
     */
    private char quoteAfter(char c, char open) {
        if (c == open || (c == '\n' && syntax == Syntax.SCRIPT)) {
            return NO_QUOTE;
        }
        return open == NO_QUOTE && (c == '"' || (c == '\'' && syntax == Syntax.SCRIPT)) ? c : open;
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

    /** The number of certificate placeholders. */
    int markers() {
        return markers;
    }

    /** The names that look like placeholders but are left unchanged because no values were given. */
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
                throw new MalformedException(name + " is larger than 1 MiB after its values are filled in");
            }
        }
        String filled = out.append(content, from, content.length()).toString();
        if (CertificatePlaces.MARKER.matcher(filled).results().count() != markers) {
            throw new MalformedException(
                    "in " + name
                            + ", {{{{ and what follows it would produce {{ldevid}} or {{domain-cas}}, which the registrar replaces with certificates");
        }
        return Bytes.of(filled.getBytes(ISO_8859_1));
    }

    private String valueAt(Place place, String serial, Map<String, String> values) {
        if (place.name.isEmpty()) {
            return "{{";
        }
        String value = place.name.equals(SERIAL_NUMBER) ? serial : requireNonNull(values.get(place.name));
        try {
            return place.isText ? syntax.text(value) : syntax.word(value, place.inString);
        } catch (MalformedException e) {
            throw e.within("{{" + place.name + "}} in " + name);
        }
    }

    /** Parses the braces at the start of the region, and returns the position after them. */
    private int readBraces(Matcher placeholder, boolean hasValues, boolean inString) {
        int at = placeholder.regionStart();
        if (hasValues && content.startsWith("{{{{", at)) {
            places.add(new Place(at, at + 4, "", false, inString));
            return at + 4;
        } else if (!placeholder.lookingAt()) {
            require(
                    !hasValues,
                    at,
                    "{{ does not start a valid placeholder. Write {{NAME}} or {{NAME:text}}, or {{{{ for literal braces");
            return at + 1;
        }
        Place place = new Place(
                at, placeholder.end(), requireNonNull(placeholder.group(1)), placeholder.group(2) != null, inString);
        if (CertificatePlaces.MARKER.matcher(placeholder.group()).matches()) {
            require(syntax != Syntax.JSON || inString, at, placeholder.group() + " has to be inside a JSON string");
            markers++;
        } else if (hasValues || place.name.equals(SERIAL_NUMBER)) {
            require(
                    !place.isText || isQuoted(place),
                    at,
                    "{{" + place.name + ":text}} has to be "
                            + (syntax == Syntax.JSON
                                    ? "inside a JSON string"
                                    : "alone between an opening and a closing quotation mark"));
            places.add(place);
        } else {
            unfilled.add(place.name);
        }
        return place.end;
    }

    /** Outside quotation marks, a space would start a script's next argument. */
    private boolean isQuoted(Place place) {
        return switch (syntax) {
            case JSON -> place.inString;
            case SCRIPT ->
                place.inString
                        && Stream.of("\"", "'")
                                .anyMatch(quote -> content.startsWith(quote, place.start - 1)
                                        && content.startsWith(quote, place.end));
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
