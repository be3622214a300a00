package org.vouchsafe.sheets;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.vouchsafe.crypto.data.MalformedException;

/** Collects the errors in the rows of a file, so that one response can report them all. */
public final class Faults {
    private static final int NAMED = 10_000;

    private final List<Sheet.Fault> named = new ArrayList<>();
    private long count;

    /** Adds an error. The sentence must state its own location, because the position is used only for sorting. */
    public void add(int position, String sentence) {
        if (++count <= NAMED) {
            named.add(new Sheet.Fault(position, sentence));
        }
    }

    /** Throws if any error was added. The message has one line for each error. */
    public void throwIfAny() {
        if (count > 0) {
            throw new MalformedException(
                    count + (count == 1 ? " row is" : " rows are") + " invalid, so nothing was done:\n"
                            + named.stream()
                                    .sorted(Comparator.comparingInt(Sheet.Fault::line))
                                    .map(Sheet.Fault::reason)
                                    .collect(joining("\n"))
                            + (count > NAMED ? "\nand " + (count - NAMED) + " more" : ""));
        }
    }
}
