package org.vouchsafe.interfaces.internal;

import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.vouchsafe.crypto.data.SafeText;

/**
 * The type of a leaf.
 *
 * @param canonical returns a value's canonical form, or empty if the value is not of this type
 * @param expected describes the type, to complete the error message "... is not"
 */
public record LeafType(Form form, String expected, Function<String, Optional<String>> canonical) {
    public static final LeafType STRING = new LeafType(Form.STRING, "text", Optional::of);
    public static final LeafType EMPTY =
            new LeafType(Form.EMPTY, "empty", text -> text.isBlank() ? Optional.of("") : Optional.empty());
    static final LeafType BOOLEAN = among(Form.BOOLEAN, "true or false", Set.of("true", "false"));
    static final LeafType UINT32 = number(0, 0xFFFF_FFFFL);

    /** How a value is encoded. A number of 64 bits is a string (RFC 7951 section 6.1). */
    public enum Form {
        STRING,
        NUMBER,
        BOOLEAN,
        EMPTY,
        IDENTITY
    }

    static LeafType number(long least, long most) {
        Pattern digits = Pattern.compile("[ \t\r\n]*([+-]?0*[0-9]{1,18})[ \t\r\n]*");
        return new LeafType(
                Form.NUMBER,
                "a whole number from " + least + " to " + most,
                text -> Optional.of(digits.matcher(text))
                        .filter(Matcher::matches)
                        .map(match -> Long.parseLong(match.group(1)))
                        .filter(value -> value >= least && value <= most)
                        .map(String::valueOf));
    }

    public static LeafType enumeration(String... words) {
        return among(Form.STRING, "one of " + String.join(", ", words), Set.of(words));
    }

    /** Each identity has its module's name in front, as in JSON. */
    public static LeafType identity(String expected, Set<String> identities) {
        return among(Form.IDENTITY, expected, identities);
    }

    /** For types whose canonical form is in lower case. */
    static LeafType pattern(String expected, String regex) {
        Predicate<String> matches =
                Pattern.compile(regex, Pattern.CASE_INSENSITIVE).asMatchPredicate();
        return new LeafType(
                Form.STRING,
                expected,
                text -> Optional.of(text).filter(matches).map(it -> it.toLowerCase(Locale.ROOT)));
    }

    /** The canonical form of a value that was found at this place. */
    public String read(String text, NodePath at) {
        if (text.length() > Limits.TEXT) {
            throw new DataException(Fault.TOO_BIG, at, "the value is longer than " + Limits.TEXT + " characters");
        }
        if (!text.codePoints().allMatch(LeafType::isYangCharacter)) {
            throw new DataException(
                    Fault.INVALID_VALUE, at, SafeText.quoted(text) + " has a character that YANG does not allow");
        }
        return canonical
                .apply(text)
                .orElseThrow(() ->
                        new DataException(Fault.INVALID_VALUE, at, SafeText.quoted(text) + " is not " + expected));
    }

    private static LeafType among(Form form, String expected, Set<String> values) {
        return new LeafType(form, expected, text -> Optional.of(text).filter(values::contains));
    }

    /** RFC 7950 section 9.4. */
    private static boolean isYangCharacter(int c) {
        boolean noncharacter = (c & 0xFFFE) == 0xFFFE || (c >= 0xFDD0 && c <= 0xFDEF);
        return (c >= ' ' || "\t\r\n".indexOf(c) >= 0) && !noncharacter && Character.getType(c) != Character.SURROGATE;
    }
}
