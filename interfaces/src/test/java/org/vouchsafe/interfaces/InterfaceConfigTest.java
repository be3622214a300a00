package org.vouchsafe.interfaces;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.data.MalformedException;

class InterfaceConfigTest {
    private static final String LIST = "/ietf-interfaces:interfaces/interface";
    private static final String NETCONF = "urn:ietf:params:xml:ns:netconf:base:1.0";
    private static final String XML = InterfaceConfig.read(Samples.QINQ).xml().text();

    @Test
    void whatIsWrittenHasAllThatWasReadInBothEncodings() {
        for (Bytes good : Samples.GOOD) {
            InterfaceConfig config = InterfaceConfig.read(good);

            assertThat(Json.read(config.json())).isEqualTo(Json.read(good));
            assertThat(InterfaceConfig.read(config.xml()).json()).isEqualTo(config.json());
            assertThat(config.otherNodes()).isEmpty();
        }
    }

    @ParameterizedTest(name = "{2}")
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        'vlan-id':10 | 'vlan-id':4095 | dot1q-vlan/outer-tag/vlan-id: "4095" is not a whole number from 1 to 4094
        'vlan-id':10 | 'vlan-id':'10' | outer-tag/vlan-id: the JSON has to be a whole number
        192.0.2.1 | 300.1.1.1 | [name='eth0.10']/ietf-ip:ipv4/address/ip: "300.1.1.1" is not an IPv4 address
        'name':'eth0.10' | 'name':'eth0' | [name='eth0']: this node is given twice
        'name':'eth0.10', | `` | : entry 2 lacks its key, name
        'name':'eth0.10' | 'name':' ' | [name=' ']: the name is blank
        ,'type':'iana:ethernetCsmacd' | `` | [name='eth0']/type: this mandatory node is missing
        'iana:ethernetCsmacd' | 'q:c-vlan' | [name='eth0']/type: "ieee802-dot1q-types:c-vlan" is not an interface type
        'ext:parent-interface':'eth0', | `` | [name='eth0.10']/ietf-if-extensions:parent-interface: this mandatory node is missing
        -interface':'eth0' | -interface':'eth9' | parent-interface: the configuration has no interface "eth9"
        -interface':'eth0' | -interface':'eth0.10' | parent-interface: the parent interfaces form a cycle
        'q:s-vlan' | 'q:c-vlan' | dot1q-vlan/second-tag: with two tags, the outer has to be an s-vlan
        'iana:l2vlan','ext:parent-interface':'eth0' | 'iana:softwareLoopback' | encapsulation: this node does not apply to the type iana-if-type:softwareLoopback
        'iana:l2vlan','ext:parent-interface':'eth0' | 'iana:pos' | dot1q-vlan: this node does not apply to the type iana-if-type:pos
        'name':'eth0', | 'name':'eth0','oper-status':'up', | [name='eth0']/oper-status: this node is state data
        'name':'eth0', | 'name':'eth0','@':{}, | [name='eth0']: annotations such as "@" are not accepted
        'name':'eth0', | 'name':'eth0','description':'\\u001b[2J', | description: "\\u001b[2J" has a character that YANG does not allow
        'name':'eth0', | 'name':'eth0','ext:dampening':{'reuse':9,'suppress':9}, | dampening/suppress: the value has to be greater than reuse
        'ietf-ip:ipv4' | 'ipv4' | "ietf-interfaces:ipv4" is not a configuration node here; ipv4 is in the module ietf-ip
        ,'prefix-length':24 | `` | address[ip='192.0.2.1']: this node needs one of prefix-length, netmask
        'prefix-length':24 | 'prefix-length':24,'netmask':'255.0.0.0' | prefix-length and netmask exclude each other
        """)
    void aFaultIsRefusedWithItsPath(String good, String bad, String error) {
        Bytes file = Bytes.utf8(Samples.QINQ.text().replace(Samples.expand(good), Samples.expand(bad)));

        assertThatThrownBy(() -> InterfaceConfig.read(file))
                .isInstanceOf(MalformedException.class)
                .hasMessageStartingWith(LIST)
                .hasMessageContaining(error);
    }

    @ParameterizedTest
    @ValueSource(strings = {"4095", "20-10", "10,5", "1-10,10", "0", ""})
    void vlanRangesAscendFrom1To4094(String ids) {
        refused(Samples.GOOD.get(3).text().replace("1,10-100", ids), "outer-tag/vlan-id: \"" + ids + "\" is not");
    }

    @ParameterizedTest
    @CsvSource({
        "2001:0DB8:0:0:1:0:0:1, 2001:db8::1:0:0:1",
        "0:0:0:0:0:0:0:0, ::",
        "1:0:2:3:4:5:6::, 1:0:2:3:4:5:6:0",
        "::ffff:192.0.2.1, ::ffff:c000:201"
    })
    void anAddressHasOneSpelling(String given, String canonical) {
        String file = Samples.GOOD.get(2).text().replace("2001:db8::1", given);

        assertThat(InterfaceConfig.read(Bytes.utf8(file)).json().text()).contains('"' + canonical + '"');
        refused(file.replace("2001:db8::2", canonical), "[ip='" + canonical + "']: this node is given twice");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "config xmlns='" + NETCONF + "'",
                "data xmlns='urn:ietf:params:xml:ns:yang:ietf-restconf'",
                "config"
            })
    void xmlMayHaveOtherTopLevelNodesInAWrapper(String wrapper) {
        String others =
                "<system xmlns='urn:ietf:params:xml:ns:yang:ietf-system'><any a='b'/></system><native xmlns='urn:example'/>";
        String file = "<?xml version='1.0'?><" + wrapper + ">" + others + XML + "</" + wrapper.split(" ")[0] + ">";

        InterfaceConfig config = InterfaceConfig.read(Bytes.utf8(file));

        assertThat(config.otherNodes()).containsExactly("ietf-system:system", "{urn:example}native");
        assertThat(config.xml().text()).isEqualTo(XML);
        refused(file.replace(">10<", ">4095<"), "outer-tag/vlan-id");
    }

    @Test
    void jsonMayHaveOtherTopLevelNodesAWrapperAndAByteOrderMark() {
        String file = "{\"ietf-keystore:keystore\":{}," + Samples.QINQ.text().substring(1);

        for (String form : List.of(file, "\uFEFF" + file, "{\"ietf-restconf:data\":" + file + "}")) {
            InterfaceConfig config = InterfaceConfig.read(Bytes.utf8(form));
            assertThat(config.otherNodes()).containsExactly("ietf-keystore:keystore");
            assertThat(config.xml().text()).isEqualTo(XML);
        }
    }

    @Test
    void aMisplacedNodeOfOursIsNotTakenForAnotherModules() {
        refused("{\"@ietf-interfaces:interfaces\":{}}", "annotations such as");
        refused("{\"interfaces\":{}}", "interfaces is in the module ietf-interfaces");
        refused("{\"ietf-interfaces:interface\":[]}", "is not a configuration node at the top level");
        refused("{\"ietf-interfaces:interfaces-state\":{}}", "is not a configuration node at the top level");
        refused(
                "<config xmlns='" + NETCONF + "'><interfaces/></config>",
                "interfaces is in the module ietf-interfaces");
        refused("<config>" + XML + XML + "</config>", "/ietf-interfaces:interfaces: this node is given twice");
    }

    @Test
    void interfacesWhereTheyWouldNotBeCheckedAreRefused() {
        refused(
                "<rpc xmlns='" + NETCONF + "'><edit-config><config>" + XML + "</config></edit-config></rpc>",
                "contains the interfaces node");
        refused("{\"example:config\":" + Samples.QINQ.text() + "}", "contains the interfaces node");
        refused(XML.replace("yang:ietf-interfaces", "ietf-interfaces"), "interfaces is in the module ietf-interfaces");
    }

    @Test
    void xmlThatSaysMoreThanDataIsRefused() {
        refused(
                XML.replace("<interface>", "<interface xmlns:nc='" + NETCONF + "' nc:operation='delete'>"),
                LIST + "[name='eth0']: attributes such as");
        refused("<config a='b'>" + XML + "</config>", "attributes such as");
        refused(XML.replace("<name>", "<name a='b'>"), "/name: attributes such as");
        refused(
                XML.replace(">iana-if-type:l2vlan", ">other:l2vlan"),
                "type: the prefix of \"other:l2vlan\" is not declared");
        refused("<!DOCTYPE interfaces []>" + XML, "DOCTYPE");
    }

    @Test
    void aDamagedFileIsStillYangAndIsRefused() {
        String json = Samples.QINQ.text();
        List<Bytes> damaged = Stream.concat(
                        Stream.of(
                                        json.substring(0, 60),
                                        json.substring(1),
                                        "[" + json + "]",
                                        "// site A\n" + json,
                                        XML.substring(0, 99))
                                .map(Bytes::utf8),
                        Stream.of(Bytes.of(json.getBytes(UTF_16))))
                .toList();

        assertThat(damaged).allSatisfy(file -> {
            assertThat(InterfaceConfig.isYang(file)).isTrue();
            assertThatThrownBy(() -> InterfaceConfig.read(file)).isInstanceOf(MalformedException.class);
        });
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "hostname r1\n! see ietf-interfaces\n",
                "/* ietf-interfaces */\ninterfaces { ge-0/0/0 {} }",
                "{\"openconfig-interfaces:interfaces\":{}}",
                "<native xmlns='urn:example:ietf-interfaces-ext'/>"
            })
    void aVendorsOwnSyntaxIsNotYang(String file) {
        assertThat(InterfaceConfig.isYang(Bytes.utf8(file))).isFalse();
    }

    @Test
    void inputPastALimitIsRefused() {
        refused(Samples.QINQ.text() + " ".repeat(4 << 20), "the configuration is larger than 4 MiB");
        refused(loopbacks(5001, "").text(), LIST + ": the list has more than 5000 entries");
        refused(loopbacks(1, "x".repeat(4097)).text(), "description: the value is longer than 4096 characters");
        refused(loopbacks(210, "<".repeat(4096)).text(), "written as XML, the configuration is larger than 4 MiB");
        assertThat(InterfaceConfig.read(stack(8)).json().text()).contains("\"8\"");
        refused(stack(9).text(), "more than 8 deep");
    }

    @Test
    void anyDamageEndsInAVerdictAndWhatIsAcceptedReadsBack() {
        Random random = new Random(7951);
        Mutator mutator = new Mutator(7950);
        for (int i = 0; i < 1000; i++) {
            Bytes good = Samples.GOOD.get(i % Samples.GOOD.size());
            byte[] file = (i % 2 == 0 ? mutator.json(good) : mutator.xml(good)).toArray();
            if (i % 3 == 0) {
                file[random.nextInt(file.length)] = (byte) random.nextInt(256);
            }
            Throwable refusal = catchThrowable(() -> InterfaceConfig.read(Bytes.of(file)));
            if (refusal == null) {
                InterfaceConfig config = InterfaceConfig.read(Bytes.of(file));
                assertThat(InterfaceConfig.read(config.xml()).json()).isEqualTo(config.json());
            } else {
                assertThat(refusal).isInstanceOf(MalformedException.class);
            }
        }
    }

    private static Bytes loopbacks(int count, String description) {
        return Samples.file(IntStream.range(0, count)
                .mapToObj(i ->
                        "{'name':'lo" + i + "','type':'iana:softwareLoopback','description':'" + description + "'}")
                .collect(joining(",")));
    }

    private static Bytes stack(int depth) {
        return Samples.file(IntStream.rangeClosed(1, depth)
                .mapToObj(i -> ",{'name':'%d','type':'iana:l2vlan','ext:parent-interface':'%d'}".formatted(i, i - 1))
                .collect(joining("", Samples.PORT.replace("eth0", "0"), "")));
    }

    private static void refused(String file, String error) {
        assertThatThrownBy(() -> InterfaceConfig.read(Bytes.utf8(file)))
                .isInstanceOf(MalformedException.class)
                .hasMessageContaining(error);
    }
}
