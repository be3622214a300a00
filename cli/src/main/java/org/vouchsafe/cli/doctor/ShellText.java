package org.vouchsafe.cli.doctor;

import java.nio.file.Path;

/** Writes the shell commands that fixes consist of. */
final class ShellText {
    /** A placeholder for the operator's offline storage. */
    static final String OFFLINE = "/media/safe";

    private ShellText() {}

    /** A {@code masa} command on the data directory. */
    static String masa(Path dir, String arguments) {
        return "masa " + arguments + " --dir " + quote(dir);
    }

    /** One word for a POSIX shell, whatever characters it has. */
    static String quote(Object word) {
        String text = word.toString();
        return text.matches("[\\w./:=@+-]+") ? text : "'" + text.replace("'", "'\\''") + "'";
    }

    /** Where a root's key is suggested to be kept. Each product has a root.pem, so the name includes its directory. */
    static String offlineCopy(Path dir, Path key) {
        Path name = key.startsWith(dir) ? dir.relativize(key) : key.getFileName();
        return quote(
                OFFLINE + "/" + String.valueOf(name).replaceFirst("^keys/", "").replace('/', '-'));
    }
}
