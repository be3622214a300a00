package org.vouchsafe.router;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.vouchsafe.interfaces.internal.Node;

/**
 * Which frames an interface takes, and what it does to their tags (draft-ietf-netmod-sub-intf-vlan-model-08).
 *
 * @param egress absent if it would have to restore a tag that the configuration does not tell
 * @param localTags for the frames that the router itself sends; none if none are configured
 */
record Encapsulation(Match match, Rewrite ingress, Optional<Rewrite> egress, List<VlanTag> localTags) {
    private static final String OPERATION = "/dot1q-tag-rewrite";

    record Rewrite(int pop, List<VlanTag> push) {
        static Rewrite of(Node flexible, String direction) {
            String path = "rewrite/" + direction + OPERATION;
            return new Rewrite(
                    flexible.number(path + "/pop-tags").orElse(0L).intValue(),
                    fixedTags(flexible, path + "/push-tags"));
        }

        /** A tag that takes the place of another keeps its PCP and DEI. A frame with too few tags is dropped. */
        Optional<Frame> apply(Frame frame) {
            List<VlanTag> old = frame.tags();
            if (old.size() < pop) {
                return Optional.empty();
            }
            List<VlanTag> tags = new ArrayList<>();
            for (VlanTag pushed : push) {
                VlanTag marking = tags.size() < pop ? old.get(tags.size()) : pushed;
                tags.add(new VlanTag(pushed.type(), pushed.vlan(), marking.priority(), marking.dropEligible()));
            }
            tags.addAll(old.subList(pop, old.size()));
            return Optional.of(frame.retagged(tags));
        }
    }

    static Optional<Encapsulation> of(Node entry) {
        return entry.find("encapsulation/dot1q-vlan")
                .map(Encapsulation::terminating)
                .or(() -> entry.find("encapsulation/flexible").map(Encapsulation::flexible));
    }

    Optional<Frame> inward(Frame frame) {
        return ingress.apply(frame);
    }

    Optional<Frame> outward(Frame frame) {
        return frame.tags().isEmpty() && !localTags.isEmpty()
                ? Optional.of(frame.retagged(localTags))
                : egress.flatMap(rewrite -> rewrite.apply(frame));
    }

    /** The simple form ends a VLAN: its tags come off on the way in, and go on again on the way out. */
    private static Encapsulation terminating(Node vlan) {
        Match match = new Match(Match.tagsOf(vlan), true);
        Rewrite ingress = new Rewrite(match.tags().size(), List.of());
        return new Encapsulation(match, ingress, reverse(ingress, match, List.of()), List.of());
    }

    private static Encapsulation flexible(Node flexible) {
        Match match = Match.flexible(flexible.find("match").orElseThrow());
        List<VlanTag> local = fixedTags(flexible, "local-traffic-default-encaps");
        if (flexible.has("rewrite/symmetrical")) {
            Rewrite ingress = Rewrite.of(flexible, "symmetrical");
            return new Encapsulation(match, ingress, reverse(ingress, match, local), local);
        }
        return new Encapsulation(
                match, Rewrite.of(flexible, "ingress"), Optional.of(Rewrite.of(flexible, "egress")), local);
    }

    /** A popped tag comes back as the match has it, or where that is a range, as local traffic has it. */
    private static Optional<Rewrite> reverse(Rewrite ingress, Match match, List<VlanTag> local) {
        List<VlanTag> restored = new ArrayList<>();
        for (int i = 0; i < ingress.pop(); i++) {
            Optional<VlanTag> matched =
                    i < match.tags().size() ? match.tags().get(i).only() : Optional.empty();
            if (matched.isEmpty() && i >= local.size()) {
                return Optional.empty();
            }
            restored.add(matched.isPresent() ? matched.get() : local.get(i));
        }
        return Optional.of(new Rewrite(ingress.push().size(), restored));
    }

    private static List<VlanTag> fixedTags(Node flexible, String path) {
        return flexible.find(path).stream()
                .flatMap(holder -> Match.tagsOf(holder).stream())
                .map(tag -> tag.only().orElseThrow())
                .toList();
    }
}
