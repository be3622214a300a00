package org.vouchsafe.registrar.sztp;

import java.util.OptionalInt;
import java.util.function.IntPredicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.crypto.data.Xml;

/**
 * The type of file that a value goes into, which determines the characters that the value may contain. No value can
 * break out of its line, string or XML element.
 */
enum Syntax {
    JSON("", ""),
    XML(",$", ""),
    /** A vendor's configuration syntax. Commas are allowed for VLAN lists, and dollar signs for password hashes. */
    VENDOR(",$", " ,()$"),
    SCRIPT("", " ,()");

    private static final String WORD_PUNCTUATION = "._:/@+=-";
    private static final int MAX_VALUE = 4096;
    private static final Pattern START =
            Pattern.compile("(?:\\xEF\\xBB\\xBF)?\\s*+(?:(\\{\\s*+\")|(<[?!A-Za-z])|(#!))");

    private final String inWord;
    private final String inText;

    Syntax(String inWord, String inText) {
        this.inWord = inWord;
        this.inText = inText;
    }

    /** Some routers run a configuration that starts with #! as a script. */
    static Syntax ofConfiguration(Bytes file) {
        Matcher start = START.matcher(Template.latin1(file));
        if (!start.lookingAt()) {
            return VENDOR;
        }
        return start.group(1) != null ? JSON : start.group(2) != null ? XML : SCRIPT;
    }

    /** Checks a single-word value. It must not start with a hyphen, which a command would treat as an option. */
    String word(String value, boolean inString) {
        String more = this == JSON && inString ? XML.inWord : inWord;
        return checked(value, c -> c < 128 && isPlain(c, more), "a single-word value");
    }

    /** Checks a line of text, and escapes it if the file type has an escape syntax. */
    String text(String value) {
        if (this == JSON || this == XML) {
            return escaped(checked(value, c -> c != '{' && c != '}', "text"));
        }
        return checked(value, c -> isPlain(c, inText) || isMark(c), "text");
    }

    /** Escapes text without checking it, which is safe for text that the registrar generated itself. */
    String escaped(String text) {
        return switch (this) {
            case JSON -> {
                String quoted = Json.write(Item.of(text)).text();
                yield quoted.substring(1, quoted.length() - 1);
            }
            case XML -> Xml.escape(text);
            case VENDOR, SCRIPT -> text;
        };
    }

    private static boolean isPlain(int c, String more) {
        return Character.isLetterOrDigit(c) || WORD_PUNCTUATION.indexOf(c) >= 0 || more.indexOf(c) >= 0;
    }

    /** Whether this is a combining mark, such as a separate accent or a vowel sign in Hindi or Thai. */
    private static boolean isMark(int c) {
        return Character.getType(c) == Character.NON_SPACING_MARK
                || Character.getType(c) == Character.COMBINING_SPACING_MARK;
    }

    private static String checked(String value, IntPredicate allowed, String wanted) {
        if (value.isEmpty()) {
            throw new MalformedException("its value is empty");
        } else if (value.length() > MAX_VALUE) {
            throw new MalformedException("its value has more than " + MAX_VALUE + " characters");
        } else if (!SafeText.of(value).equals(value)) {
            throw new MalformedException(SafeText.quoted(value) + " has a line break or an invisible character");
        } else if (value.startsWith("-")) {
            throw new MalformedException(SafeText.quoted(value) + " starts with a hyphen");
        }
        OptionalInt bad = value.codePoints().filter(allowed.negate()).findFirst();
        if (bad.isPresent()) {
            String hint = wanted.equals("text") ? "" : ". For free text, write {{NAME:text}} in the template";
            throw new MalformedException(
                    SafeText.quoted(value) + " has " + SafeText.quoted(Character.toString(bad.getAsInt()))
                            + ", which is not allowed in " + wanted + " in this type of file" + hint);
        }
        return value;
    }
}
