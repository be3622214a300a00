package org.vouchsafe.router;

import static org.assertj.core.api.Assertions.assertThat;
import static org.vouchsafe.router.Configs.ETH0;
import static org.vouchsafe.router.Configs.QINQ;

import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.interfaces.InterfaceConfig;

/** Seeded requests, made of parts that fit together often enough for the router to change. */
class RandomRequestsTest extends WithRestconf {
    private static final List<String> METHODS = List.of("GET", "PUT", "PUT", "PATCH", "POST", "DELETE");
    private static final List<String> NAMES = List.of("eth0", "eth1", "eth0.10", "x");
    private static final List<String> QUERIES =
            List.of("", "", "", "", "?resolve-system", "?resolve-system", "?depth=2", "?content=nonconfig", "?&");
    private static final List<String> DAMAGE = List.of("/", "=", ",", ":", "%2F", "%27%22", "%C3");

    /** Children of an interface, as members in JSON. */
    private static final List<String> CHILDREN = List.of(
            "'ietf-interfaces:name':'y'",
            "'ietf-interfaces:enabled':false",
            "'ietf-interfaces:type':'iana-if-type:ethernetCsmacd'",
            "'ietf-interfaces:type':'iana-if-type:l2vlan'",
            "'ietf-interfaces:statistics':{}",
            "'ietf-ip:ipv6':{'autoconf':{}}",
            "'ietf-if-extensions:parent-interface':'eth1'",
            "'ietf-if-extensions:parent-interface':'x'",
            "'ietf-if-extensions:dampening':{'half-life':0,'reuse':0}",
            "'ietf-if-extensions:encapsulation':{}",
            "'ietf-if-extensions:encapsulation':{'ietf-if-flexible-encapsulation:flexible':{}}",
            "'ietf-if-extensions:encapsulation':{'ietf-if-flexible-encapsulation:flexible':{'match':{'default':[null]},"
                    + "'rewrite':{'symmetrical':{'dot1q-tag-rewrite':{'pop-tags':2}}}}}");

    private final Random random = new Random(8040);

    @Test
    void aRefusalChangesNothingAndAnEditLeavesARouterThatWorks() {
        configure(ETH0, QINQ);
        int changes = 0;
        for (int i = 0; i < 600; i++) {
            String before = get(RUNNING);

            Reply reply = anyRequest();

            if (reply.status() >= 400) {
                assertThat(reply.body().text()).startsWith("{\"ietf-restconf:errors\"");
                assertThat(get(RUNNING)).isEqualTo(before);
            } else if (!get(RUNNING).equals(before)) {
                changes++;
                checkThatItWorks();
            }
        }
        assertThat(changes).isGreaterThan(30);
    }

    private Reply anyRequest() {
        String method = pick(METHODS);
        String name = pick(NAMES);
        String child = pick(CHILDREN);
        boolean posts = method.equals("POST");
        StringBuilder uri = new StringBuilder(DATA + ENTRY + name);
        String body = "{" + child + "}";
        if (random.nextBoolean()) {
            body = entry(
                    random.nextInt(3) == 0 ? QINQ.replace("eth0.10", name) : "{'name':'" + name + "'," + child + "}");
            uri.setLength(posts ? (DATA + INTERFACES).length() : uri.length());
        } else if (!posts) {
            uri.append('/').append(child, 1, child.indexOf("':"));
        }
        if (random.nextInt(5) == 0) {
            uri.insert(1 + random.nextInt(uri.length()), pick(DAMAGE));
        }
        return call(method, uri + pick(QUERIES), body);
    }

    private void checkThatItWorks() {
        Bytes running = Bytes.utf8(expect(200, call("GET", RUNNING + INTERFACES, "")));
        assertThat(Json.read(InterfaceConfig.read(running).json())).isEqualTo(Json.read(running));
        for (String port : List.of("eth0", "eth1")) {
            assertThat(get(OPERATIONAL + ENTRY + port + "?with-origin")).contains("ethernetCsmacd");
            Frame frame = Frame.tagged(VlanTag.s(10), VlanTag.c(20));
            device.with((datastores, chassis, now) -> Forwarding.receive(chassis.port(port), frame, now))
                    .ifPresent(taken -> assertThat(get(DATA + ENTRY + taken.interfaceName() + "/oper-status"))
                            .contains("'up'"));
        }
    }

    private String pick(List<String> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
