package org.vouchsafe.sheets;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.vouchsafe.crypto.data.MalformedException;

/** Gathers what is wrong with the rows of a file, so that one answer can name them all. */
public final class Faults {
    private static final int NAMED = 10_000;

    private final List<Sheet.Fault> named = new ArrayList<>();
    private long count;

    /** Adds a sentence that names its own place; the position only orders it. */
    public void add(int position, String sentence) {
        if (++count <= NAMED) {
            named.add(new Sheet.Fault(position, sentence));
        }
    }

    /** One line of the message for each fault. */
    public void throwIfAny() {
        if (count > 0) {
            throw new MalformedException(count + (count == 1 ? " row is" : " rows are") + " bad, so nothing was done:\n"
                    + named.stream()
                            .sorted(Comparator.comparingInt(Sheet.Fault::line))
                            .map(Sheet.Fault::reason)
                            .collect(joining("\n"))
                    + (count > NAMED ? "\nand " + (count - NAMED) + " more" : ""));
        }
    }
}
