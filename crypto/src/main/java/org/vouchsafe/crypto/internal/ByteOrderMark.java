package org.vouchsafe.crypto.internal;

import org.vouchsafe.crypto.data.Bytes;

/** The three bytes with which some editors start a file in UTF-8. */
public final class ByteOrderMark {
    private static final Bytes MARK = Bytes.fromHex("efbbbf");

    private ByteOrderMark() {}

    public static Bytes strip(Bytes file) {
        int length = MARK.length();
        return file.length() >= length && file.slice(0, length).equals(MARK) ? file.slice(length, file.length()) : file;
    }
}
