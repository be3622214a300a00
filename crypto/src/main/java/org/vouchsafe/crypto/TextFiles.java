package org.vouchsafe.crypto;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.regex.Pattern;
import org.vouchsafe.crypto.data.Bytes;

/** Text as editors and shells save it. */
public final class TextFiles {
    private static final Pattern SPACE = Pattern.compile("[\\s\\h\\v\\x1a\\ufeff\\u200b]+");

    private TextFiles() {}

    /** The Unicode encoding that these first bytes of a file show, by a byte-order mark or by their zeros. */
    public static Charset encodingOf(Bytes start) {
        String head = start.slice(0, Math.min(4, start.length())).hex();
        if (head.equals("fffe0000") || head.equals("0000feff")) {
            return Charset.forName(head.startsWith("ff") ? "UTF-32LE" : "UTF-32BE");
        }
        if (head.startsWith("fffe") || head.matches("(?:(?!00)..00){2}")) {
            return StandardCharsets.UTF_16LE;
        }
        return head.startsWith("feff") || head.matches("(?:00(?!00)..){2}") ? StandardCharsets.UTF_16BE : UTF_8;
    }

    /** The text without its byte-order mark. What is not Unicode becomes U+FFFD, for the caller to judge. */
    public static String decode(Bytes content) {
        String text = new String(content.toArray(), encodingOf(content));
        return text.startsWith("\ufeff") ? text.substring(1) : text;
    }

    /** The text without white space of any kind, as base64 and hexadecimal are read. */
    public static String withoutSpace(String text) {
        return SPACE.matcher(text).replaceAll("");
    }
}
