package org.vouchsafe.interfaces;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.data.Xml;
import org.vouchsafe.crypto.data.XmlElement;
import org.vouchsafe.interfaces.internal.Modules;

/** Makes one seeded change in a good file: the mistakes that people make, and some changes that do no harm. */
final class Mutator {
    private static final List<String> NUMBERS =
            words("-1 0 1 2 3 32 33 63 64 67 68 128 129 1279 1280 4094 4095 65535 65536 4294967295 4294967296");
    private static final List<String> TYPES = words("""
            iana-if-type:ethernetCsmacd iana-if-type:l2vlan iana-if-type:softwareLoopback iana-if-type:ieee8023adLag
            iana-if-type:pos iana-if-type:atmSubInterface iana-if-type:frameRelay iana-if-type:ifPwType iana-if-type:sonet
            iana-if-type:atm iana-if-type:otnOtu iana-if-type:ethernet ietf-if-extensions:ethSubInterface
            ietf-if-extensions:sub-interface ietf-interfaces:interface-type ethernetCsmacd
            """);
    private static final List<String> IDENTITIES = words("""
            ieee802-dot1q-types:c-vlan ieee802-dot1q-types:s-vlan ieee802-dot1q-types:dot1q-vlan-type c-vlan
            ietf-if-extensions:internal ietf-if-extensions:loopback ietf-if-extensions:network connector
            """);
    private static final List<String> ADDRESSES = words("""
            300.1.1.1 192.0.2.2 192.0.2 192.0.02.1 10.0.0.1%eth0 255.0.255.0 2001:DB8:0::2 2001:db8::1::2 :: ::ffff:192.0.2.1
            1:2:3:4:5:6:7 1:2:3:4:5:6:7:: 1:2:3:4::5:6:7:8 :1::2 12345::1 fe80::1%eth0 00:00:5E:00:53:AF 00:00:5e 0:0:5e:0:53:1
            """);
    private static final List<String> WORDS =
            words("any 5 1-4094 1,2, 05 10-20,30 eth0 eth9 lag true False disabled up");

    /** Members that are valid in some place, and state. */
    private static final Map<Item, Item> STRAYS =
            Json.read(Bytes.utf8(Samples.expand("""
            {'oper-status':'up','statistics':{},'origin':'static','penalty':1,'mtu':1500,'colour':'red','netmask':'255.0.0.0',
             'prefix-length':8,'untagged':[null],'egress':{},'symmetrical':{},'ext:parent-interface':'eth0','ext:encapsulation':{},
             'ext:loopback':'line','ext:dampening':{},'ietf-if-ethernet-like:ethernet-like':{},'ipv4':{},'ietf-ip:ipv6':{},
             'second-tag':{'tag-type':'q:c-vlan','vlan-id':5},'flex:flexible':{'match':{'default':[null]}}}
            """))).asMembers("strays").map();

    private final Random random;
    private int countdown;

    Mutator(long seed) {
        random = new Random(seed);
    }

    Bytes json(Bytes good) {
        Item file = Json.read(good);
        countdown = random.nextInt(size(file));
        return Json.write(visit(file, ""));
    }

    Bytes xml(Bytes good) {
        XmlElement file = Xml.read(InterfaceConfig.read(good).xml());
        countdown = random.nextInt(size(file));
        return Xml.write(visit(file));
    }

    private Item visit(Item item, String name) {
        if (countdown-- == 0) {
            return change(item, name);
        }
        if (item instanceof Item.Members object) {
            Map<Item, Item> members = new LinkedHashMap<>();
            object.map().forEach((key, value) -> members.put(key, visit(value, key.asText("a name"))));
            return new Item.Members(members);
        }
        return item instanceof Item.Array array
                ? new Item.Array(
                        array.items().stream().map(each -> visit(each, name)).toList())
                : item;
    }

    private Item change(Item item, String name) {
        if (item instanceof Item.Members object) {
            if (random.nextBoolean() && !object.map().isEmpty()) {
                return object.without(pick(List.copyOf(object.map().keySet())).asText("a name"));
            }
            Map.Entry<Item, Item> stray = pick(List.copyOf(STRAYS.entrySet()));
            return object.with(stray.getKey(), stray.getValue());
        }
        if (item instanceof Item.Array array) {
            return new Item.Array(dropOrRepeat(array.items()));
        }
        if (random.nextInt(6) == 0) {
            return pick(List.of(Item.of(10), Item.of("10"), Item.of(true), new Item.Null(), Item.Members.NONE));
        }
        return item instanceof Item.Int ? Item.of(Long.parseLong(pick(NUMBERS))) : Item.of(valueFor(name));
    }

    private XmlElement visit(XmlElement element) {
        if (countdown-- != 0) {
            return with(
                    element,
                    element.text(),
                    element.children().stream().map(this::visit).toList());
        }
        if (random.nextInt(8) == 0) {
            String namespace = Modules.namespace(pick(List.of(Modules.INTERFACES, Modules.IP, Modules.EXTENSIONS)));
            return new XmlElement(
                    namespace, element.name(), element.prefixes(), Map.of(), element.text(), element.children());
        }
        if (!element.children().isEmpty()) {
            return with(element, "", dropOrRepeat(element.children()));
        }
        String value = element.text().matches("[0-9]+")
                ? pick(List.of("", "", "", "+", " ")) + pick(NUMBERS)
                : pick(List.of("", "", "", "", "", " ")) + valueFor(element.name());
        XmlElement changed = with(element, value, List.of());
        for (String module : List.of(Modules.INTERFACES, Modules.IANA_TYPES, Modules.EXTENSIONS, Modules.DOT1Q)) {
            changed = changed.withPrefix(module, Modules.namespace(module));
        }
        return changed;
    }

    private String valueFor(String name) {
        return pick(
                switch (name.substring(name.indexOf(':') + 1)) {
                    case "type" -> TYPES;
                    case "tag-type", "loopback" -> IDENTITIES;
                    case "ip", "netmask", "mac-address", "link-layer-address" -> ADDRESSES;
                    default -> WORDS;
                });
    }

    private <T> List<T> dropOrRepeat(List<T> items) {
        List<T> changed = new ArrayList<>(items);
        if (random.nextInt(3) == 0) {
            changed.add(pick(items));
        } else {
            changed.remove(pick(items));
        }
        return changed;
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    private static XmlElement with(XmlElement element, String text, List<XmlElement> children) {
        return new XmlElement(element.namespace(), element.name(), element.prefixes(), Map.of(), text, children);
    }

    private static int size(Item item) {
        Stream<Item> inner = item instanceof Item.Members object
                ? object.map().values().stream()
                : item instanceof Item.Array array ? array.items().stream() : Stream.empty();
        return 1 + inner.mapToInt(Mutator::size).sum();
    }

    private static int size(XmlElement element) {
        return 1 + element.children().stream().mapToInt(Mutator::size).sum();
    }

    private static List<String> words(String text) {
        return List.of(text.strip().split("\\s+"));
    }
}
