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
    /** View one owner's devices, order vouchers for them, and manage that owner's trust anchors. */
    OWNER,
    /** For one owner's service account. It has only the OVGS roles that it is granted. */
    OVGS,
    /** Like {@link #OVGS}, but for a person. */
    OVGS_USER;

    /** Whether its holder belongs to one owner, and not to the staff. */
    public boolean isBoundToOwner() {
        return this == OWNER || isForOvgsAlone();
    }

    /** Whether the role is valid only for OVGS, with no access to the admin API or the console. */
    public boolean isForOvgsAlone() {
        return this == OVGS || this == OVGS_USER;
    }

    public static Role parse(String text) {
        return text.equalsIgnoreCase("administrator") ? ADMIN : Values.choice(text, Role.class);
    }
}
