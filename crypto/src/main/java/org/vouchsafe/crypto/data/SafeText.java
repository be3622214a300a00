package org.vouchsafe.crypto.data;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.regex.Pattern;

/** Escapes untrusted text so that it is safe in a terminal, a log line or an error response. */
public final class SafeText {
    private static final int QUOTED_LENGTH = 120;

    private static final Pattern WINDOWS_DEVICE = Pattern.compile("(?i)(CON|PRN|AUX|NUL|COM\\d|LPT\\d)(\\..*)?");

    private SafeText() {}

    /** The text on one line, with control characters and invisible ones written as escapes. */
    public static String of(String text) {
        StringBuilder safe = new StringBuilder(text.length());
        text.codePoints().forEach(c -> {
            if (isVisible(c)) {
                safe.appendCodePoint(c);
            } else {
                safe.append(String.format("\\u%04x", c));
            }
        });
        return safe.toString();
    }

    /** Like {@link #of}, but in quotation marks, and truncated if it is long. */
    public static String quoted(String text) {
        return '"' + of(text.length() > QUOTED_LENGTH ? text.substring(0, QUOTED_LENGTH) + "..." : text) + '"';
    }

    /**
     * Converts text to a file name that no other text maps to. Everything except ASCII letters, digits, underscores,
     * dots and hyphens is escaped. So is the first letter of a name such as NUL, which is a device on Windows.
     */
    public static String fileName(String text) {
        StringBuilder name = new StringBuilder();
        for (byte octet : text.getBytes(UTF_8)) {
            boolean plain = octet > 0
                    && (Character.isLetterOrDigit(octet)
                            || octet == '_'
                            || (name.length() > 0 && (octet == '.' || octet == '-')));
            name.append(plain ? String.valueOf((char) octet) : String.format("%%%02X", octet));
        }
        if (WINDOWS_DEVICE.matcher(name).matches()) {
            name.replace(0, 1, String.format("%%%02X", (int) name.charAt(0)));
        }
        return name.length() <= 200
                ? name.toString()
                : name.substring(0, 160) + "~"
                        + Bytes.utf8(text).sha256().slice(0, 16).hex();
    }

    private static boolean isVisible(int c) {
        int type = Character.getType(c);
        // XML cannot hold U+FFFE or U+FFFF.
        return (c & 0xFFFE) != 0xFFFE
                && type != Character.CONTROL
                && type != Character.FORMAT
                && type != Character.SURROGATE
                && type != Character.LINE_SEPARATOR
                && type != Character.PARAGRAPH_SEPARATOR;
    }
}
