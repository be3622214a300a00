package org.vouchsafe.yang;

import java.nio.file.Path;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.TextFiles;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;

/** The text of a module or SID file, however an editor saved it. */
final class SourceText {
    static final int MAX_BYTES = 4 << 20;

    private SourceText() {}

    static String read(Path file) {
        return decode(file.toString(), LocalFiles.read(file, MAX_BYTES));
    }

    static String decode(String file, Bytes content) {
        // Old Windows tools end a file with Ctrl-Z.
        String text = TextFiles.decode(content).replaceAll("\r\r?\n|\r", "\n").replaceFirst("\\x1a\\s*\\z", "");
        if (text.isBlank()) {
            throw new MalformedException(file + " is empty");
        }
        int unreadable = text.replace('\0', '\ufffd').indexOf('\ufffd');
        if (unreadable >= 0) {
            long line = text.substring(0, unreadable + 1).lines().count();
            throw new MalformedException(file + ":" + line + ": this is not UTF-8 text. Save the file as UTF-8");
        }
        return text;
    }
}
