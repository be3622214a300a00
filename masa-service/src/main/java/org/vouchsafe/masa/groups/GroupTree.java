package org.vouchsafe.masa.groups;

import static java.util.stream.Collectors.groupingBy;

import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.masa.inventory.GroupMembers;
import org.vouchsafe.masa.inventory.Owners;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.store.Page;
import org.vouchsafe.server.store.Row;
import org.vouchsafe.server.store.Sql;

/**
 * One owner's groups with what is in them, as the admin API shows them. A whole tree can take many megabytes, so it is paged by
 * lines: one for each group, and one for each of its roles, delegations and certificates.
 */
public final class GroupTree {
    private static final int MOST_LINES = 100;
    private static final String ROLES = "roles";
    private static final String DELEGATIONS = "delegations";
    private static final String CERTIFICATES = "domain-certs";

    private final Sql sql;
    private final Caller caller;
    private final String owner;
    private final Instant now;
    private final Map<String, List<Entry>> entries = new HashMap<>();

    private GroupTree(Sql sql, Caller caller, String owner, Instant now) {
        this.sql = sql;
        this.caller = caller;
        this.owner = owner;
        this.now = now;
    }

    /** A role, delegation or certificate, with the name of the JSON field that lists it. */
    private record Entry(String list, JsonBuilder view) {}

    /** A group, with the descriptions of its ancestors. */
    private record Place(Group group, List<String> above) {}

    /** The root first, and each group before those below it. An owner is shown their own alone, whatever others delegate. */
    public static Page<JsonBuilder> of(Sql sql, Caller caller, String owner, Instant now, Page.Request page) {
        if (!caller.sees(Optional.of(owner)) || !Owners.exists(sql, owner)) {
            throw OperationDeclinedException.notFound("owner", owner);
        }
        int from = page.cursor().map(GroupTree::lineOf).orElse(0);
        GroupTree tree = new GroupTree(sql, caller, owner, now);
        return tree.lines(tree.read(), from, from + Math.min(page.limit(), MOST_LINES));
    }

    private static int lineOf(String cursor) {
        if (!cursor.matches("\\d{1,9}")) {
            throw new MalformedException("cursor: not a valid cursor. Use the value from the previous page");
        }
        return Integer.parseInt(cursor);
    }

    private Page<JsonBuilder> lines(List<Place> places, int from, int to) {
        List<JsonBuilder> shown = new ArrayList<>();
        int heading = 0;
        for (Place place : places) {
            List<Entry> all = entries.getOrDefault(place.group.id(), List.of());
            int first = heading + 1;
            if (heading < to && first + all.size() > from) {
                List<Entry> some = all.subList(Math.max(0, from - first), Math.min(all.size(), to - first));
                shown.add(view(place, some).put("partial", heading < from || some.size() < all.size()));
            }
            heading = first + all.size();
        }
        return new Page<>(shown, heading > to ? Optional.of(String.valueOf(to)) : Optional.empty());
    }

    private List<Place> read() {
        Group root = Group.rootOf(owner);
        for (Account admin : Grants.rootAdmins(sql, owner, now)) {
            add(
                    ROLES,
                    root.id(),
                    role(admin, owner, GroupRole.ADMIN)
                            .put("made-at", Optional.empty())
                            .put("made-by", Optional.empty()));
        }
        sql.forEach(
                Grants.IN_FORCE + " ORDER BY g.token",
                row -> add(
                        ROLES,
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
                        DELEGATIONS,
                        row.text("group_id"),
                        made(row, new JsonBuilder().put("delegate", row.text("delegate")))),
                owner);
        sql.forEach(
                "SELECT id, group_id, subject, expires_at, anchored, made_at, made_by, made_by_staff FROM ovgs_certificate WHERE owner = ? ORDER BY made_at, id",
                row -> add(
                        CERTIFICATES,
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

    private static Stream<Place> subtree(Group group, List<String> above, Map<List<String>, List<Group>> byAncestors) {
        List<String> path =
                Stream.concat(above.stream(), Stream.of(group.description())).toList();
        return Stream.concat(
                Stream.of(new Place(group, above)),
                byAncestors.getOrDefault(group.line(), List.of()).stream()
                        .flatMap(child -> subtree(child, path, byAncestors)));
    }

    private JsonBuilder view(Place place, List<Entry> shown) {
        Group group = place.group;
        JsonBuilder view = new JsonBuilder()
                .put("id", group.id())
                .put("description", group.description())
                .put("above", place.above)
                .put(
                        "devices",
                        group.isRoot()
                                ? sql.number("SELECT COUNT(*) FROM device WHERE owner = ?", owner)
                                : new GroupMembers(sql).countIn(group.id()));
        for (String list : List.of(ROLES, DELEGATIONS, CERTIFICATES)) {
            view.put(
                    list,
                    shown.stream()
                            .filter(entry -> entry.list.equals(list))
                            .map(Entry::view)
                            .toList());
        }
        return view;
    }

    private static JsonBuilder role(Account account, String tokenOwner, GroupRole role) {
        return new JsonBuilder()
                .put("token", account.name())
                .put("owner", tokenOwner)
                .put("person", account.isPerson())
                .put("role", role);
    }

    /** An owner is not shown the names of the manufacturer's staff. */
    private JsonBuilder made(Row row, JsonBuilder view) {
        return view.put("made-at", row.time("made_at"))
                .put(
                        "made-by",
                        Optional.of(row.text("made_by"))
                                .filter(name -> caller.owner().isEmpty() || !row.flag("made_by_staff")));
    }

    private void add(String list, String group, JsonBuilder view) {
        entries.computeIfAbsent(group, absent -> new ArrayList<>()).add(new Entry(list, view));
    }
}
