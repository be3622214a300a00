package org.vouchsafe.sheets;

import java.util.regex.Pattern;
import org.vouchsafe.crypto.data.MalformedException;

/** Files that are no sheets, but whose every line would pass for a serial number. */
final class OtherFormats {
    private static final Pattern MARKUP = Pattern.compile(
            "(?i)[\\s\\x{feff}]*+(<(\\?xml|!doctype|!--|(html|head|body|meta|style|table|tr|div|ul|ol|p)[\\s>])|MIME-Version:|\\{\\\\rtf)");
    private static final Pattern JSON =
            Pattern.compile("[\\s\\x{feff}]*+(\\{\\s*+[\"}]|\\[\\s*+[\\[{\"\\]]|\\[\\s*+\\d++\\s*+,|[\\[{]\\h*+\\R)");

    private OtherFormats() {}

    static void refuse(String start) {
        if (MARKUP.matcher(start).lookingAt()) {
            throw new MalformedException(
                    "it is HTML, XML or other markup, whatever its name. Open it in a spreadsheet, and save it as CSV or xlsx");
        }
        if (JSON.matcher(start).lookingAt()) {
            throw new MalformedException("it is JSON. Give CSV, xlsx, or one serial number to a line");
        }
        long controls =
                start.chars().filter(c -> c < ' ' && !Character.isWhitespace(c)).count();
        if (controls > 3 && controls * 30 > start.length()) {
            throw new MalformedException("it is binary, not text. Save it as CSV or xlsx");
        }
    }
}
