package org.vouchsafe.server.access;

import org.vouchsafe.crypto.internal.Values;

/** What a token lets its holder do. */
public enum Role {
    /** Everything. */
    ADMIN,
    /** Read everything, change nothing. */
    AUDITOR,
    /** Manage devices and owners, and neither see nor order vouchers. */
    SALES,
    /** See, and order for, one owner's devices, and manage that owner's anchors. */
    OWNER,
    /** For one owner's service account: nothing but the roles that it is granted over OVGS. */
    OVGS,
    /** The same, for a person. */
    OVGS_USER;

    /** Whether its holder belongs to one owner, and not to the staff. */
    public boolean isBoundToOwner() {
        return this == OWNER || isForOvgsAlone();
    }

    /** Whether it is bound to an owner, and opens neither the API nor the console. */
    public boolean isForOvgsAlone() {
        return this == OVGS || this == OVGS_USER;
    }

    public static Role parse(String text) {
        return text.equalsIgnoreCase("administrator") ? ADMIN : Values.choice(text, Role.class);
    }
}
