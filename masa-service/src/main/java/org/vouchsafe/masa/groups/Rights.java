package org.vouchsafe.masa.groups;

import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.store.Sql;

/**
 * What one caller may do in groups, according to the database. All of the rules are here.
 *
 * <p>Roles flow down the tree, and the highest wins. An {@code owner} token is ADMIN of its root. An administrator is
 * ADMIN everywhere, and an auditor reads everywhere. Everything in an org where the caller has no role is reported as
 * not found.
 */
final class Rights {
    private final Sql sql;
    private final Caller caller;

    private final Map<String, Map<String, GroupRole>> rolesByOwner = new HashMap<>();
    private final Map<String, Optional<Group>> groups = new HashMap<>();

    /**
     * Refuses a role that has no place in OVGS. The token is looked up again, since a change may have waited for the
     * inventory lock.
     */
    Rights(Sql sql, Caller caller, Instant now) {
        if (caller.role() == Role.SALES) {
            throw OperationDeclinedException.forbidden("a token with the role sales may not use OVGS");
        }
        caller.requireInForce(sql, now);
        this.sql = sql;
        this.caller = caller;
    }

    /** The roles that the holder of a token has been given in one owner's groups, by their ids. */
    static Map<String, GroupRole> rolesOf(Sql sql, Caller holder, String owner) {
        Map<String, GroupRole> roles = new HashMap<>();
        sql.forEach(
                "SELECT group_id, role FROM ovgs_grant WHERE owner = ? AND token = ? AND token_owner = ?",
                row -> roles.put(row.text("group_id"), row.constant("role", GroupRole.class)),
                owner,
                holder.name(),
                holder.owner());
        if (isRootAdmin(holder, owner)) {
            roles.put(Org.idOf(owner), GroupRole.ADMIN);
        }
        return roles;
    }

    static boolean isRootAdmin(Caller holder, String owner) {
        return holder.role() == Role.OWNER && holder.sees(Optional.of(owner));
    }

    /** Whether the caller has a role anywhere in this owner's org. */
    boolean knows(String owner) {
        return !rolesIn(owner).isEmpty();
    }

    /** Whether the caller is in this org only by delegation. */
    boolean isGuestOf(String owner) {
        return !caller.sees(Optional.of(owner));
    }

    /** Whether, in the first owner's org, the caller may see and manage the accounts of the second. */
    boolean seesAccounts(String owner, String orgId) {
        return !isGuestOf(owner) || caller.owner().map(Org::idOf).equals(Optional.of(orgId));
    }

    Optional<Group> find(String id) {
        return groups.computeIfAbsent(id, absent -> Group.find(sql, id)).filter(group -> knows(group.owner()));
    }

    /** A group in an org that the caller knows, whatever their role in it. */
    Group group(String id) {
        return find(id).orElseThrow(() -> OperationDeclinedException.notFound("group", id));
    }

    boolean reaches(Group group) {
        return has(GroupRole.REQUESTOR, group.line(), group.owner());
    }

    Group toRead(String id) {
        Group group = group(id);
        demand(reaches(group), GroupRole.REQUESTOR, "the group " + id);
        return group;
    }

    /** For a change or an order. */
    Group toAct(GroupRole least, String id) {
        Group group = group(id);
        requireToAct(least, group, "the group " + id);
        return group;
    }

    /**
     * {@code which} describes the group in the error message, so that the id of a group that the caller cannot see is
     * not revealed.
     */
    void requireToAct(GroupRole least, Group group, String which) {
        if (caller.role() == Role.AUDITOR) {
            throw OperationDeclinedException.forbidden(
                    "a token with the role auditor cannot make changes or order vouchers");
        }
        demand(has(least, group.line(), group.owner()), least, which);
    }

    /** Only the owner decides on delegations. Neither a guest nor the manufacturer may change them. */
    void requireToDelegate(Group group) {
        if (!caller.owner().equals(Optional.of(group.owner()))
                || rolesIn(group.owner()).get(Org.idOf(group.owner())) != GroupRole.ADMIN) {
            throw OperationDeclinedException.forbidden(
                    "only an ADMIN of the root group who belongs to its org can change delegations");
        }
    }

    static void demand(boolean holds, GroupRole least, String where) {
        if (!holds) {
            throw OperationDeclinedException.forbidden(
                    "this requires the role " + least + " or higher in " + where + ", or in a group above it");
        }
    }

    private boolean has(GroupRole least, List<String> line, String owner) {
        return line.stream().map(rolesIn(owner)::get).anyMatch(role -> role != null && role.compareTo(least) >= 0);
    }

    private Map<String, GroupRole> rolesIn(String owner) {
        return rolesByOwner.computeIfAbsent(owner, absent -> switch (caller.role()) {
            case ADMIN -> Map.of(Org.idOf(owner), GroupRole.ADMIN);
            case AUDITOR -> Map.of(Org.idOf(owner), GroupRole.REQUESTOR);
            case OWNER, OVGS, OVGS_USER -> rolesOf(sql, caller, owner);
            case SALES -> Map.of();
        });
    }
}
