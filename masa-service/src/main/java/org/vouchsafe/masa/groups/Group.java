package org.vouchsafe.masa.groups;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.vouchsafe.masa.inventory.Owners;
import org.vouchsafe.server.store.Row;
import org.vouchsafe.server.store.Sql;

/**
 * A node of an owner's tree. The root exists with the owner, and holds all of its devices.
 *
 * @param ancestors their ids, from the root down
 */
public record Group(String id, String owner, List<String> ancestors, String description) {
    static Group rootOf(String owner) {
        return new Group(Org.idOf(owner), owner, List.of(), owner);
    }

    static Optional<Group> find(Sql sql, String id) {
        Optional<String> owner = Org.ownerOf(id);
        return owner.isPresent()
                ? owner.filter(name -> Owners.exists(sql, name)).map(Group::rootOf)
                : sql.first("SELECT * FROM ovgs_group WHERE id = ?", Group::read, id);
    }

    static Group read(Row row) {
        return new Group(
                row.text("id"),
                row.text("owner"),
                List.of(row.text("ancestors").split(" ", -1)),
                row.text("description"));
    }

    boolean isRoot() {
        return ancestors.isEmpty();
    }

    /** The ids of the groups whose roles and delegations reach this one: its ancestors, then itself. */
    List<String> line() {
        return Stream.concat(ancestors.stream(), Stream.of(id)).toList();
    }

    /** Empty for the root, of which a device is a member without a record of that. */
    Optional<String> idBelowRoot() {
        return isRoot() ? Optional.empty() : Optional.of(id);
    }
}
