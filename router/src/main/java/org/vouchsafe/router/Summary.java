package org.vouchsafe.router;

import static java.util.stream.Collectors.joining;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.interfaces.internal.InterfaceSchema;
import org.vouchsafe.interfaces.internal.Node;

/** The interfaces as a table for people, one on each line. */
final class Summary {
    private Summary() {}

    static List<String> of(Datastores datastores, Chassis chassis, Instant now) {
        List<Node> entries = InterfaceSchema.entries(datastores.intended());
        int width = entries.stream()
                .mapToInt(entry -> SafeText.of(entry.key()).length())
                .max()
                .orElse(1);
        List<String> lines = new ArrayList<>();
        for (Node entry : entries) {
            String name = SafeText.of(entry.key());
            String status =
                    chassis.find(entry.key()).map(each -> each.operStatus(now)).orElse("not-present");
            lines.add(name
                    + " ".repeat(width - name.length())
                    + "  %-4s  %s".formatted(status, SafeText.of(details(entry))));
        }
        return List.copyOf(lines);
    }

    private static String details(Node entry) {
        List<String> parts = new ArrayList<>();
        parts.add(localName(entry, "type")
                + entry.text("parent-interface").map(parent -> " on " + parent).orElse(""));
        entry.find("encapsulation/dot1q-vlan").map(Summary::tags).ifPresent(parts::add);
        entry.find("encapsulation/flexible/match")
                .map(match -> match.find("dot1q-vlan-tagged")
                        .map(Summary::tags)
                        .orElse(match.children().get(0).schema().name()))
                .ifPresent(parts::add);
        Stream.of("ipv4", "ipv6")
                .flatMap(family -> entry.find(family).stream())
                .flatMap(family -> family.all(family.schema().child("address")).stream())
                .forEach(address -> parts.add(
                        address.key() + "/" + address.children().get(1).value()));
        return String.join(", ", parts);
    }

    private static String tags(Node holder) {
        return Stream.of("outer-tag", "second-tag")
                .flatMap(name -> holder.find(name).stream())
                .map(tag ->
                        localName(tag, "tag-type") + " " + tag.text("vlan-id").orElseThrow())
                .collect(joining(" "));
    }

    private static String localName(Node node, String identityLeaf) {
        String identity = node.text(identityLeaf).orElseThrow();
        return identity.substring(identity.indexOf(':') + 1);
    }
}
