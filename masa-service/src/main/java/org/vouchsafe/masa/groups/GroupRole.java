package org.vouchsafe.masa.groups;

/** What an account may do in a group and in all below it. Each role includes those before it. */
public enum GroupRole {
    /** Read, and order vouchers. */
    REQUESTOR,
    /** Move devices, and manage domain certificates. */
    ASSIGNER,
    /** Manage groups and roles. */
    ADMIN
}
