package org.vouchsafe.interfaces.internal;

import java.util.BitSet;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A set of VLAN ids, written as {@code any} or as in {@code 1,10-100,250}. */
public final class VlanIds {
    public static final int HIGHEST = 4094;

    /** The order and the highest id are in the description of IEEE's vid-range-type, though not in its pattern. */
    static final LeafType TYPE = new LeafType(
            LeafType.Form.STRING,
            "\"any\", or VLAN ids from 1 to 4094 in ascending order, such as 1,10-100",
            text -> parse(text).map(ids -> text));

    private static final Pattern RANGE = Pattern.compile("([1-9][0-9]{0,3})(?:-([1-9][0-9]{0,3}))?");

    private VlanIds() {}

    public static Optional<BitSet> parse(String text) {
        BitSet ids = new BitSet();
        for (String part : (text.equals("any") ? "1-" + HIGHEST : text).split(",", -1)) {
            Matcher range = RANGE.matcher(part);
            if (!range.matches()) {
                return Optional.empty();
            }
            int first = Integer.parseInt(range.group(1));
            int last = range.group(2) == null ? first : Integer.parseInt(range.group(2));
            if (first < ids.length() || last < first || last > HIGHEST) {
                return Optional.empty();
            }
            ids.set(first, last + 1);
        }
        return Optional.of(ids);
    }
}
