package org.vouchsafe.masa.inventory;

import static java.util.stream.Collectors.groupingBy;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.masa.audit.DeviceId;
import org.vouchsafe.masa.audit.LatestVoucher;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.store.Page;
import org.vouchsafe.server.store.Row;
import org.vouchsafe.server.store.Select;
import org.vouchsafe.server.store.Sql;

/** Lists of devices, and their latest vouchers. An owner cannot see other owners' devices. */
public final class DeviceLists {
    /** Half of a voucher's usual life, so that a renewal takes a device off the list of those that expire soon. */
    public static final Duration SOON = Duration.ofDays(7);

    /** A voucher of an earlier tenure cannot be renewed, so its expiry is of no interest. */
    private static final String CURRENT =
            "EXISTS (SELECT 1 FROM device d WHERE d.tenure = l.tenure AND d.owner || '' = l.owner";

    private final Inventory inventory;

    public DeviceLists(Inventory inventory) {
        this.inventory = inventory;
    }

    /** Which devices to list. */
    public record Filter(
            Optional<String> prefix, Optional<String> owner, Optional<String> product, Optional<Expiry> expiry) {
        /**
         * Throws unless the caller may use this filter. An export checks this before it begins, since it cannot fail
         * cleanly later.
         */
        public Filter allowedTo(Caller caller) {
            if (expiry.isPresent() && caller.role() == Role.SALES) {
                throw OperationDeclinedException.forbidden(
                        "a token with the role sales may not search by voucher expiry");
            }
            if (expiry.isPresent() && caller.owner().or(this::owner).isEmpty()) {
                throw new MalformedException(
                        "a search by voucher expiry covers one owner's devices, so specify the owner");
            }
            return this;
        }
    }

    /**
     * Keeps the devices whose latest voucher expires after {@code after} and no later than {@code by}, unless its
     * renewal has been stopped.
     */
    public record Expiry(Instant after, Instant by) {}

    /** A device with its latest voucher. */
    public record Listed(Device device, Optional<LatestVoucher> voucher) {}

    /** By serial number; or, with an expiry and no prefix, by that expiry. Both orders use an index. */
    public Page<Device> list(Caller caller, Filter filter, Page.Request page) {
        filter.allowedTo(caller);
        Optional<String> owner = caller.owner().or(filter::owner);

        if (!caller.sees(filter.owner.or(() -> owner))) {
            return new Page<>(List.of(), Optional.empty());
        }
        if (filter.expiry.isPresent() && filter.prefix.isEmpty()) {
            return inventory.read(sql -> byExpiry(sql, owner.orElseThrow(), filter.product, filter.expiry.get(), page));
        }
        Select select = new Select("device")
                .where("owner = ?", owner)
                .where("product = ?", filter.product)
                .startingWith("serial", filter.prefix);
        filter.expiry.ifPresent(expiry -> select.where(new Sql.Query(
                "EXISTS (SELECT 1 FROM latest_voucher l WHERE l.tenure = device.tenure AND l.expires_on > ? AND l.expires_on <= ?)",
                List.of(expiry.after, expiry.by))));
        return inventory.read(
                sql -> select.alphabetical(sql, owner.isPresent() ? "owner, serial" : "serial", page, Device::read));
    }

    /** How many of an owner's devices a list by this expiry has, counted no further than a bound. */
    public long count(String owner, Expiry expiry, int bound) {
        return inventory.read(sql -> positions(sql, owner, Optional.empty(), expiry, Optional.empty(), bound)
                .size());
    }

    /** Gives each device its latest voucher, in a few queries for all. The role sales sees no voucher. */
    public List<Listed> withVouchers(Caller caller, List<Device> devices) {
        List<Device> owned =
                devices.stream().filter(device -> device.owner().isPresent()).toList();
        Map<DeviceId, LatestVoucher> vouchers = owned.isEmpty() || caller.role() == Role.SALES
                ? Map.of()
                : inventory.read(sql -> vouchersOf(sql, owned));
        return devices.stream()
                .map(device -> new Listed(device, Optional.ofNullable(vouchers.get(device.id()))))
                .toList();
    }

