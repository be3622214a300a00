package org.vouchsafe.interfaces.internal;

import static java.util.stream.Collectors.toSet;
import static org.vouchsafe.interfaces.internal.LeafType.BOOLEAN;
import static org.vouchsafe.interfaces.internal.LeafType.STRING;
import static org.vouchsafe.interfaces.internal.LeafType.UINT32;
import static org.vouchsafe.interfaces.internal.LeafType.enumeration;
import static org.vouchsafe.interfaces.internal.LeafType.number;
import static org.vouchsafe.interfaces.internal.Schema.container;
import static org.vouchsafe.interfaces.internal.Schema.leaf;
import static org.vouchsafe.interfaces.internal.Schema.leafList;
import static org.vouchsafe.interfaces.internal.Schema.list;
import static org.vouchsafe.interfaces.internal.Schema.presence;

import java.util.List;
import java.util.stream.Stream;

/** The tree of ietf-interfaces (RFC 8343) with what the other modules add to it, and every feature. */
public final class InterfaceSchema {
    public static final Schema INTERFACES = container("interfaces", entry()).in(Modules.INTERFACES);
    public static final Schema INTERFACE = INTERFACES.child("interface");

    /** A configuration datastore. */
    public static final Schema ROOT = container("", INTERFACES);

    private InterfaceSchema() {}

    /** The interfaces of a datastore. */
    public static List<Node> entries(Node root) {
        return root.find("interfaces").map(Node::children).orElse(List.of());
    }

    /** A datastore with these interfaces. */
    public static Node root(List<Node> entries) {
        return Node.of(ROOT).with(Node.of(INTERFACES, entries));
    }

    public static NodePath pathOf(Node entry) {
        return NodePath.ROOT.then(INTERFACES).then(entry.step());
    }

    private static Schema entry() {
        return list(
                "interface",
                1,
                leaf("name", STRING),
                leaf("description", STRING),
                leaf(
                                "type",
                                LeafType.identity(
                                        "an interface type, such as " + InterfaceTypes.ETHERNET, InterfaceTypes.ALL))
                        .mandatory(),
                leaf("enabled", BOOLEAN).byDefault(true),
                leaf("link-up-down-trap-enable", enumeration("enabled", "disabled")),
                leaf("admin-status", STRING).state(),
                leaf("oper-status", STRING).state(),
                leaf("last-change", STRING).state(),
                leaf("if-index", UINT32).state(),
                leaf("phys-address", Addresses.PHYSICAL).state(),
                leafList("higher-layer-if", STRING).state(),
                leafList("lower-layer-if", STRING).state(),
                leaf("speed", STRING).state(),
                statistics().state(),
                leaf("parent-interface", STRING)
                        .mandatory()
                        .onlyOn(InterfaceTypes.SUB_INTERFACES)
                        .in(Modules.EXTENSIONS),
                EncapsulationSchema.encapsulation(),
                linkFlapSuppression().in(Modules.EXTENSIONS),
                dampening().in(Modules.EXTENSIONS),
                leaf("loopback", extensionIdentity("internal", "line", "connector"))
                        .onlyOn(InterfaceTypes.WITH_LOOPBACK)
                        .in(Modules.EXTENSIONS),
                leaf("max-frame-size", number(64, 0xFFFF_FFFFL)).in(Modules.EXTENSIONS),
                leaf("forwarding-mode", extensionIdentity("physical", "data-link", "network"))
                        .state()
                        .in(Modules.EXTENSIONS),
                container(
                                "ethernet-like",
                                leaf("mac-address", Addresses.MAC),
                                leaf("bia-mac-address", Addresses.MAC).state())
                        .onlyOn(InterfaceTypes.ETHERNET_LIKE)
                        .in(Modules.ETHERNET),
                ipv4().in(Modules.IP),
                ipv6().in(Modules.IP));
    }

