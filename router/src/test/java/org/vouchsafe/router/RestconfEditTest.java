package org.vouchsafe.router;

import static org.assertj.core.api.Assertions.assertThat;
import static org.vouchsafe.router.Configs.ETH0;
import static org.vouchsafe.router.Configs.QINQ;
import static org.vouchsafe.router.Configs.file;
import static org.vouchsafe.router.Configs.port;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.crypto.data.Xml;
import org.vouchsafe.crypto.data.XmlElement;

class RestconfEditTest extends WithRestconf {
    @Test
    void anEntryIsCreatedReplacedMergedAndDeleted() {
        String uri = DATA + ENTRY + "lo%200%2F1%2C%C3%A9%2B";
        String loopback = "{'name':'lo 0/1,\u00e9+','type':'iana-if-type:softwareLoopback'";

        Reply created = call("POST", DATA + INTERFACES, entry(loopback + ",'enabled':false}"));
        expect(201, created);
        assertThat(created.headers()).containsEntry("Location", uri);
        expect(204, call("PUT", uri, entry(loopback + "}")));
        expect(204, call("PATCH", uri, entry(loopback + ",'ietf-ip:ipv4':{}}")));
        expect(
                201,
                call(
                        "PUT",
                        uri + "/description",
                        "<description xmlns='urn:ietf:params:xml:ns:yang:ietf-interfaces'>d</description>"));
        assertThat(get(uri + "?content=config"))
                .contains("'description':'d'", "'ietf-ip:ipv4':{}")
                .doesNotContain("enabled");

        expect(204, call("DELETE", uri, ""));
        expect(404, call("GET", uri, ""));
    }

    @ParameterizedTest
    @ValueSource(strings = {JSON, XML})
    void whatIsReadFromRunningCanBePutBack(String type) {
        configure(ETH0, QINQ);
        String before = get(RUNNING);
        String body = expect(200, call("GET", RUNNING, "", "accept", type));
        configure();

        expect(204, call("PUT", RUNNING, body));

        assertThat(get(RUNNING)).isEqualTo(before);
    }

    @Test
    void resolveSystemCopiesOnlyThePortThatIsNeeded() {
        assertThat(expect(409, call("POST", DATA + INTERFACES, entry(QINQ))))
                .contains("data-missing", "instance-required", "resolve-system");

        expect(201, call("POST", DATA + INTERFACES + "?resolve-system", entry(QINQ)));

        assertThat(get(RUNNING + ENTRY + "eth0")).isEqualTo(entry(ETH0));
        assertThat(get(RUNNING)).doesNotContain("eth1");
        assertThat(get(OPERATIONAL + ENTRY + "eth0?with-origin&depth=1")).contains("ietf-origin:system");
        expect(204, call("PUT", DATA + ENTRY + "eth0", entry("{'name':'eth0'}")));
        assertThat(get(OPERATIONAL + ENTRY + "eth0?with-origin&depth=1")).contains("ietf-origin:intended");
    }

    @Test
    void deletingAnOverrideRestoresTheSystemsValue() {
        String size = ENTRY + "eth1/ietf-if-extensions:max-frame-size";

        expect(201, call("PUT", RUNNING + size, "{'ietf-if-extensions:max-frame-size':1518}"));
        assertThat(get(INTENDED + size)).contains("1518");
        assertThat(get(SYSTEM + size)).contains("9216");

        expect(204, call("DELETE", RUNNING + ENTRY + "eth1", ""));
        assertThat(get(INTENDED + size)).contains("9216");
    }

    @Test
    void anEntityTagGuardsAgainstALostUpdate() {
        String tag = call("GET", DATA, "").headers().get("ETag");
        expect(304, call("GET", RUNNING, "", "if-none-match", tag));
        expect(200, call("GET", DATA, "", "if-none-match", tag));

        expect(204, call("PATCH", DATA, file(ETH0).text(), "if-match", tag));

        expect(412, call("PUT", DATA, file().text(), "if-match", tag));
        expect(412, call("PUT", DATA + ENTRY + "eth0", entry(ETH0), "if-none-match", "*"));
        assertThat(get(RUNNING)).contains("eth0");
    }

