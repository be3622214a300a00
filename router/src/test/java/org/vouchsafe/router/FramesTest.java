package org.vouchsafe.router;

import static org.assertj.core.api.Assertions.assertThat;
import static org.vouchsafe.router.Configs.ETH0;
import static org.vouchsafe.router.Configs.IPV4;
import static org.vouchsafe.router.Configs.QINQ;
import static org.vouchsafe.router.Configs.file;
import static org.vouchsafe.router.Configs.flexible;
import static org.vouchsafe.router.Configs.port;
import static org.vouchsafe.router.Configs.tagged;
import static org.vouchsafe.router.Configs.tags;
import static org.vouchsafe.router.VlanTag.c;
import static org.vouchsafe.router.VlanTag.s;

import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.vouchsafe.testing.TestClock;

class FramesTest {
    private static final String POP_ONE = ",'rewrite':{'symmetrical':{'dot1q-tag-rewrite':{'pop-tags':1}}}";

    private final Router router = new Router(List.of("eth0"), new TestClock());

    @Test
    void theSimpleEncapsulationMatchesExactlyAndEndsTheVlan() {
        configure(ETH0, QINQ);

        assertThat(receive(s(10), c(20))).isEqualTo(delivery("eth0.10"));
        assertThat(receive(s(10))).isEmpty();
        assertThat(receive(c(10), c(20))).isEmpty();
        assertThat(receive(s(10), c(20), c(30))).isEmpty();
        assertThat(router.send("eth0.10", Frame.tagged())).isEqualTo(delivery("eth0", s(10), c(20)));
    }

    @Test
    void theMostSpecificMatchWins() {
        configure(
                ETH0,
                flexible("a-default", "'default':[null]", ""),
                flexible("b-any", tagged(tags("s", "any")), ""),
                flexible("c-range", tagged(tags("s", "5,10-19")), ""),
                flexible("d-exact", tagged(tags("s", "5,10-19") + ",'match-exact-tags':[null]"), ""),
                flexible("e-two", tagged(tags("s", "any", "21")), ""),
                flexible("priority", "'dot1q-priority-tagged':{'tag-type':'ieee802-dot1q-types:s-vlan'}", ""),
                flexible("untagged", "'untagged':[null]", ""));

        assertThat(receive(s(10), c(21))).isEqualTo(delivery("e-two", s(10), c(21)));
        assertThat(receive(s(10), c(22))).isEqualTo(delivery("c-range", s(10), c(22)));
        assertThat(receive(s(19))).isEqualTo(delivery("d-exact", s(19)));
        assertThat(receive(s(20))).isEqualTo(delivery("b-any", s(20)));
        assertThat(receive(s(0))).isEqualTo(delivery("priority", s(0)));
        assertThat(receive(c(10))).isEqualTo(delivery("a-default", c(10)));
        assertThat(receive()).isEqualTo(delivery("untagged"));
    }

    @Test
    void aMissGoesToAParentThatRoutes() {
        configure(port("eth0", IPV4), QINQ);

        assertThat(receive(c(99))).isEqualTo(delivery("eth0", c(99)));
    }

    @Test
    void aSymmetricalRewriteIsReversedOnTheWayOut() {
        configure(ETH0, flexible("x", tagged(tags("s", "10", "21")), POP_ONE));

        assertThat(receive(s(10), c(21))).isEqualTo(delivery("x", c(21)));
        assertThat(router.send("x", Frame.tagged(c(21)))).isEqualTo(delivery("eth0", s(10), c(21)));
    }

    @Test
    void aTranslatedTagKeepsItsPriority() {
        configure(
                ETH0,
                flexible(
                        "x", tagged(tags("c", "10")), POP_ONE.replace("1}", "1,'push-tags':{" + tags("s", 77) + "}}")));
        VlanTag outside = new VlanTag(VlanTag.Type.C_VLAN, 10, 5, true);
        VlanTag inside = new VlanTag(VlanTag.Type.S_VLAN, 77, 5, true);

        assertThat(receive(outside)).isEqualTo(delivery("x", inside));
        assertThat(router.send("x", Frame.tagged(inside))).isEqualTo(delivery("eth0", outside));
    }