    private static Schema statistics() {
        return container(
                "statistics",
                leaf("discontinuity-time", STRING),
                counter64("in-octets"),
                counter64("in-unicast-pkts"),
                counter64("in-broadcast-pkts"),
                counter64("in-multicast-pkts"),
                leaf("in-discards", UINT32),
                leaf("in-errors", UINT32),
                leaf("in-unknown-protos", UINT32),
                counter64("out-octets"),
                counter64("out-unicast-pkts"),
                counter64("out-broadcast-pkts"),
                counter64("out-multicast-pkts"),
                leaf("out-discards", UINT32),
                leaf("out-errors", UINT32),
                counter64("in-discard-unknown-encaps")
                        .onlyOn(InterfaceTypes.ETHERNET_LIKE)
                        .in(Modules.EXTENSIONS),
                counter64("in-discard-unknown-dest-mac-pkts")
                        .onlyOn(InterfaceTypes.ETHERNET_LIKE)
                        .in(Modules.ETHERNET),
                counter64("in-discard-overflows")
                        .onlyOn(InterfaceTypes.ETHERNET_LIKE)
                        .in(Modules.ETHERNET));
    }

    private static Schema linkFlapSuppression() {
        return container(
                "link-flap-suppression",
                leaf("down", UINT32),
                leaf("up", UINT32),
                counter64("carrier-transitions").state(),
                leaf("timer-running", STRING).state());
    }

    /** The module states the order of the thresholds in a description. */
    private static Schema dampening() {
        return presence(
                "dampening",
                leaf("half-life", UINT32),
                leaf("reuse", UINT32),
                leaf("suppress", UINT32)
                        .must(
                                (suppress, parent) -> Long.parseLong(suppress.value())
                                        > parent.number("reuse").orElse(-1L),
                                "the value has to be greater than reuse"),
                leaf("max-suppress-time", UINT32),
                leaf("penalty", UINT32).state(),
                leaf("suppressed", BOOLEAN).state(),
                leaf("time-remaining", UINT32).state());
    }

    /** From RFC 8344, as is {@link #ipv6}. */
    private static Schema ipv4() {
        return presence(
                "ipv4",
                leaf("enabled", BOOLEAN).byDefault(true),
                leaf("forwarding", BOOLEAN).byDefault(false),
                leaf("mtu", number(68, 0xFFFF)),
                list(
                                "address",
                                1,
                                leaf("ip", Addresses.IPV4),
                                leaf("prefix-length", number(0, 32)).inCase("prefix-length"),
                                leaf("netmask", Addresses.NETMASK).inCase("netmask"),
                                leaf("origin", STRING).state())
                        .withMandatoryChoice(),
                list(
                        "neighbor",
                        1,
                        leaf("ip", Addresses.IPV4),
                        leaf("link-layer-address", Addresses.PHYSICAL).mandatory(),
                        leaf("origin", STRING).state()));
    }

    private static Schema ipv6() {
        return presence(
                "ipv6",
                leaf("enabled", BOOLEAN).byDefault(true),
                leaf("forwarding", BOOLEAN).byDefault(false),
                leaf("mtu", number(1280, 0xFFFF_FFFFL)),
                list(
                        "address",
                        1,
                        leaf("ip", Addresses.IPV6),
                        leaf("prefix-length", number(0, 128)).mandatory(),
                        leaf("origin", STRING).state(),
                        leaf("status", STRING).state()),
                list(
                        "neighbor",
                        1,
                        leaf("ip", Addresses.IPV6),
                        leaf("link-layer-address", Addresses.PHYSICAL).mandatory(),
                        leaf("origin", STRING).state(),
                        leaf("is-router", LeafType.EMPTY).state(),
                        leaf("state", STRING).state()),
                leaf("dup-addr-detect-transmits", UINT32).byDefault(1),
                container(
                        "autoconf",
                        leaf("create-global-addresses", BOOLEAN).byDefault(true),
                        leaf("create-temporary-addresses", BOOLEAN).byDefault(false),
                        leaf("temporary-valid-lifetime", UINT32).byDefault(604_800),
                        leaf("temporary-preferred-lifetime", UINT32).byDefault(86_400)));
    }

    /** State data is only written and never parsed, so the type only has to determine the encoding. */
    private static Schema counter64(String name) {
        return leaf(name, STRING);
    }

    private static LeafType extensionIdentity(String... names) {
        return LeafType.identity(
                "one of " + String.join(", ", names) + " in " + Modules.EXTENSIONS,
                Stream.of(names).map(name -> Modules.EXTENSIONS + ":" + name).collect(toSet()));
    }
}
