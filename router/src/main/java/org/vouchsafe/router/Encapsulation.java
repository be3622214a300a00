package org.vouchsafe.router;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.vouchsafe.interfaces.internal.Node;

/**
 * Which frames an interface accepts, and how it rewrites their tags (draft-ietf-netmod-sub-intf-vlan-model-08).
 *
 * @param egress empty if it would have to restore a tag whose value the configuration does not determine
 * @param localTags the tags for frames that the router itself sends; empty if not configured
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

    /** The simple dot1q-vlan form terminates a VLAN: its tags are popped on ingress and pushed again on egress. */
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

    /** A popped tag is restored from the match. If the match is a range, the tag for local traffic is used. */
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
