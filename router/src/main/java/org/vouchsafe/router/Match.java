package org.vouchsafe.router;

import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.vouchsafe.interfaces.internal.EncapsulationSchema;
import org.vouchsafe.interfaces.internal.Node;
import org.vouchsafe.interfaces.internal.VlanIds;

/**
 * The frames that an encapsulation takes.
 *
 * @param tags what the outermost tags have to be
 * @param exact whether a frame may have no further tags
 */
record Match(List<Tag> tags, boolean exact) {
    static final Comparator<Match> MOST_SPECIFIC_FIRST = Comparator.<Match>comparingInt(match -> -match.tags.size())
            .thenComparingInt(match -> match.breadth(0))
            .thenComparingInt(match -> match.breadth(1))
            .thenComparing(match -> !match.exact);

    record Tag(VlanTag.Type type, BitSet ids) {
        boolean takes(VlanTag tag) {
            return tag.type() == type && ids.get(tag.vlan());
        }

        /** The tag, if only one matches. */
        Optional<VlanTag> only() {
            return ids.cardinality() == 1
                    ? Optional.of(new VlanTag(type, ids.nextSetBit(0), 0, false))
                    : Optional.empty();
        }
    }

    /** From the {@code match} of a flexible encapsulation. */
    static Match flexible(Node match) {
        Optional<Node> priorityTagged = match.find("dot1q-priority-tagged");
        if (priorityTagged.isPresent()) {
            BitSet zero = new BitSet();
            zero.set(0);
            return new Match(List.of(new Tag(typeOf(priorityTagged.get()), zero)), false);
        }
        return match.find("dot1q-vlan-tagged")
                .map(tagged -> new Match(tagsOf(tagged), tagged.has("match-exact-tags")))
                .orElseGet(() -> new Match(List.of(), match.has("untagged")));
    }

    /** From any node that has an outer tag and may have a second. */
    static List<Tag> tagsOf(Node holder) {
        return Stream.of("outer-tag", "second-tag")
                .flatMap(name -> holder.find(name).stream())
                .map(tag -> new Tag(
                        typeOf(tag), tag.text("vlan-id").flatMap(VlanIds::parse).orElseThrow()))
                .toList();
    }

    boolean takes(Frame frame) {
        List<VlanTag> present = frame.tags();
        return (exact ? present.size() == tags.size() : present.size() >= tags.size())
                && IntStream.range(0, tags.size()).allMatch(i -> tags.get(i).takes(present.get(i)));
    }

    private int breadth(int position) {
        return position < tags.size() ? tags.get(position).ids().cardinality() : 0;
    }

    private static VlanTag.Type typeOf(Node tag) {
        return tag.is("tag-type", EncapsulationSchema.S_VLAN) ? VlanTag.Type.S_VLAN : VlanTag.Type.C_VLAN;
    }
}
