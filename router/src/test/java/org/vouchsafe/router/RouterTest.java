package org.vouchsafe.router;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.vouchsafe.router.Configs.ETH0;
import static org.vouchsafe.router.Configs.QINQ;
import static org.vouchsafe.router.Configs.file;
import static org.vouchsafe.router.Configs.json;
import static org.vouchsafe.router.Configs.port;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.interfaces.InterfaceConfig;
import org.vouchsafe.testing.TestClock;

class RouterTest {
    private final Router router = new Router(List.of("eth0", "eth1"), new TestClock());

    @Test
    void aConfigurationBecomesRunningAndItsOtherNodesAreNamed() {
        String whole = json("{'ietf-system:system':{'hostname':'r1'},")
                + file(ETH0, QINQ).text().substring(1);

        assertThat(router.configure(Bytes.utf8(whole), false)).containsExactly("ietf-system:system");

        assertThat(Json.read(router.running().json())).isEqualTo(Json.read(file(ETH0, QINQ)));
        assertThat(router.summary())
                .containsExactly(
                        "eth0     up    ethernetCsmacd",
                        "eth1     up    ethernetCsmacd",
                        "eth0.10  up    l2vlan on eth0, s-vlan 10 c-vlan 20, 192.0.2.1/24");
    }

    @Test
    void mergeKeepsTheRestAndReplaceKeepsOnlyThePorts() {
        router.configure(InterfaceConfig.read(file(ETH0, QINQ)).xml(), true);
        router.configure(
                file("{'name':'eth0.10','ietf-ip:ipv4':{'address':[{'ip':'192.0.2.1','netmask':'255.0.0.0'}]}}"),
                false);
        assertThat(router.summary().get(2)).endsWith("s-vlan 10 c-vlan 20, 192.0.2.1/255.0.0.0");

        router.configure(file(), true);

        assertThat(router.running().json().text()).isEqualTo(json("{'ietf-interfaces:interfaces':{}}"));
        assertThat(router.summary()).hasSize(2);
        assertThat(router.isUp("eth0")).isTrue();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aChangeOfAPortsTypeFailsWhole(boolean replace) {
        router.configure(file(port("eth1", ",'description':'kept'")), false);
        Bytes before = router.running().json();

        assertThatThrownBy(() ->
                        router.configure(file(ETH0, QINQ, "{'name':'eth1','type':'iana-if-type:tunnel'}"), replace))
                .isInstanceOf(MalformedException.class)
                .hasMessageStartingWith(
                        "/ietf-interfaces:interfaces/interface[name='eth1']/type: a port's type is immutable");

        assertThat(router.running().json()).isEqualTo(before);
        assertThat(router.summary()).hasSize(2);
    }

    @Test
    void aParentPortHasToBeInRunningWhereItsNameIsEnough() {
        assertThatThrownBy(() -> router.configure(file(QINQ), false))
                .hasMessageContaining("parent-interface: the port \"eth0\" has to be in the running configuration too");

        router.configure(file("{'name':'eth0'}", QINQ), false);

        assertThat(Json.read(router.running().json())).isEqualTo(Json.read(file(ETH0, QINQ)));
    }

    @Test
    void aCheckpointUndoesLaterChanges() {
        router.configure(file(ETH0), false);
        Router.Checkpoint checkpoint = router.checkpoint();
        router.configure(file(port("eth0", ",'enabled':false"), QINQ), false);
        assertThat(router.isUp("eth0")).isFalse();

        checkpoint.restore();

        assertThat(Json.read(router.running().json())).isEqualTo(Json.read(file(ETH0)));
        assertThat(router.isUp("eth0")).isTrue();
        assertThatIllegalArgumentException()
                .isThrownBy(() -> router.isUp("eth0.10"))
                .withMessageContaining("no interface");
    }

    @Test
    void anInterfaceWithoutHardwareIsConfiguredButNotPresent() {
        router.configure(
                file(
                        port("eth7", ""),
                        QINQ.replace("'eth0'", "'eth7'"),
                        "{'name':'lo\\n','type':'iana-if-type:softwareLoopback'}"),
                false);

        assertThat(router.summary())
                .filteredOn(line -> line.contains("not-present"))
                .hasSize(2);
        assertThat(router.summary().get(4)).isEqualTo("lo\\u000a  up    softwareLoopback");
    }

    @Test
    void badPortNamesAreRefused() {
        for (List<String> names : List.of(List.of("a", "a"), List.of(""), List.of("\0"))) {
            assertThatIllegalArgumentException().isThrownBy(() -> new Router(names, new TestClock()));
        }
    }
}
