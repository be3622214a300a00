package org.vouchsafe.server.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import org.vouchsafe.crypto.internal.Folders;

/**
 * Excel reads CSV as UTF-8 only if it starts with a byte-order mark, but many other programs treat the mark as part of
 * the first heading. So the mark is written only if the file is not ASCII, and rows are buffered on disk until that is
 * known.
 */
final class CsvExport {
    /** The maximum number of rows that Excel opens. */
    private static final int EXCEL_ROWS = 1 << 20;

    private CsvExport() {}

    static void write(String header, Iterator<String> rows, OutputStream out) throws IOException {
        out.flush();
        Path folder = Folders.scratch();
        try {
            Path waiting = folder.resolve("export");
            boolean ascii = true;
            try (Writer writer = Files.newBufferedWriter(waiting)) {
                writer.write(header);
                for (int count = 1; ascii && count < EXCEL_ROWS && rows.hasNext(); count++) {
                    String row = rows.next();
                    ascii = row.chars().allMatch(c -> c < 0x80);
                    writer.write(row);
                }
            }
            if (!ascii) {
                out.write(Character.toString(0xfeff).getBytes(UTF_8));
            }
            Files.copy(waiting, out);
        } finally {
            Folders.delete(folder);
        }
        while (rows.hasNext()) {
            out.write(rows.next().getBytes(UTF_8));
        }
    }
}
