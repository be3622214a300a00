package org.vouchsafe.masa.groups;

import static java.util.stream.Collectors.groupingBy;

import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.vouchsafe.masa.inventory.GroupMembers;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.store.Row;
import org.vouchsafe.server.store.Sql;

/** All of one owner's groups with what is in them, as the admin API shows them. The limits on an org bound its size. */
public final class GroupTree {
    private final Sql sql;
    private final Caller caller;
    private final String owner;
    private final Instant now;
    private final Map<String, List<JsonBuilder>> roles = new HashMap<>();
    private final Map<String, List<JsonBuilder>> delegations = new HashMap<>();
    private final Map<String, List<JsonBuilder>> certificates = new HashMap<>();

    private GroupTree(Sql sql, Caller caller, String owner, Instant now) {
        this.sql = sql;
        this.caller = caller;
        this.owner = owner;
        this.now = now;
    }

    /** The root first, and each group before those below it. An owner is shown their own alone, whatever others delegate. */
    public static List<JsonBuilder> of(Sql sql, Caller caller, String owner, Instant now) {
        if (!caller.sees(Optional.of(owner)) || !Org.exists(sql, owner)) {
            throw OperationDeclinedException.notFound("owner", owner);
        }
        return new GroupTree(sql, caller, owner, now).read();
    }

    private List<JsonBuilder> read() {
        Group root = Group.rootOf(owner);
        for (Account admin : Grants.rootAdmins(sql, owner, now)) {
            add(
                    roles,
                    root.id(),
                    role(admin, owner, GroupRole.ADMIN)
                            .put("made-at", Optional.empty())
                            .put("made-by", Optional.empty()));
        }
        sql.forEach(
                Grants.IN_FORCE + " ORDER BY g.token",
                row -> add(
                        roles,
                        row.text("group_id"),
                        made(
                                row,
                                role(
                                        Account.read(row),
                                        row.text("token_owner"),
                                        row.constant("role", GroupRole.class)))),
                owner,
                now);
        sql.forEach(
                "SELECT * FROM ovgs_delegation WHERE owner = ? ORDER BY delegate",
                row -> add(
                        delegations,
                        row.text("group_id"),
                        made(row, new JsonBuilder().put("delegate", row.text("delegate")))),
                owner);
        sql.forEach(
                "SELECT id, group_id, subject, expires_at, anchored, made_at, made_by, made_by_staff FROM ovgs_certificate WHERE owner = ? ORDER BY made_at, id",
                row -> add(
                        certificates,
                        row.text("group_id"),
                        made(
                                row,
                                new JsonBuilder()
                                        .put("id", row.text("id"))
                                        .put("subject", row.text("subject"))
                                        .put("anchored", row.flag("anchored"))
                                        .put("expires-at", row.time("expires_at")))),
                owner);
        Map<List<String>, List<Group>> byAncestors =
                sql.list("SELECT * FROM ovgs_group WHERE owner = ? ORDER BY description", Group::read, owner).stream()
                        .collect(groupingBy(Group::ancestors));
        return subtree(root, List.of(), byAncestors).toList();
    }

    private Stream<JsonBuilder> subtree(Group group, List<String> above, Map<List<String>, List<Group>> byAncestors) {
        List<String> path =
                Stream.concat(above.stream(), Stream.of(group.description())).toList();
        JsonBuilder view = new JsonBuilder()
                .put("id", group.id())
                .put("description", group.description())
                .put("above", above)
                .put(
                        "devices",
                        group.isRoot()
                                ? sql.number("SELECT COUNT(*) FROM device WHERE owner = ?", owner)
                                : new GroupMembers(sql).countIn(group.id()))
                .put("roles", roles.getOrDefault(group.id(), List.of()))
                .put("delegations", delegations.getOrDefault(group.id(), List.of()))
                .put("domain-certs", certificates.getOrDefault(group.id(), List.of()));
        return Stream.concat(
                Stream.of(view),
                byAncestors.getOrDefault(group.line(), List.of()).stream()
                        .flatMap(child -> subtree(child, path, byAncestors)));
    }

    private static JsonBuilder role(Account account, String tokenOwner, GroupRole role) {
        return new JsonBuilder()
                .put("token", account.name())
                .put("owner", tokenOwner)
                .put("person", account.isPerson())
                .put("role", role);
    }

    /** What the manufacturer's staff call themselves is not for an owner. */
    private JsonBuilder made(Row row, JsonBuilder view) {
        return view.put("made-at", row.time("made_at"))
                .put(
                        "made-by",
                        Optional.of(row.text("made_by"))
                                .filter(name -> caller.owner().isEmpty() || !row.flag("made_by_staff")));
    }

    private static void add(Map<String, List<JsonBuilder>> byGroup, String group, JsonBuilder view) {
        byGroup.computeIfAbsent(group, absent -> new ArrayList<>()).add(view);
    }
}