    @Test
    void aTagPoppedFromARangeComesBackOnlyFromTheLocalDefault() {
        configure(ETH0, flexible("x", tagged(tags("s", "10-19")), POP_ONE));
        assertThat(router.send("x", Frame.tagged(c(5)))).isEmpty();

        configure(
                ETH0,
                flexible(
                        "x",
                        tagged(tags("s", "10-19")),
                        POP_ONE + ",'local-traffic-default-encaps':{" + tags("s", 12, 3) + "}"));
        assertThat(router.send("x", Frame.tagged(c(5)))).isEqualTo(delivery("eth0", s(12), c(5)));
        assertThat(router.send("x", Frame.tagged())).isEqualTo(delivery("eth0", s(12), c(3)));
    }

    @Test
    void asymmetricalRewritesAreIndependentAndCannotPopWhatIsNotThere() {
        String rewrite =
                ",'rewrite':{'ingress':{'dot1q-tag-rewrite':{'pop-tags':2}},'egress':{'dot1q-tag-rewrite':{'push-tags':{"
                        + tags("c", 9) + "}}}}";
        configure(ETH0, flexible("x", "'default':[null]", rewrite));

        assertThat(receive(s(1), c(2))).isEqualTo(delivery("x"));
        assertThat(receive(s(1))).isEmpty();
        assertThat(router.send("x", Frame.tagged())).isEqualTo(delivery("eth0", c(9)));
    }

    @Test
    void aSubInterfaceOfASubInterfaceSeesTheRewrittenFrame() {
        configure(
                flexible("inner", tagged(tags("c", "21")), POP_ONE).replace("'eth0'", "'outer'"),
                flexible("outer", tagged(tags("s", "10")), POP_ONE),
                ETH0);

        assertThat(receive(s(10), c(21))).isEqualTo(delivery("inner"));
        assertThat(receive(s(10), c(22))).isEmpty();
        assertThat(router.send("inner", Frame.tagged())).isEqualTo(delivery("eth0", s(10), c(21)));
    }

    @Test
    void aParentsFrameSizeCapsItsChildren() {
        configure(port("eth0", ",'ietf-if-extensions:max-frame-size':1526"), QINQ);

        assertThat(router.receive("eth0", Frame.tagged(s(10), c(20)).ofSize(1526)))
                .isPresent();
        assertThat(router.receive("eth0", Frame.tagged(s(10), c(20)).ofSize(1527)))
                .isEmpty();
        assertThat(router.send("eth0.10", Frame.tagged().ofSize(1518))).isPresent();
        assertThat(router.send("eth0.10", Frame.tagged().ofSize(1519))).isEmpty();
    }

    @Test
    void anInterfaceThatRoutesTakesOnlyItsOwnAddressAndGroups() {
        configure(port("eth0", ",'ietf-if-ethernet-like:ethernet-like':{'mac-address':'00:00:5E:00:53:01'}"), QINQ);
        Frame frame = Frame.tagged(s(10), c(20));

        assertThat(router.receive("eth0", frame.to("00:00:5e:00:53:01"))).isPresent();
        assertThat(router.receive("eth0", frame.to("ff:ff:ff:ff:ff:ff"))).isPresent();
        assertThat(router.receive("eth0", frame.to("02:00:00:00:00:01"))).isEmpty();
    }

    @Test
    void nothingPassesAnInterfaceThatIsDown() {
        configure(ETH0, QINQ.replace("{'name'", "{'enabled':false,'name'"), flexible("rest", "'default':[null]", ""));
        assertThat(receive(s(10), c(20))).isEmpty();
        assertThat(receive()).isPresent();

        router.setCarrier("eth0", false);

        assertThat(receive()).isEmpty();
        assertThat(router.send("rest", Frame.tagged())).isEmpty();
    }

    private void configure(String... entries) {
        router.configure(file(entries), true);
    }

    private Optional<Delivery> receive(VlanTag... tags) {
        return router.receive("eth0", Frame.tagged(tags));
    }

    private static Optional<Delivery> delivery(String name, VlanTag... tags) {
        return Optional.of(new Delivery(name, List.of(tags)));
    }
}