    /** A device with none in its present tenure may have one from before a block or a stop of its renewal. */
    private Map<DeviceId, LatestVoucher> vouchersOf(Sql sql, List<Device> owned) {
        Map<Long, LatestVoucher> current =
                LatestVoucher.inTenures(sql, owned.stream().map(Device::tenure).toList());
        Catalog catalog = inventory.catalog(sql);
        Map<DeviceId, LatestVoucher> found = new HashMap<>();
        Map<String, List<Device>> othersByName = new HashMap<>();
        for (Device device : owned) {
            LatestVoucher voucher = current.get(device.tenure());
            if (voucher != null && isOwners(voucher, device)) {
                found.put(device.id(), voucher);
            } else {
                DeviceIdentity.of(device, catalog)
                        .names()
                        .forEach(name -> othersByName
                                .computeIfAbsent(name, absent -> new ArrayList<>())
                                .add(device));
            }
        }
        for (LatestVoucher earlier : LatestVoucher.withSerials(sql, othersByName.keySet())) {
            othersByName.getOrDefault(earlier.device().serial(), List.of()).stream()
                    .filter(device -> isOwners(earlier, device)
                            && DeviceIdentity.of(device, catalog).isExactly(earlier.device()))
                    .forEach(device ->
                            found.merge(device.id(), earlier, (one, other) -> one.id() > other.id() ? one : other));
        }
        return found;
    }

    private static boolean isOwners(LatestVoucher voucher, Device device) {
        return device.owner().equals(Optional.of(voucher.owner()));
    }

    private static Page<Device> byExpiry(
            Sql sql, String owner, Optional<String> product, Expiry expiry, Page.Request page) {
        List<Position> found =
                positions(sql, owner, product, expiry, page.cursor().map(Position::parse), page.limit() + 1);
        List<Position> shown = fitting(sql, found.subList(0, Math.min(found.size(), page.limit())));
        Map<Long, List<Device>> devices = sql
                .list(
                        "SELECT * FROM device WHERE tenure = ANY(?) AND owner || '' = ?",
                        Device::read,
                        tenuresOf(shown),
                        owner)
                .stream()
                .collect(groupingBy(Device::tenure));
        return new Page<>(
                shown.stream()
                        .flatMap(each -> devices.getOrDefault(each.tenure, List.of()).stream())
                        .toList(),
                found.size() > shown.size()
                        ? Optional.of(shown.get(shown.size() - 1).cursor())
                        : Optional.empty());
    }

    /** The first of these, as far as a page has room for their devices' certificates and keys. */
    private static List<Position> fitting(Sql sql, List<Position> wanted) {
        Map<Long, Long> sizes = new HashMap<>();
        sql.forEach(
                "SELECT tenure, COALESCE(OCTET_LENGTH(idevid), 0) + COALESCE(OCTET_LENGTH(hardware), 0) AS bytes FROM device WHERE tenure = ANY(?)",
                row -> sizes.merge(row.number("tenure"), row.number("bytes"), Long::sum),
                tenuresOf(wanted));
        int count = 0;
        for (long bytes = 0; count < wanted.size() && bytes < Page.MAX_BYTES; count++) {
            bytes += sizes.getOrDefault(wanted.get(count).tenure, 0L);
        }
        return wanted.subList(0, count);
    }

    private static Object tenuresOf(List<Position> positions) {
        return positions.stream().map(Position::tenure).toArray(Long[]::new);
    }

    /**
     * All vouchers of an order may expire in the same second, so the rest of the cursor's second gets a separate query.
     */
    private static List<Position> positions(
            Sql sql, String owner, Optional<String> product, Expiry expiry, Optional<Position> after, int limit) {
        String query = "SELECT expires_on, tenure FROM latest_voucher l WHERE owner = ? AND %s AND " + CURRENT
                + " AND d.product = COALESCE(?, d.product)) ORDER BY owner, expires_on, tenure LIMIT " + limit;
        Optional<Position> within = after.filter(last -> last.expiresOn.isAfter(expiry.after));
        List<Position> found = new ArrayList<>();
        within.filter(last -> !last.expiresOn.isAfter(expiry.by))
                .ifPresent(last -> found.addAll(sql.list(
                        query.formatted("expires_on = ? AND tenure > ?"),
                        Position::read,
                        owner,
                        last.expiresOn,
                        last.tenure,
                        product)));
        if (found.size() < limit) {
            Instant from = within.map(Position::expiresOn).orElse(expiry.after);
            found.addAll(sql.list(
                    query.formatted("expires_on > ? AND expires_on <= ?"),
                    Position::read,
                    owner,
                    from,
                    expiry.by,
                    product));
        }
        return found.subList(0, Math.min(found.size(), limit));
    }

    private record Position(Instant expiresOn, long tenure) {
        static Position read(Row row) {
            return new Position(row.time("expires_on"), row.number("tenure"));
        }

        static Position parse(String cursor) {
            if (!cursor.matches("\\d{1,15}\\.\\d{1,18}")) {
                throw new MalformedException("cursor: not a valid cursor. Use the value from the previous page");
            }
            String[] parts = cursor.split("\\.", 2);
            return new Position(Instant.ofEpochMilli(Long.parseLong(parts[0])), Long.parseLong(parts[1]));
        }

        String cursor() {
            return expiresOn.toEpochMilli() + "." + tenure;
        }
    }
}
