package org.vouchsafe.router;

import org.vouchsafe.interfaces.internal.VlanIds;

/**
 * An 802.1Q tag.
 *
 * @param vlan from 1 to 4094, or 0 in a priority tag
 * @param priority the PCP, from 0 to 7
 * @param dropEligible the DEI
 */
public record VlanTag(Type type, int vlan, int priority, boolean dropEligible) {
    /** A service tag (EtherType 0x88a8) or a customer tag (0x8100). */
    public enum Type {
        S_VLAN,
        C_VLAN
    }

    public VlanTag {
        if (vlan < 0 || vlan > VlanIds.HIGHEST || priority < 0 || priority > 7) {
            throw new IllegalArgumentException("a tag must have a VLAN id from 0 to 4094 and a priority from 0 to 7");
        }
    }

    public static VlanTag s(int vlan) {
        return new VlanTag(Type.S_VLAN, vlan, 0, false);
    }

    public static VlanTag c(int vlan) {
        return new VlanTag(Type.C_VLAN, vlan, 0, false);
    }
}
