package org.vouchsafe.masa.groups;

import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.masa.audit.AdminEvent;
import org.vouchsafe.masa.inventory.GroupMembers;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.store.Sql;

/** The use cases on the tree itself. */
public final class Groups {
    static final int MAX_GROUPS = 1000;
    static final int MAX_DEPTH = 16;
    static final int MAX_DESCRIPTION_LENGTH = 200;

    /** More than this would not fit in a response. */
    static final int MAX_COMPONENTS_SHOWN = 100_000;

    private final GroupStore store;
    private final Components components;

    Groups(GroupStore store, Components components) {
        this.store = store;
        this.components = components;
    }

    /**
     * What is directly in a group.
     *
     * @param delegations for each org, the ids of the groups at or above this one that let it in
     */
    public record Contents(
            Group group,
            List<String> certificates,
            List<Component> components,
            Map<Account, GroupRole> roles,
            List<String> children,
            Map<String, List<String>> delegations) {}

    /** Gives its id. */
    public String create(Caller caller, String parentId, String description) {
        if (description.isBlank()
                || description.length() > MAX_DESCRIPTION_LENGTH
                || !SafeText.of(description).equals(description)) {
            throw new MalformedException(
                    "description must have 1 to " + MAX_DESCRIPTION_LENGTH + " characters, none of them invisible");
        }
        return store.make(caller, visit -> {
            Group parent = visit.rights().toAct(GroupRole.ADMIN, parentId);
            if (visit.sql()
                            .number(
                                    "SELECT 1 FROM ovgs_group WHERE owner = ? AND parent = ? AND description = ?",
                                    parent.owner(),
                                    parentId,
                                    description)
                    > 0) {
                throw OperationDeclinedException.exists(
                        "the parent already has a group " + SafeText.quoted(description));
            }
            if (parent.ancestors().size() >= MAX_DEPTH) {
                throw OperationDeclinedException.overLimit(
                        "groups can be nested at most " + MAX_DEPTH + " levels below the root");
            }
            visit.requireRoom("ovgs_group", parent, MAX_GROUPS, "groups");
            Group group = new Group("group-" + UUID.randomUUID(), parent.owner(), parent.line(), description);
            visit.insert(
                    "ovgs_group",
                    "id, owner, parent, ancestors, description",
                    group.id(),
                    group.owner(),
                    parentId,
                    String.join(" ", group.ancestors()),
                    description);
            visit.log(
                    AdminEvent.Action.GROUP_ADDED,
                    group,
                    new JsonBuilder().put("parent", parentId).put("description", description));
            return group.id();
        });
    }

    /** It has to be empty. Its delegations go with it. */
    public void delete(Caller caller, String id) {
        store.change(caller, visit -> {
            Sql sql = visit.sql();
            Group group = visit.rights().group(id);
            if (group.isRoot()) {
                throw new MalformedException("a root group cannot be deleted");
            }
            visit.rights()
                    .requireToAct(
                            GroupRole.ADMIN,
                            visit.rights()
                                    .group(group.ancestors()
                                            .get(group.ancestors().size() - 1)),
                            "its parent");
            Grants.dropLapsed(visit, group.owner());
            requireNo("domain certificates", DomainCerts.idsIn(sql, group).size());
            requireNo("users", Grants.in(visit, group).size());
            requireNo("components", new GroupMembers(sql).countIn(id));
            requireNo("child groups", childrenOf(sql, group).size());
            sql.update("DELETE FROM ovgs_delegation WHERE owner = ? AND group_id = ?", group.owner(), id);
            sql.update("DELETE FROM ovgs_group WHERE id = ?", id);
            visit.log(AdminEvent.Action.GROUP_REMOVED, group, new JsonBuilder());
        });
    }

    /** A guest is shown only their own org's roles and delegations. */
    public Contents get(Caller caller, String id) {
        return store.read(caller, visit -> {
            Group group = visit.rights().toRead(id);
            Map<Account, GroupRole> roles = Grants.in(visit, group);
            roles.keySet().removeIf(account -> !visit.rights().seesAccounts(group.owner(), account.orgId()));
            return new Contents(
                    group,
                    DomainCerts.idsIn(visit.sql(), group),
                    components.namesIn(visit, group, MAX_COMPONENTS_SHOWN),
                    roles,
                    childrenOf(visit.sql(), group),
                    Delegations.shownAt(visit, group));
        });
    }

    private static List<String> childrenOf(Sql sql, Group group) {
        return sql.list(
                "SELECT id FROM ovgs_group WHERE owner = ? AND parent = ? ORDER BY made_at, id",
                row -> row.text("id"),
                group.owner(),
                group.id());
    }

    private static void requireNo(String what, long count) {
        if (count > 0) {
            throw OperationDeclinedException.conflict("the group still has " + what + ". Remove those first");
        }
    }
}
