package org.vouchsafe.masa.transparency;

import java.util.List;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.internal.Values;

/** The size and root of the tree at one time, in the form of C2SP's tlog-checkpoint. */
public record Checkpoint(String origin, long size, Bytes root) {
    static Checkpoint parse(String text) {
        List<String> lines = text.lines().toList();
        if (lines.size() < 3) {
            throw new MalformedException("a checkpoint must have at least three lines");
        }
        return new Checkpoint(
                lines.get(0), Values.number(lines.get(1), 0, Long.MAX_VALUE), Bytes.fromBase64(lines.get(2)));
    }

    String text() {
        return origin + "\n" + size + "\n" + root.base64() + "\n";
    }
}
