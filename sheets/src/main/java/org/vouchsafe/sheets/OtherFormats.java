package org.vouchsafe.sheets;

import java.util.regex.Pattern;
import org.vouchsafe.crypto.data.MalformedException;

/** Detects files in other formats, whose lines would otherwise all be accepted as serial numbers. */
final class OtherFormats {
    private static final Pattern MARKUP = Pattern.compile(
            "(?i)[\\s\\x{feff}]*+(<(\\?xml|!doctype|!--|(html|head|body|meta|style|table|tr|div|ul|ol|p)[\\s>])|MIME-Version:|\\{\\\\rtf)");
    private static final Pattern JSON =
            Pattern.compile("[\\s\\x{feff}]*+(\\{\\s*+[\"}]|\\[\\s*+[\\[{\"\\]]|\\[\\s*+\\d++\\s*+,|[\\[{]\\h*+\\R)");

    private OtherFormats() {}

    static void refuse(String start) {
        if (MARKUP.matcher(start).lookingAt()) {
            throw new MalformedException("the file contains HTML, XML or other markup, regardless of its"
                    + " extension. Open it in a spreadsheet, and save it as CSV or xlsx");
        }
        if (JSON.matcher(start).lookingAt()) {
            throw new MalformedException(
                    "the file is JSON. Use CSV, xlsx, or a text file with one serial number per line");
        }
        long controls =
                start.chars().filter(c -> c < ' ' && !Character.isWhitespace(c)).count();
        if (controls > 3 && controls * 30 > start.length()) {
            throw new MalformedException("the file is binary, not text. Save it as CSV or xlsx");
        }
    }
}
