package org.vouchsafe.interfaces.internal;

import static org.vouchsafe.interfaces.internal.Schema.container;
import static org.vouchsafe.interfaces.internal.Schema.leaf;
import static org.vouchsafe.interfaces.internal.Schema.presence;

import java.util.Set;

/** An interface's encapsulation, with the two cases of draft-ietf-netmod-sub-intf-vlan-model-08. */
public final class EncapsulationSchema {
    public static final String S_VLAN = Modules.DOT1Q + ":s-vlan";

    private static final String C_VLAN = Modules.DOT1Q + ":c-vlan";
    private static final LeafType VLAN_ID = LeafType.number(1, VlanIds.HIGHEST);

    /** No other identity has this base, so the type does the work of each outer tag's {@code must}. */
    private static final Schema TAG_TYPE = leaf(
                    "tag-type", LeafType.identity(C_VLAN + " or " + S_VLAN, Set.of(C_VLAN, S_VLAN)))
            .mandatory();

    private EncapsulationSchema() {}

    static Schema encapsulation() {
        Schema exact = container("dot1q-vlan", outerTag(VLAN_ID), secondTag(VLAN_ID));
        Schema flexible = container("flexible", match(), rewrite(), tags("local-traffic-default-encaps"));
        return container(
                        "encapsulation",
                        exact.inCase("dot1q-vlan")
                                .onlyOn(InterfaceTypes.WITH_VLANS)
                                .in(Modules.VLAN),
                        flexible.inCase("flexible")
                                .onlyOn(InterfaceTypes.WITH_VLANS)
                                .in(Modules.FLEXIBLE))
                .onlyOn(InterfaceTypes.WITH_ENCAPSULATION)
                .in(Modules.EXTENSIONS);
    }

    private static Schema match() {
        return container(
                        "match",
                        leaf("default", LeafType.EMPTY).inCase("default"),
                        leaf("untagged", LeafType.EMPTY).inCase("untagged"),
                        container("dot1q-priority-tagged", TAG_TYPE).inCase("dot1q-priority-tagged"),
                        container(
                                        "dot1q-vlan-tagged",
                                        outerTag(VlanIds.TYPE),
                                        secondTag(VlanIds.TYPE),
                                        leaf("match-exact-tags", LeafType.EMPTY))
                                .inCase("dot1q-vlan-tagged"))
                .withMandatoryChoice();
    }

    private static Schema rewrite() {
        Schema operation = container("dot1q-tag-rewrite", leaf("pop-tags", LeafType.number(1, 2)), tags("push-tags"));
        return container(
                "rewrite",
                container("symmetrical", operation).inCase("symmetrical"),
                container("ingress", operation).inCase("asymmetrical"),
                container("egress", operation).inCase("asymmetrical"));
    }

    private static Schema tags(String name) {
        return presence(name, outerTag(VLAN_ID), secondTag(VLAN_ID));
    }

    private static Schema outerTag(LeafType id) {
        return container("outer-tag", TAG_TYPE, leaf("vlan-id", id).mandatory());
    }

    private static Schema secondTag(LeafType id) {
        return presence("second-tag", TAG_TYPE, leaf("vlan-id", id).mandatory())
                .must(
                        (second, parent) -> parent.is("outer-tag/tag-type", S_VLAN) && second.is("tag-type", C_VLAN),
                        "with two tags, the outer has to be an s-vlan and the second a c-vlan");
    }
}
