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
 * What one caller may do in groups, as the store has it now. All of the rules are here.
 *
 * <p>Roles flow down the tree, and the highest wins. An {@code owner} token is ADMIN of its root. An administrator is ADMIN
 * everywhere, and an auditor reads everywhere. Of an org in which the caller has no role, nothing is known to exist.
 */
final class Rights {
    private final Sql sql;
    private final Caller caller;

    private final Map<String, Map<String, GroupRole>> rolesByOwner = new HashMap<>();
    private final Map<String, Optional<Group>> groups = new HashMap<>();

    /** Refuses a role that has no place in OVGS. The token is looked up again, since a change may have waited for its turn. */
    Rights(Sql sql, Caller caller, Instant now) {
        if (caller.role() == Role.SALES) {
            throw OperationDeclinedException.forbidden("a token with the role sales may not use OVGS");
        }
        if (Account.hasEnded(sql, caller, now)) {
            throw OperationDeclinedException.forbidden("the token of this call has just expired or been revoked");
        }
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

    /** The last parameter names the group in a refusal, so that one beyond the caller's reach need not be given away. */
    void requireToAct(GroupRole least, Group group, String which) {
        if (caller.role() == Role.AUDITOR) {
            throw OperationDeclinedException.forbidden("a token with the role auditor changes and orders nothing");
        }
        demand(has(least, group.line(), group.owner()), least, which);
    }

    /** Who else is let in is the owner's own affair: neither a guest's nor the manufacturer's. */
    void requireToDelegate(Group group) {
        if (!caller.owner().equals(Optional.of(group.owner()))
                || rolesIn(group.owner()).get(Org.idOf(group.owner())) != GroupRole.ADMIN) {
            throw OperationDeclinedException.forbidden(
                    "only an ADMIN of the root group, who is of its org, changes delegations");
        }
    }

    static void demand(boolean holds, GroupRole least, String where) {
        if (!holds) {
            throw OperationDeclinedException.forbidden(
                    "this takes the role " + least + " or a higher one in " + where + ", or above it");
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
