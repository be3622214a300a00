package org.vouchsafe.crypto;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.regex.Pattern;
import org.vouchsafe.crypto.data.Bytes;

/** Decodes text files in the encodings that editors and shells use. */
public final class TextFiles {
    private static final Pattern SPACE = Pattern.compile("[\\s\\h\\v\\x1a\\ufeff\\u200b]+");

    private TextFiles() {}

    /**
     * Detects the Unicode encoding from the first bytes of a file, by a byte-order mark or the pattern of zero bytes.
     * The default is UTF-8.
     */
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

    /**
     * Decodes the text and removes its byte-order mark. Invalid bytes become U+FFFD, which the caller can check for.
     */
    public static String decode(Bytes content) {
        String text = new String(content.toArray(), encodingOf(content));
        return text.startsWith("\ufeff") ? text.substring(1) : text;
    }

    /** Removes all white space, so that the text can be decoded as base64 or hexadecimal. */
    public static String withoutSpace(String text) {
        return SPACE.matcher(text).replaceAll("");
    }
}
