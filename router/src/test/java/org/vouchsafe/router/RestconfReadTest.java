package org.vouchsafe.router;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.vouchsafe.router.Configs.ETH0;
import static org.vouchsafe.router.Configs.QINQ;
import static org.vouchsafe.router.Configs.flexible;
import static org.vouchsafe.router.Configs.port;
import static org.vouchsafe.router.Configs.tagged;
import static org.vouchsafe.router.Configs.tags;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.data.Xml;
import org.vouchsafe.interfaces.internal.Node;
import org.vouchsafe.testing.InterfaceModules;

class RestconfReadTest extends WithRestconf {
    private static final String FROM = "{'ietf-origin:origin':'ietf-origin:";

    @TempDir
    Path folder;

    @Test
    void theRootCanBeDiscovered() {
        assertThat(get("/.well-known/host-meta")).contains("rel='restconf' href='/restconf'");
        assertThat(get("/restconf"))
                .isEqualTo(
                        "{'ietf-restconf:restconf':{'data':{},'operations':{},'yang-library-version':'2019-01-04'}}");
        assertThat(get("/restconf/yang-library-version"))
                .isEqualTo("{'ietf-restconf:yang-library-version':'2019-01-04'}");
        assertThat(get(DATA + "/ietf-restconf-monitoring:restconf-state/capabilities"))
                .contains("urn:ietf:params:restconf:capability:resolve-system:1.0", "capability:with-origin:1.0");
    }

    @Test
    void theLibraryListsEachDatastoreThatIsServed() {
        String list = get(OPERATIONAL + "/ietf-yang-library:yang-library/datastore");
        List<String> names = Pattern.compile("'name':'(.*?)'")
                .matcher(list)
                .results()
                .map(match -> match.group(1))
                .toList();

        assertThat(names)
                .hasSize(4)
                .contains("ietf-system-datastore:system")
                .allSatisfy(name -> assertThat(get("/restconf/ds/" + name))
                        .startsWith("{'ietf-restconf:data':{'ietf-interfaces:interfaces'"));
        assertThat(get(DATA
                        + "/ietf-yang-library:modules-state/module=ietf-ip,2018-02-22/feature=ipv6-privacy-autoconf"))
                .isEqualTo("{'ietf-yang-library:feature':['ipv6-privacy-autoconf']}");
    }

    @Test
    void theLibraryHasEachModulesOwnNamespaceFeaturesAndImports() throws IOException {
        Path published = InterfaceModules.folder();
        Node state = Library.NODES.get(1);
        List<Node> modules = state.all(state.schema().child("module"));
        List<String> names = modules.stream().map(Node::key).toList();
        List<String> notAtHand = new ArrayList<>();

        for (Node module : modules) {
            Path file = published.resolve(
                    module.key() + "@" + module.text("revision").orElseThrow() + ".yang");
            if (!Files.exists(file)) {
                notAtHand.add(module.key());
                continue;
            }
            String text = Files.readString(file);
            assertThat(text)
                    .containsPattern(
                            "namespace\\s+\"?" + module.text("namespace").orElseThrow() + "\"?;");
            assertThat(module.all(module.schema().child("feature")).stream().map(Node::value))
                    .containsExactlyInAnyOrderElementsOf(arguments("feature", text));
            assertThat(names).containsAll(arguments("import", text));
        }
        assertThat(notAtHand).isSubsetOf("ietf-yang-library", "ietf-restconf-monitoring");
    }

    @Test
    void portsAreSystemConfigurationWithAnImmutableType() {
        assertThat(get(RUNNING + INTERFACES)).isEqualTo("{'ietf-interfaces:interfaces':{}}");
        for (String datastore : List.of(SYSTEM, INTENDED, OPERATIONAL)) {
            assertThat(get(datastore + ENTRY + "eth1/type"))
                    .isEqualTo(
                            "{'ietf-interfaces:type':'iana-if-type:ethernetCsmacd','@ietf-interfaces:type':{'ietf-immutable:immutable':true}}");
        }
        configure(ETH0, QINQ);
        assertThat(get(RUNNING) + get(DATA) + get(INTENDED + ENTRY + "eth0.10")).doesNotContain("'@");
    }

    @Test
    void operationalSaysWhereEachValueComesFrom() {
        configure(
                port("eth0", ",'description':'uplink','ietf-if-extensions:dampening':{'reuse':500}"), port("eth7", ""));
        String eth0 = OPERATIONAL + ENTRY + "eth0";

        assertThat(get(eth0 + "?with-origin"))
                .contains(
                        "'@enabled':" + FROM + "default'}",
                        "'@ietf-if-extensions:max-frame-size':" + FROM + "system'}",
                        "'@half-life':" + FROM + "system'}")
                .endsWith("'@':" + FROM + "intended'}}]}")
                .doesNotContain("@description", "@reuse", "@oper-status");
        assertThat(get(eth0 + "/description?with-origin")).contains(FROM + "intended'}");
        assertThat(get(OPERATIONAL + ENTRY + "eth1?with-origin"))
                .endsWith("'@':" + FROM + "system'}}]}")
                .doesNotContain("intended");
        assertThat(get(OPERATIONAL + INTERFACES)).doesNotContain("ietf-origin", "eth7");
    }

