package org.vouchsafe.interfaces;

import java.util.List;
import org.vouchsafe.crypto.data.Bytes;

/** Configurations for tests. Their JSON is written with single quotes, and with short forms of the modules' names. */
final class Samples {
    static final String PORT = "{'name':'eth0','type':'iana:ethernetCsmacd'}";

    static final Bytes QINQ = file(PORT + """
            ,{'name':'eth0.10','type':'iana:l2vlan','ext:parent-interface':'eth0',
              'ext:encapsulation':{'vlan:dot1q-vlan':{'outer-tag':{'tag-type':'q:s-vlan','vlan-id':10},
                                                      'second-tag':{'tag-type':'q:c-vlan','vlan-id':20}}},
              'ietf-ip:ipv4':{'address':[{'ip':'192.0.2.1','prefix-length':24}]}}
            """);

    /** Between them, these have every configuration node. */
    static final List<Bytes> GOOD = List.of(QINQ, file("""
                {'name':'eth1','description':'to <core> & back','type':'iana:ethernetCsmacd','enabled':false,
                 'link-up-down-trap-enable':'enabled','ext:link-flap-suppression':{'down':50,'up':0},
                 'ext:dampening':{'half-life':60,'reuse':750,'suppress':2000,'max-suppress-time':240},
                 'ext:loopback':'ext:line','ext:max-frame-size':1522,
                 'ietf-if-ethernet-like:ethernet-like':{'mac-address':'00:00:5e:00:53:01'}}
                """), file("""
                {'name':'lo0','type':'iana:softwareLoopback',
                 'ietf-ip:ipv4':{'enabled':true,'forwarding':true,'mtu':1500,
                   'address':[{'ip':'192.0.2.1','netmask':'255.255.255.0'},{'ip':'192.0.2.2','prefix-length':32}],
                   'neighbor':[{'ip':'192.0.2.9','link-layer-address':'00:00:5e:00:53:02'}]},
                 'ietf-ip:ipv6':{'enabled':true,'forwarding':false,'mtu':1280,
                   'address':[{'ip':'2001:db8::1','prefix-length':64},{'ip':'2001:db8::2','prefix-length':128}],
                   'neighbor':[{'ip':'fe80::1','link-layer-address':'00:00:5e:00:53:03'}],
                   'dup-addr-detect-transmits':2,
                   'autoconf':{'create-global-addresses':false,'create-temporary-addresses':true,
                     'temporary-valid-lifetime':600,'temporary-preferred-lifetime':60}}}
                """), file(PORT + """
                ,{'name':'a','type':'ext:ethSubInterface','ext:parent-interface':'eth0',
                  'ext:encapsulation':{'flex:flexible':{
                    'match':{'dot1q-vlan-tagged':{'outer-tag':{'tag-type':'q:s-vlan','vlan-id':'1,10-100'},
                      'second-tag':{'tag-type':'q:c-vlan','vlan-id':'any'},'match-exact-tags':[null]}},
                    'rewrite':{'symmetrical':{'dot1q-tag-rewrite':{'pop-tags':2,'push-tags':{
                      'outer-tag':{'tag-type':'q:s-vlan','vlan-id':7},'second-tag':{'tag-type':'q:c-vlan','vlan-id':8}}}}},
                    'local-traffic-default-encaps':{'outer-tag':{'tag-type':'q:s-vlan','vlan-id':10},
                      'second-tag':{'tag-type':'q:c-vlan','vlan-id':1}}}}}
                """), file("""
                {'name':'lag','type':'iana:ieee8023adLag','ext:encapsulation':{'flex:flexible':{'match':{'untagged':[null]}}}},
                {'name':'b','type':'iana:l2vlan','ext:parent-interface':'lag',
                 'ext:encapsulation':{'flex:flexible':{'match':{'default':[null]}}}},
                {'name':'c','type':'iana:l2vlan','ext:parent-interface':'lag',
                 'ext:encapsulation':{'flex:flexible':{'match':{'dot1q-priority-tagged':{'tag-type':'q:c-vlan'}},
                   'rewrite':{'ingress':{'dot1q-tag-rewrite':{'pop-tags':1}},
                     'egress':{'dot1q-tag-rewrite':{'push-tags':{'outer-tag':{'tag-type':'q:c-vlan','vlan-id':4094}}}}}}}}
                """));

    private Samples() {}

    static Bytes file(String entries) {
        return Bytes.utf8(expand("{'ietf-interfaces:interfaces':{'interface':[" + entries + "]}}"));
    }

    static String expand(String json) {
        return json.replace("'iana:", "'iana-if-type:")
                .replace("'ext:", "'ietf-if-extensions:")
                .replace("'vlan:", "'ietf-if-vlan-encapsulation:")
                .replace("'flex:", "'ietf-if-flexible-encapsulation:")
                .replace("'q:", "'ieee802-dot1q-types:")
                .replace('\'', '"');
    }
}
