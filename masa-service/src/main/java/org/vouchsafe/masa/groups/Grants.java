package org.vouchsafe.masa.groups;

import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.masa.audit.AdminEvent;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.store.Sql;

/** The use cases on roles. A role is tied to a token's name, which is never used again, and lapses with that token. */
public final class Grants {
    static final int MAX_GRANTS = 2000;

    /** The roles in one owner's groups whose tokens are in force. Its parameters are the owner and the time. */
    static final String IN_FORCE =
            "SELECT g.*, t.name, t.role AS token_role FROM ovgs_grant g JOIN token t ON t.name = g.token AND t.owner = g.token_owner WHERE g.owner = ? AND "
                    + Account.IN_FORCE;

    private static final String ONE = " FROM ovgs_grant WHERE owner = ? AND token = ? AND group_id = ?";

    private final GroupStore store;

    Grants(GroupStore store) {
        this.store = store;
    }

    public void add(Caller caller, Account account, String groupId, GroupRole role) {
        store.change(caller, visit -> {
            Group group = toManage(visit, account, groupId);
            Optional<String> org = Org.ownerOf(account.orgId());
            // This is checked first, so that a caller cannot probe for another org's token names without a recorded
            // delegation.
            if (org.isPresent() && !Delegations.letIn(visit.sql(), group, org.get())) {
                throw OperationDeclinedException.conflict(
                        SafeText.quoted(account.orgId()) + " is not delegated at this group or above it");
            }
            Caller holder = account.holder(visit.sql(), visit.now()).orElseThrow(account::unknown);
            dropLapsed(visit, group.owner());
            if (Rights.rolesOf(visit.sql(), holder, group.owner()).containsKey(groupId)) {
                throw OperationDeclinedException.exists(
                        "the user already has a role in this group. To change it, remove it first");
            }
            visit.requireRoom("ovgs_grant", group, MAX_GRANTS, "roles");
            visit.insert(
                    "ovgs_grant",
                    "owner, token, token_owner, group_id, role",
                    group.owner(),
                    holder.name(),
                    holder.owner(),
                    groupId,
                    role);
            visit.log(AdminEvent.Action.ROLE_ADDED, group, describe(holder).put("role", role));
        });
    }

    public void remove(Caller caller, Account account, String groupId) {
        store.change(caller, visit -> {
            Group group = toManage(visit, account, groupId);
            Optional<Caller> holder = account.holder(visit.sql(), visit.now());
            if (group.isRoot()
                    && holder.filter(token -> Rights.isRootAdmin(token, group.owner()))
                            .isPresent()) {
                throw OperationDeclinedException.conflict(
                        "a token with the role owner is ADMIN of its root group until it is revoked");
            }
            if (holder.isEmpty() || visit.sql().update("DELETE" + ONE, group.owner(), account.name(), groupId) == 0) {
                throw OperationDeclinedException.notFound("role in this group for", account.name());
            }
            visit.log(AdminEvent.Action.ROLE_REMOVED, group, describe(holder.get()));
        });
    }

    /**
     * An account's roles by their groups' ids, as far as the caller may see them. No caller is refused for their role,
     * so a sales token gets an empty result.
     */
    public Map<String, GroupRole> of(Caller caller, Account account) {
        if (caller.role() == Role.SALES) {
            return Map.of();
        }
        return store.read(caller, visit -> {
            Rights rights = visit.rights();
            String org = Org.ownerOf(account.orgId()).orElseThrow(account::unknown);
            Optional<Caller> holder = account.holder(visit.sql(), visit.now());
            Map<String, GroupRole> shown =
                    holder.map(token -> shownOf(visit, token, org)).orElse(Map.of());
            // To a guest, all of the host's accounts look alike, whether or not they exist.
            boolean askedByGuest = rights.knows(org) && rights.isGuestOf(org);
            if (shown.isEmpty() && !askedByGuest && (holder.isEmpty() || !mayKnow(visit, holder.get(), org))) {
                throw account.unknown();
            }
            return shown;
        });
    }

    /** The roles that are given in this very group; in the root, those of its {@code owner} tokens too. */
    static Map<Account, GroupRole> in(Visit visit, Group group) {
        Map<Account, GroupRole> roles = new LinkedHashMap<>();
        if (group.isRoot()) {
            rootAdmins(visit.sql(), group.owner(), visit.now()).forEach(account -> roles.put(account, GroupRole.ADMIN));
        }
        visit.sql()
                .forEach(
                        IN_FORCE + " AND g.group_id = ? ORDER BY g.token",
                        row -> roles.put(Account.read(row), row.constant("role", GroupRole.class)),
                        group.owner(),
                        visit.now(),
                        group.id());
        return roles;
    }

    static List<Account> rootAdmins(Sql sql, String owner, Instant now) {
        return sql.list(
                "SELECT name, role AS token_role, owner AS token_owner FROM token t WHERE owner = ? AND role = ? AND "
                        + Account.IN_FORCE + " ORDER BY name",
                Account::read,
                owner,
                Role.OWNER,
                now);
    }

    /**
     * Revoking a token does not take the inventory lock, so its roles are not deleted then. They are deleted here, by
     * the next change that they would obstruct.
     */
    static void dropLapsed(Visit visit, String owner) {
        visit.sql()
                .update(
                        "DELETE FROM ovgs_grant WHERE owner = ? AND NOT EXISTS (SELECT 1 FROM token t WHERE t.name = ovgs_grant.token AND "
                                + Account.IN_FORCE + ")",
                        owner,
                        visit.now());
    }

    private static Group toManage(Visit visit, Account account, String groupId) {
        Group group = visit.rights().toAct(GroupRole.ADMIN, groupId);
        if (!visit.rights().seesAccounts(group.owner(), account.orgId())) {
            throw OperationDeclinedException.forbidden(
                    "a caller from another org can manage only the users of the caller's own org");
        }
        return group;
    }

    private static Map<String, GroupRole> shownOf(Visit visit, Caller holder, String org) {
        Rights rights = visit.rights();
        Set<String> owners = new TreeSet<>(visit.sql()
                .list(
                        "SELECT DISTINCT owner FROM ovgs_grant WHERE token = ?",
                        row -> row.text("owner"),
                        holder.name()));
        owners.add(org);
        Map<String, GroupRole> shown = new TreeMap<>();
        for (String owner : owners) {
            if (rights.knows(owner) && rights.seesAccounts(owner, Org.idOf(org))) {
                shown.putAll(Rights.rolesOf(visit.sql(), holder, owner));
            }
        }
        shown.keySet().removeIf(id -> rights.find(id).filter(rights::reaches).isEmpty());
        return shown;
    }

    /** Callers know themselves, the accounts of an org in which they have a role, and those that their own org lets in. */
    private static boolean mayKnow(Visit visit, Caller holder, String org) {
        return holder.equals(visit.caller())
                || visit.rights().knows(org)
                || visit.caller()
                        .owner()
                        .filter(own -> visit.rights().knows(own) && Delegations.letInAnywhere(visit.sql(), own, org))
                        .isPresent();
    }

    private static JsonBuilder describe(Caller holder) {
        return new JsonBuilder().put("token", holder.name()).put("token-owner", holder.owner());
    }
}
