package org.vouchsafe.masa.inventory;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.vouchsafe.masa.audit.DeviceId;
import org.vouchsafe.server.store.Row;
import org.vouchsafe.server.store.Sql;

/**
 * Which OVGS group each device is in, beside its owner's root group. The inventory keeps this, so that a device leaves its
 * group in the very transaction in which it leaves its owner.
 */
public final class GroupMembers {
    private static final String OF_DEVICE = " WHERE serial = ? AND product = ? AND issuer = ?";
    private static final String SELECT = "SELECT d.*, m.group_id FROM ";
    private static final String SAME_DEVICE =
            " ON m.serial = d.serial AND m.product = d.product AND m.issuer = d.issuer WHERE ";
    private static final String DEVICES = SELECT + "device d LEFT JOIN ovgs_member m" + SAME_DEVICE;
    private static final String MEMBERS = SELECT + "ovgs_member m JOIN device d" + SAME_DEVICE;

    private final Sql sql;

    public GroupMembers(Sql sql) {
        this.sql = sql;
    }

    /** A device that has an owner, with its group unless that is the root alone. */
    public record Member(Device device, Optional<String> group) {
        public String owner() {
            return device.owner().orElseThrow();
        }

        private static Member read(Row row) {
            return new Member(Device.read(row), row.optionalText("group_id"));
        }
    }

    /** The devices that a serial number or label refers to, among those that pass the test. */
    public List<Member> named(String serial, Catalog catalog, Predicate<Member> visible) {
        Object spellings = SerialIndex.spellings(sql, serial, catalog).toArray(String[]::new);
        List<Member> members = sql.list(DEVICES + "d.serial = ANY(?)", Member::read, spellings).stream()
                .filter(member -> member.device.owner().isPresent() && visible.test(member))
                .toList();
        List<Device> meant = DeviceIdentity.recordsNamed(
                new DeviceName(serial, Optional.empty(), Optional.empty()),
                members.stream().map(Member::device).toList(),
                catalog);
        return members.stream().filter(member -> meant.contains(member.device)).toList();
    }

    /** The next of an owner's devices, by serial number. See {@link #page} for how many. */
    public List<Member> ofOwner(String owner, String after, int count) {
        return page(DEVICES, "d.owner", owner, "d.serial", after, count);
    }

    /** The same, of a group below the root. */
    public List<Member> ofGroup(String group, String after, int count) {
        return page(MEMBERS, "m.group_id", group, "m.serial", after, count);
    }

    /** The serial numbers and products alone, of an owner's devices or of those in one of its groups; up to so many. */
    public void forEachId(String owner, Optional<String> group, int most, Consumer<DeviceId> action) {
        String rows = group.isPresent()
                ? "ovgs_member WHERE group_id = ? ORDER BY group_id"
                : "device WHERE owner = ? ORDER BY owner";
        sql.forEach(
                "SELECT serial, product, issuer FROM " + rows + ", serial LIMIT " + most,
                row -> action.accept(DeviceId.read(row)),
                group.orElse(owner));
    }

    public long countIn(String group) {
        return sql.number("SELECT COUNT(*) FROM ovgs_member WHERE group_id = ?", group);
    }

    /** Puts a device into a group, or with none leaves it in the root alone. */
    public void move(DeviceId id, Optional<String> group) {
        sql.update("DELETE FROM ovgs_member" + OF_DEVICE, id.serial(), id.product(), id.issuer());
        if (group.isPresent()) {
            sql.update(
                    Sql.insert("ovgs_member", "serial, product, issuer, group_id"),
                    id.serial(),
                    id.product(),
                    id.issuer(),
                    group);
        }
    }

    boolean isEmpty() {
        return sql.number("SELECT 1 FROM ovgs_member LIMIT 1") == 0;
    }

    /** A record that is renamed stays in its group. One that is removed, or loses its owner, leaves it. */
    void follow(Device before, Optional<Device> after) {
        DeviceId from = before.id();
        if (before.owner().isEmpty()) {
            return;
        }
        if (after.isEmpty() || !after.get().owner().equals(before.owner())) {
            move(from, Optional.empty());
        } else if (!after.get().id().equals(from)) {
            DeviceId to = after.get().id();
            sql.update(
                    "UPDATE ovgs_member SET serial = ?, product = ?, issuer = ?" + OF_DEVICE,
                    to.serial(),
                    to.product(),
                    to.issuer(),
                    from.serial(),
                    from.product(),
                    from.issuer());
        }
    }

    /**
     * Deletes the OVGS data of an owner that has no devices left, so that a later owner with the same name inherits no
     * groups, roles or delegations.
     */
    void forgetOwner(String owner) {
        sql.update("DELETE FROM ovgs_grant WHERE owner = ? OR token_owner = ?", owner, owner);
        sql.update("DELETE FROM ovgs_delegation WHERE owner = ? OR delegate = ?", owner, owner);
        sql.update("DELETE FROM ovgs_certificate WHERE owner = ?", owner);
        sql.update("DELETE FROM ovgs_group WHERE owner = ?", owner);
    }

    /** Devices with one serial number stay on one page, which may then run a little over. */
    private List<Member> page(String query, String column, String value, String serial, String after, int count) {
        List<Member> page = new ArrayList<>(sql.list(
                query + column + " = ? AND " + serial + " > ? ORDER BY " + column + ", " + serial + " LIMIT " + count,
                Member::read,
                value,
                after));
        if (page.size() == count) {
            String last = page.get(count - 1).device.id().serial();
            page.removeIf(member -> member.device.id().serial().equals(last));
            page.addAll(sql.list(query + column + " = ? AND " + serial + " = ?", Member::read, value, last));
        }
        return page;
    }
}
