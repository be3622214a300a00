package org.vouchsafe.crypto.data;

/** Makes other people's text harmless to a terminal, a log line or a reason in a reply. */
public final class SafeText {
    private static final int QUOTED_LENGTH = 120;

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

    /** As {@link #of}, in quotation marks, and cut short if long. */
    public static String quoted(String text) {
        return '"' + of(text.length() > QUOTED_LENGTH ? text.substring(0, QUOTED_LENGTH) + "..." : text) + '"';
    }

    private static boolean isVisible(int c) {
        int type = Character.getType(c);
        return type != Character.CONTROL
                && type != Character.FORMAT
                && type != Character.SURROGATE
                && type != Character.LINE_SEPARATOR
                && type != Character.PARAGRAPH_SEPARATOR;
    }
}