    @Test
    void contentAndDepthNarrowAReply() {
        configure(ETH0, QINQ);
        String entry = DATA + ENTRY + "eth0.10";

        assertThat(get(entry)).contains("'oper-status':'up'", "'prefix-length':24", "'lower-layer-if':['eth0']");
        assertThat(get(entry + "?content=nonconfig"))
                .contains("oper-status", "{'ip':'192.0.2.1','origin':'static'}")
                .doesNotContain("'type'");
        assertThat(get(DATA + "?content=config")).isEqualTo(get(RUNNING));
        assertThat(get(OPERATIONAL + "?content=config")).contains("eth1").doesNotContain("oper-status", "yang-library");
        assertThat(get(RUNNING + INTERFACES + "?depth=2"))
                .isEqualTo("{'ietf-interfaces:interfaces':{'interface':[{'name':'eth0'},{'name':'eth0.10'}]}}");
    }

    @Test
    void discardedFramesCountAsOctetsButNotAsPackets() {
        configure(ETH0, QINQ);
        Frame known = Frame.tagged(VlanTag.s(10), VlanTag.c(20)).ofSize(100);
        for (Frame frame :
                List.of(known, known.to("00:00:5e:00:53:09"), Frame.tagged().ofSize(100))) {
            device.with((datastores, chassis, now) -> Forwarding.receive(chassis.port("eth0"), frame, now));
        }

        assertThat(get(OPERATIONAL + ENTRY + "eth0/statistics"))
                .contains(
                        "'in-octets':'300'",
                        "'in-unicast-pkts':'1'",
                        "'in-discards':2",
                        "unknown-encaps':'1'",
                        "unknown-dest-mac-pkts':'1'");
    }

    @Test
    void aFlappingLinkShowsInState() {
        flappingSite();

        assertThat(get(OPERATIONAL + ENTRY + "eth0"))
                .contains(
                        "'oper-status':'down'",
                        "'carrier-transitions':'4'",
                        "'timer-running':'none'",
                        "'penalty':2000,'suppressed':true,'time-remaining':84")
                .contains("'phys-address':'00:00:5e:00:53:01'", "'bia-mac-address':'02:00:00:00:00:01'");
        assertThat(get(OPERATIONAL + ENTRY + "eth0.10/oper-status")).contains("lower-layer-down");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "*/* | json",
                XML + " | xml",
                JSON + ";q=0.5, " + XML + " | xml",
                JSON + ";q=0, */* | xml",
                "text/html, application/*;q=0.1 | json"
            })
    void acceptChoosesTheEncoding(String accept, String suffix) {
        assertThat(call("GET", DATA, "", "accept", accept).headers())
                .containsEntry("Content-Type", "application/yang-data+" + suffix);
        expect(406, call("GET", DATA, "", "accept", "text/html"));
    }

    @ParameterizedTest
    @ValueSource(strings = {JSON, XML})
    void yanglintAcceptsEveryDatastore(String type) {
        flappingSite();

        for (String datastore : List.of(RUNNING, SYSTEM, INTENDED)) {
            assertThat(InterfaceModules.yanglint(folder, contents(datastore, type), "-t", "config")
                            .succeeded()
                            .err())
                    .isEmpty();
        }
        // A pre-provisioned interface lacks mandatory state, so only a reply without one is a complete tree.
        InterfaceModules.yanglint(folder, contents(DATA, type), "-y", "-t", "get")
                .succeeded();
        expect(204, call("DELETE", RUNNING + ENTRY + "eth7", ""));
        for (String datastore : List.of(DATA, OPERATIONAL + "?with-origin")) {
            assertThat(InterfaceModules.yanglint(folder, contents(datastore, type), "-y", "-t", "data")
                            .succeeded()
                            .err())
                    .isEmpty();
        }
        String damaged = contents(DATA, type).replace("lower-layer-down", "sideways");
        assertThat(InterfaceModules.yanglint(folder, damaged, "-y", "-t", "data")
                        .err())
                .contains("sideways");
    }

    private static List<String> arguments(String statement, String module) {
        return Pattern.compile("(?m)^\\s*" + statement + " \"?([\\w-]+)\"? \\{")
                .matcher(module)
                .results()
                .map(match -> match.group(1))
                .toList();
    }

    private void flappingSite() {
        configure(
                port(
                        "eth0",
                        ",'ietf-if-extensions:dampening':{},'ietf-if-ethernet-like:ethernet-like':{'mac-address':'00:00:5e:00:53:01'}"),
                QINQ,
                flexible("x", tagged(tags("c", "5-9")), ""),
                port("eth7", ""),
                "{'name':'lo0','type':'iana-if-type:softwareLoopback','ietf-ip:ipv6':{'address':[{'ip':'2001:db8::1','prefix-length':128}]}}");
        Stream.of(false, true, false, true).forEach(carrier -> device.carrier("eth0", carrier));
    }

    /** Without the wrapper, and without ietf-restconf-monitoring, which is not among the modules at hand. */
    private String contents(String datastore, String type) {
        Bytes reply = Bytes.utf8(expect(200, call("GET", datastore, "", "accept", type)));
        if (type.equals(JSON)) {
            Item data = Json.read(reply).asMembers("the reply").require("ietf-restconf:data");
            return Json.write(data.asMembers("data").without("ietf-restconf-monitoring:restconf-state"))
                    .text();
        }
        return Xml.read(reply).children().stream()
                .filter(node -> !node.name().equals("restconf-state"))
                .map(node -> Xml.write(node).text())
                .collect(joining());
    }
}
