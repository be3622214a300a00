package org.vouchsafe.masa.groups;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.masa.audit.AdminEvent;
import org.vouchsafe.masa.inventory.Owners;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.store.Sql;

/** The use cases on delegation, which lets another org's accounts be given roles. By itself it gives none. */
public final class Delegations {
    static final int MAX_DELEGATIONS = 200;

    private static final String ONE = " FROM ovgs_delegation WHERE owner = ? AND group_id = ? AND delegate = ?";

    private final GroupStore store;

    Delegations(GroupStore store) {
        this.store = store;
    }

    private record Delegation(String group, String delegate) {
        boolean letsIn(String owner) {
            return delegate.equals(owner) || delegate.equals(Org.ANY);
        }
    }

    /** The org is an id, or {@code *} for all. */
    public void add(Caller caller, String groupId, String orgId) {
        store.change(caller, visit -> {
            Group group = visit.rights().group(groupId);
            String delegate = delegate(visit, group, orgId);
            if (!delegate.equals(Org.ANY) && !Owners.exists(visit.sql(), delegate)) {
                throw OperationDeclinedException.notFound("org", orgId);
            }
            if (visit.sql().number("SELECT 1" + ONE, group.owner(), groupId, delegate) > 0) {
                throw OperationDeclinedException.exists(orgId + " already has a delegation at this group");
            }
            visit.requireRoom("ovgs_delegation", group, MAX_DELEGATIONS, "delegations");
            visit.insert("ovgs_delegation", "owner, group_id, delegate", group.owner(), groupId, delegate);
            visit.log(AdminEvent.Action.DELEGATION_ADDED, group, new JsonBuilder().put("delegate", delegate));
        });
    }

    /** Refused while a role depends on this delegation alone, so that no guest ever has a role without a delegation. */
    public void remove(Caller caller, String groupId, String orgId) {
        store.change(caller, visit -> {
            Sql sql = visit.sql();
            Group group = visit.rights().group(groupId);
            String delegate = delegate(visit, group, orgId);
            if (sql.update("DELETE" + ONE, group.owner(), groupId, delegate) == 0) {
                throw OperationDeclinedException.notFound("delegation at this group to", orgId);
            }
            Grants.dropLapsed(visit, group.owner());
            List<Delegation> left = of(sql, group.owner());
            for (Delegation needed : sql.list(
                    "SELECT DISTINCT group_id, token_owner FROM ovgs_grant WHERE owner = ? AND token_owner <> owner",
                    row -> new Delegation(row.text("group_id"), row.text("token_owner")),
                    group.owner())) {
                if (!cover(left, visit.rights().group(needed.group), needed.delegate)) {
                    throw OperationDeclinedException.conflict("a user of " + Org.idOf(needed.delegate)
                            + " still has a role in " + needed.group + ". Remove that first");
                }
            }
            visit.log(AdminEvent.Action.DELEGATION_REMOVED, group, new JsonBuilder().put("delegate", delegate));
        });
    }

    /** Whether an owner's accounts may have roles in the group. Those of its own always may. */
    static boolean letIn(Sql sql, Group group, String owner) {
        return owner.equals(group.owner()) || cover(of(sql, group.owner()), group, owner);
    }

    static boolean letInAnywhere(Sql sql, String host, String guest) {
        return of(sql, host).stream().anyMatch(delegation -> delegation.letsIn(guest));
    }

    /** By org, the groups that let it in, from the root down. A guest sees their own org alone, with all that let it in. */
    static Map<String, List<String>> shownAt(Visit visit, Group group) {
        Optional<String> guest =
                visit.caller().owner().filter(own -> visit.rights().isGuestOf(group.owner()));
        List<Delegation> all = of(visit.sql(), group.owner());
        Map<String, List<String>> shown = new TreeMap<>();
        group.line().stream()
                .flatMap(id -> all.stream().filter(delegation -> delegation.group.equals(id)))
                .filter(delegation -> guest.map(delegation::letsIn).orElse(true))
                .map(delegation -> new Delegation(delegation.group, guest.orElse(delegation.delegate)))
                .distinct()
                .forEach(delegation -> shown.computeIfAbsent(Org.idOf(delegation.delegate), absent -> new ArrayList<>())
                        .add(delegation.group));
        return shown;
    }

    private static boolean cover(List<Delegation> delegations, Group group, String owner) {
        List<String> line = group.line();
        return delegations.stream().anyMatch(delegation -> delegation.letsIn(owner) && line.contains(delegation.group));
    }

    private static List<Delegation> of(Sql sql, String owner) {
        return sql.list(
                "SELECT * FROM ovgs_delegation WHERE owner = ?",
                row -> new Delegation(row.text("group_id"), row.text("delegate")),
                owner);
    }

    private static String delegate(Visit visit, Group group, String orgId) {
        visit.rights().requireToDelegate(group);
        if (orgId.equals(Org.idOf(group.owner()))) {
            throw new MalformedException("org_id is the group's own org, which needs no delegation");
        }
        return orgId.equals(Org.ANY)
                ? Org.ANY
                : Org.ownerOf(orgId).orElseThrow(() -> OperationDeclinedException.notFound("org", orgId));
    }
}
