package org.vouchsafe.router;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import java.net.URI;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.testing.TestClock;

/** A router with two ports, and requests to it that need no socket. */
abstract class WithRestconf {
    static final String JSON = "application/yang-data+json";
    static final String XML = "application/yang-data+xml";
    static final String DATA = "/restconf/data";
    static final String RUNNING = "/restconf/ds/ietf-datastores:running";
    static final String INTENDED = "/restconf/ds/ietf-datastores:intended";
    static final String OPERATIONAL = "/restconf/ds/ietf-datastores:operational";
    static final String SYSTEM = "/restconf/ds/ietf-system-datastore:system";
    static final String INTERFACES = "/ietf-interfaces:interfaces";
    static final String ENTRY = INTERFACES + "/interface=";

    final Device device = new Device(List.of("eth0", "eth1"), new TestClock());

    /** Headers are names and values in turn. */
    Reply call(String method, String uri, String body, String... headers) {
        Map<String, String> all = new HashMap<>(Map.of("content-type", body.startsWith("<") ? XML : JSON));
        for (int i = 0; i < headers.length; i += 2) {
            all.put(headers[i], headers[i + 1]);
        }
        URI target = URI.create(uri);
        return new Restconf(device)
                .answer(new Request(
                        method,
                        target.getRawPath(),
                        requireNonNullElse(target.getRawQuery(), ""),
                        all,
                        Bytes.utf8(Configs.json(body))));
    }

    /** The reply, with single quotes. */
    String get(String uri) {
        return expect(200, call("GET", uri, "")).replace('"', '\'');
    }

    void configure(String... entries) {
        expect(204, call("PUT", DATA, Configs.file(entries).text()));
    }

    static String entry(String entry) {
        return "{'ietf-interfaces:interface':[" + entry + "]}";
    }

    static String expect(int status, Reply reply) {
        assertThat(reply.status()).as(reply.body().text()).isEqualTo(status);
        return reply.body().text();
    }
}
