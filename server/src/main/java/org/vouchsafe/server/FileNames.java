package org.vouchsafe.server;

import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import org.vouchsafe.crypto.data.SafeText;

/** Names files after serial numbers, so that no two of a set collide, even on a file system that ignores case. */
public final class FileNames {
    private final Map<String, Integer> uses = new HashMap<>();

    /** Returns an unused file name. The extension includes its leading dot. */
    public String next(String serial, String extension) {
        String name = SafeText.fileName(serial);
        int use = uses.merge((name + extension).toLowerCase(Locale.ROOT), 1, Integer::sum);
        return name + (use == 1 ? "" : "~" + use) + extension;
    }
}