    /** In a URI, D is the data resource and E the start of an interface's address there. */
    @ParameterizedTest(name = "{0} {1}: {3} {4}")
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        PUT | Eeth1/type | {'ietf-interfaces:type':'iana-if-type:tunnel'} | 400 | invalid-value | immutable
        DELETE | Eeth0/type | `` | 400 | invalid-value | immutable
        DELETE | Eeth1 | `` | 404 | invalid-value | system configuration cannot be deleted
        DELETE | Eeth0 | `` | 409 | data-missing | has to be in the running
        DELETE | Eeth0.10/type | `` | 400 | missing-element | mandatory
        DELETE | Eeth0.10/name | `` | 400 | invalid-value | a list key cannot
        DELETE | Eeth0.10/ietf-ip:ipv4/address=192.0.2.1/prefix-length | `` | 409 | data-missing | missing-choice
        DELETE | D | `` | 405 | operation-not-supported | allows only
        DELETE | Eeth0.10?resolve-system | `` | 400 | invalid-value | not supported
        PATCH | D?resolve-system=true | {} | 400 | invalid-value | takes no value
        PATCH | D | {'ietf-system:system':{}} | 400 | unknown-element | ietf-system:system
        PATCH | D | {'ietf-interfaces:interfaces': | 400 | malformed-message | JSON
        PATCH | Elo9 | {'ietf-interfaces:interface':[{'name':'lo9','type':'iana-if-type:tunnel'}]} | 404 | invalid-value | does not exist
        PUT | Elo9/enabled | {'ietf-interfaces:enabled':true} | 404 | invalid-value | does not exist
        PUT | Eeth0 | {'ietf-interfaces:interface':[{'name':'eth1'}]} | 400 | invalid-value | but the URI refers to
        PUT | Eeth0 | {} | 400 | invalid-value | exactly one
        PUT | Eeth0/oper-status | {'ietf-interfaces:oper-status':'up'} | 405 | operation-not-supported | allows only
        POST | Eeth0 | {'ietf-interfaces:oper-status':'up'} | 400 | invalid-value | is state data
        POST | Eeth0.10 | {'ietf-ip:ipv4':{}} | 409 | resource-denied | exists already
        POST | Eeth0 | {'ietf-if-extensions:dampening':{'reuse':2,'suppress':1}} | 412 | operation-failed | must-violation
        PUT | /restconf/ds/ietf-system-datastore:system | {} | 405 | operation-not-supported | allows only
        PATCH | /restconf/ds/ietf-datastores:intended | {} | 405 | operation-not-supported | allows only
        POST | /restconf/ds/ietf-datastores:operational | {} | 405 | operation-not-supported | allows only
        GET | /restconf/ds/ietf-datastores:candidate | `` | 404 | invalid-value | no datastore
        GET | / | `` | 404 | invalid-value | the root is /restconf
        GET | D/interfaces | `` | 404 | invalid-value | ietf-interfaces:interfaces
        GET | D/ietf-interfaces:interfaces/interface/name | `` | 400 | invalid-value | needs its key
        GET | Ea,b | `` | 400 | invalid-value | number of keys
        GET | E%ff | `` | 400 | invalid-value | UTF-8
        GET | E%00 | `` | 400 | invalid-value | character
        GET | D?with-origin | `` | 400 | invalid-value | not supported
        GET | D?depth=0 | `` | 400 | invalid-value | depth has to be
        GET | D?depth=1&depth=1 | `` | 400 | invalid-value | twice
        GET | D?content | `` | 400 | invalid-value | content has to be
        """)
    void aRefusalIsARestconfErrorAndChangesNothing(
            String method, String place, String body, int status, String tag, String words) {
        configure(ETH0, QINQ);
        String before = get(RUNNING);
        String uri = place.replaceFirst("^D", DATA).replaceFirst("^E", DATA + ENTRY);

        assertThat(expect(status, call(method, uri, body)))
                .startsWith("{\"ietf-restconf:errors\"")
                .contains("\"error-tag\":\"" + tag + '"', words);
        assertThat(Xml.read(call(method, uri, body, "accept", XML).body()).name())
                .isEqualTo("errors");
        assertThat(get(RUNNING)).isEqualTo(before);
    }

    @Test
    void anErrorHasThePathOfItsNodeInEitherEncoding() {
        String bad = file(port("eth1", ",'ietf-ip:ipv4':{'mtu':1}")).text();

        assertThat(expect(400, call("PATCH", DATA, bad)))
                .contains("\"error-path\":\"/ietf-interfaces:interfaces/interface[name='eth1']/ietf-ip:ipv4/mtu\"");
        XmlElement path = Xml.read(call("PATCH", DATA, bad, "accept", XML).body())
                .children()
                .get(0)
                .children()
                .get(2);
        assertThat(path.text())
                .isEqualTo(
                        "/ietf-interfaces:interfaces/ietf-interfaces:interface[ietf-interfaces:name='eth1']/ietf-ip:ipv4/ietf-ip:mtu");
        assertThat(path.prefixes()).containsOnlyKeys("ietf-interfaces", "ietf-ip");
    }

    @Test
    void optionsAndMediaTypes() {
        assertThat(call("OPTIONS", DATA, "").headers())
                .containsEntry("Allow", "GET, HEAD, OPTIONS, PUT, PATCH, POST")
                .containsEntry("Accept-Patch", JSON + ", " + XML);
        expect(415, call("PATCH", DATA, "{}", "content-type", "application/yang-patch+json"));
    }
}
