package org.vouchsafe.e2e.fuzz;

import static java.util.stream.Collectors.toMap;
import static org.vouchsafe.e2e.fuzz.Fixtures.NOW;
import static org.vouchsafe.e2e.fuzz.Reader.readsBack;
import static org.vouchsafe.e2e.fuzz.RequestReaders.isUriText;

import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.interfaces.InterfaceConfig;

/** Interface configuration, as a file, as a template and as RESTCONF requests to the simulated router. */
final class ConfigurationReaders {
    private static final String PORT = """
            {'name':'eth0','description':'<a> & b','type':'iana-if-type:ethernetCsmacd','enabled':true,
             'ietf-if-extensions:dampening':{'half-life':60,'reuse':750,'suppress':2000,'max-suppress-time':240},
             'ietf-if-extensions:max-frame-size':1522,
             'ietf-if-ethernet-like:ethernet-like':{'mac-address':'00:00:5e:00:53:01'}}""";
    private static final String ROUTED = """
            {'name':'a','type':'iana-if-type:l2vlan','ietf-if-extensions:parent-interface':'eth0',
             'ietf-if-extensions:encapsulation':{'ietf-if-vlan-encapsulation:dot1q-vlan':{
               'outer-tag':{'tag-type':'ieee802-dot1q-types:c-vlan','vlan-id':10}}},
             'ietf-ip:ipv4':{'address':[{'ip':'192.0.2.1','netmask':'255.255.255.0'}]},
             'ietf-ip:ipv6':{'address':[{'ip':'2001:db8::1','prefix-length':64}],'autoconf':{}}}""";
    private static final String FLEXIBLE = """
            {'name':'b','type':'iana-if-type:l2vlan','ietf-if-extensions:parent-interface':'eth0',
             'ietf-if-extensions:encapsulation':{'ietf-if-flexible-encapsulation:flexible':{
               'match':{'dot1q-vlan-tagged':{'outer-tag':{'tag-type':'ieee802-dot1q-types:s-vlan','vlan-id':'1,20-90'},
                 'second-tag':{'tag-type':'ieee802-dot1q-types:c-vlan','vlan-id':'any'},'match-exact-tags':[null]}},
               'rewrite':{'symmetrical':{'dot1q-tag-rewrite':{'pop-tags':1}}}}}}""";
    private static final String INTERFACES = "/restconf/data/ietf-interfaces:interfaces";
    private static final String RUNNING = "/restconf/ds/ietf-datastores:running/ietf-interfaces:interfaces";
    private static final Bytes START = file(PORT + "," + ROUTED);

    private ConfigurationReaders() {}

    static List<Reader> all() {
        Bytes flexible = file(PORT + "," + FLEXIBLE);
        String xml = InterfaceConfig.read(flexible).xml().text();
        return List.of(
                Reader.of(
                        "configuration",
                        ConfigurationReaders::configuration,
                        START,
                        flexible,
                        InterfaceConfig.read(START).xml(),
                        Bytes.utf8("<config xmlns='urn:ietf:params:xml:ns:netconf:base:1.0'>" + xml
                                + "<a xmlns='urn:a'/></config>")),
                Reader.ofText(
                        "RESTCONF request",
                        ConfigurationReaders::request,
                        "GET /restconf depth=1 */*\n",
                        "GET " + INTERFACES
                                + "/interface=a/ietf-ip:ipv6/address=2001%3Adb8%3A%3A1 content=config&depth=2 application/xml;q=0.5\n",
                        "GET /restconf/ds/ietf-datastores:operational with-origin */*\n",
                        "DELETE " + INTERFACES + "/interface=a/ietf-ip:ipv4  */*\n",
                        "POST " + INTERFACES + " resolve-system */*\n"
                                + json("{'ietf-interfaces:interface':[" + FLEXIBLE + "]}"),
                        "PUT " + RUNNING + "/interface=eth0/enabled  */*\n" + json("{'ietf-interfaces:enabled':false}"),
                        "PATCH " + RUNNING + "  */*\n" + xml),
                Reader.ofText(
                        "staging template",
                        ConfigurationReaders::template,
                        "{\"a\":\"{{serial-number}} \\\"{{site:text}} {{{{\",\"b\":{{n}},\"c\":\"{{ldevid}}\"}",
                        "<a b='{{n}}'>{{site:text}}</a>",
                        "#!/bin/sh\necho \"{{site:text}}\" '{{n}}' \\' {{domain-cas}}\n",
                        "hostname {{ serial-number }}\n"));
    }

    private static void configuration(Bytes input) {
        InterfaceConfig.isYang(input);
        Bytes canonical = InterfaceConfig.read(input).json();
        readsBack(canonical, json -> json, json -> InterfaceConfig.read(json).json());
        readsBack(
                canonical,
                json -> InterfaceConfig.read(json).xml(),
                xml -> InterfaceConfig.read(xml).json());
    }

    /** The first line has the method, the path, the query and Accept. The rest is the body. */
    private static void request(String text) {
        String[] parts = text.split("\n", 2);
        String[] head = parts[0].split(" ", 4);
        if (parts.length < 2 || head.length < 4 || !isUriText(head[1]) || !isUriText(head[2])) {
            throw new MalformedException("this is not a request");
        }
        Object router = Hidden.call(
                "router.Restconf",
                "new",
                Hidden.call("router.Device", "new", List.of("eth0", "eth1"), InstantSource.fixed(NOW)));
        answer(router, "PUT", "/restconf/data", "", "*/*", START.text());
        Bytes before = answer(router, "GET", RUNNING, "", "*/*", "");
        try {
            answer(router, head[0], head[1], head[2], head[3], parts[1]);
        } catch (MalformedException refused) {
            if (!answer(router, "GET", RUNNING, "", "*/*", "").equals(before)) {
                throw new AssertionError("a refused request has changed the configuration", refused);
            }
            throw refused;
        }
        answer(router, "GET", "/restconf/ds/ietf-datastores:operational", "with-origin", "application/xml", "");
        readsBack(
                Json.read(answer(router, "GET", RUNNING, "", "*/*", "")),
                Json::write,
                json -> Json.read(InterfaceConfig.read(json).json()));
    }

    private static Bytes answer(Object router, String method, String path, String query, String accept, String body) {
        Map<String, String> headers =
                Map.of("accept", accept, "content-type", body.startsWith("<") ? "application/xml" : "application/json");
        Object request = Hidden.call("router.Request", "new", method, path, query, headers, Bytes.utf8(body));
        Object reply;
        try {
            reply = Hidden.callOn(router, "answer", request);
        } catch (MalformedException e) {
            throw new AssertionError("the router gave no reply", e);
        }
        Bytes content = (Bytes) Hidden.callOn(reply, "body");
        if ((int) Hidden.callOn(reply, "status") >= 400) {
            throw new MalformedException(content.text());
        }
        return content;
    }

    private static void template(String text) {
        Bytes file = Bytes.utf8(text);
        Object syntax = Hidden.call("registrar.sztp.Syntax", "ofConfiguration", file);
        Object template = Hidden.call("registrar.sztp.Template", "new", "the template", file, syntax, true);
        Stream<?> names = (Stream<?>) Hidden.callOn(template, "names");
        Hidden.callOn(template, "fill", "A1", names.collect(toMap(name -> name, name -> "1")));
    }

    private static Bytes file(String entries) {
        return Bytes.utf8(json("{'ietf-interfaces:interfaces':{'interface':[" + entries + "]}}"));
    }

    private static String json(String singleQuoted) {
        return singleQuoted.replace('\'', '"');
    }
}
