package org.vouchsafe.router;

import org.vouchsafe.crypto.data.Bytes;

/** Pieces of configuration for tests, in JSON with single quotes. */
final class Configs {
    static final String ETH0 = port("eth0", "");
    static final String IPV4 = ",'ietf-ip:ipv4':{'address':[{'ip':'192.0.2.1','prefix-length':24}]}";
    static final String QINQ =
            sub("eth0.10", "'ietf-if-vlan-encapsulation:dot1q-vlan':{" + tags("s", 10, 20) + "}", IPV4);

    private Configs() {}

    static Bytes file(String... entries) {
        return Bytes.utf8(json("{'ietf-interfaces:interfaces':{'interface':[" + String.join(",", entries) + "]}}"));
    }

    static String json(String text) {
        return text.replace('\'', '"');
    }

    static String port(String name, String more) {
        return "{'name':'" + name + "','type':'iana-if-type:ethernetCsmacd'" + more + "}";
    }

    /** A sub-interface of eth0. */
    static String sub(String name, String encapsulation, String more) {
        return "{'name':'%s','type':'iana-if-type:l2vlan','ietf-if-extensions:parent-interface':'eth0','ietf-if-extensions:encapsulation':{%s}%s}"
                .formatted(name, encapsulation, more);
    }

    static String flexible(String name, String match, String more) {
        return sub(name, "'ietf-if-flexible-encapsulation:flexible':{'match':{" + match + "}" + more + "}", "");
    }

    static String tagged(String tags) {
        return "'dot1q-vlan-tagged':{" + tags + "}";
    }

    /** An outer tag of type s or c, and perhaps a second. Ids that are strings are ranges. */
    static String tags(String type, Object... ids) {
        return tag("outer", type, ids[0]) + (ids.length > 1 ? "," + tag("second", "c", ids[1]) : "");
    }

    private static String tag(String place, String type, Object id) {
        return "'%s-tag':{'tag-type':'ieee802-dot1q-types:%s-vlan','vlan-id':%s}"
                .formatted(place, type, id instanceof String ? "'" + id + "'" : id);
    }
}
