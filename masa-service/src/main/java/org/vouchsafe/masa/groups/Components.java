package org.vouchsafe.masa.groups;

import static java.util.stream.Collectors.toSet;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.masa.audit.AdminEvent;
import org.vouchsafe.masa.inventory.Catalog;
import org.vouchsafe.masa.inventory.Device;
import org.vouchsafe.masa.inventory.GroupMembers;
import org.vouchsafe.masa.inventory.Hardware;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.json.JsonBuilder;

/** The use cases on devices in groups. Only the manufacturer's sales put a device into a root group, or take it out. */
public final class Components {
    /** In one call. */
    public static final int MAX_BATCH = 500;

    private static final int PAGE = 256;

    private final GroupStore store;
    private final long defaultIen;

    Components(GroupStore store, long defaultIen) {
        this.store = store;
        this.defaultIen = defaultIen;
    }

    /**
     * A device, as a caller sees it.
     *
     * @param groups the ids of its group, if it has one, and of the root
     */
    public record Details(Component component, List<String> groups, String model, Hardware hardware) {}

    /** Moves a device to a group. The caller needs rights in both the old and the new group. */
    public void add(Caller caller, Component component, String groupId) {
        store.change(caller, visit -> {
            Catalog catalog = catalogFor(visit, List.of(component));
            Group group = visit.rights().toAct(GroupRole.ASSIGNER, groupId);
            GroupMembers.Member member = inOrgOf(group, visit, catalog, component);
            visit.rights()
                    .requireToAct(
                            GroupRole.ASSIGNER,
                            groupOf(visit, member),
                            "the group that the " + component + " is in now");
            if (group.isRoot() || member.group().equals(group.idBelowRoot())) {
                throw OperationDeclinedException.exists("the " + component + " is already in this group");
            }
            new GroupMembers(visit.sql()).move(member.device().id(), group.idBelowRoot());
            visit.log(AdminEvent.Action.SERIAL_ADDED, group, describe(member).put("from", member.group()));
        });
    }

    /** Leaves it in the root alone. */
    public void remove(Caller caller, Component component, String groupId) {
        store.change(caller, visit -> {
            Catalog catalog = catalogFor(visit, List.of(component));
            Group group = visit.rights().toAct(GroupRole.ASSIGNER, groupId);
            if (group.isRoot()) {
                throw new MalformedException("only the manufacturer can remove a component from a root group");
            }
            GroupMembers.Member member = inOrgOf(group, visit, catalog, component);
            if (!member.group().equals(group.idBelowRoot())) {
                throw OperationDeclinedException.notFound(
                        "component in this group with the serial number", component.serial());
            }
            new GroupMembers(visit.sql()).move(member.device().id(), Optional.empty());
            visit.log(AdminEvent.Action.SERIAL_REMOVED, group, describe(member));
        });
    }

    /** In the order asked. */
    public List<Details> get(Caller caller, List<Component> components) {
        return store.read(caller, visit -> {
            Catalog catalog = catalogFor(visit, components);
            List<Details> all = new ArrayList<>();
            for (Component component : components) {
                GroupMembers.Member member =
                        find(visit, catalog, component, visit.rights()::knows).orElseThrow(() -> unknown(component));
                Rights.demand(
                        visit.rights().reaches(groupOf(visit, member)),
                        GroupRole.REQUESTOR,
                        "the group of the " + component);
                all.add(details(catalog, member));
            }
            return all;
        });
    }

    /**
     * The next few that are directly in a group, after a serial number; none at the end. The caller's role is checked
     * again for each page.
     */
    public List<Details> page(Caller caller, String groupId, String after) {
        return store.read(caller, visit -> {
            Group group = visit.rights().toRead(groupId);
            GroupMembers members = new GroupMembers(visit.sql());
            Catalog catalog = store.inventory().catalog(visit.sql());
            return (group.isRoot()
                            ? members.ofOwner(group.owner(), after, PAGE)
                            : members.ofGroup(groupId, after, PAGE))
                    .stream().map(member -> details(catalog, member)).toList();
        });
    }

    List<Component> namesIn(Visit visit, Group group, int most) {
        Catalog catalog = store.inventory().catalog(visit.sql());
        Map<String, String> iens = new HashMap<>();
        List<Component> names = new ArrayList<>();
        AtomicLong characters = new AtomicLong();
        new GroupMembers(visit.sql()).forEachId(group.owner(), group.idBelowRoot(), most + 1, id -> {
            names.add(
                    new Component(iens.computeIfAbsent(id.product(), product -> ienOf(catalog, product)), id.serial()));
            if (names.size() > most || characters.addAndGet(id.serial().length()) > Ovgs.MAX_REPLY_BYTES) {
                throw OperationDeclinedException.overLimit(
                        "the group has more components than one response can hold. List them with GetComponents");
            }
        });
        return names;
    }

    /** The products, once the batch has been found to be well-formed under them. */
    Catalog catalogFor(Visit visit, List<Component> components) {
        if (components.isEmpty()) {
            throw new MalformedException("the request has no component");
        }
        if (components.size() > MAX_BATCH) {
            throw OperationDeclinedException.overLimit(
                    "a call takes at most " + MAX_BATCH + " components, not " + components.size());
        }
        Catalog catalog = store.inventory().catalog(visit.sql());
        Set<String> iens = catalog.products().stream()
                .map(product -> ienOf(catalog, product.name()))
                .collect(toSet());
        for (Component component : components) {
            Values.serialNumber(component.serial());
            if (!iens.contains(component.ien())) {
                throw new MalformedException("the " + component + " has the ien " + SafeText.quoted(component.ien())
                        + ", which no product of this MASA has");
            }
        }
        return catalog;
    }

    /** Among the devices of the owners that pass the test. */
    Optional<GroupMembers.Member> find(Visit visit, Catalog catalog, Component component, Predicate<String> owners) {
        List<GroupMembers.Member> found = new GroupMembers(visit.sql())
                .named(
                        component.serial(),
                        catalog,
                        member -> ienOf(catalog, member.device().id().product()).equals(component.ien())
                                && owners.test(member.owner()));
        if (found.size() > 1) {
            throw OperationDeclinedException.conflict(
                    "the " + component + " matches several devices, which OVGS cannot tell apart. Use the admin API");
        }
        return found.stream().findFirst();
    }

    static Group groupOf(Visit visit, GroupMembers.Member member) {
        return visit.rights().group(member.group().orElse(Org.idOf(member.owner())));
    }

    private GroupMembers.Member inOrgOf(Group group, Visit visit, Catalog catalog, Component component) {
        return find(visit, catalog, component, group.owner()::equals).orElseThrow(() -> unknown(component));
    }

    private Details details(Catalog catalog, GroupMembers.Member member) {
        Device device = member.device();
        return new Details(
                new Component(ienOf(catalog, device.id().product()), device.id().serial()),
                Stream.concat(member.group().stream(), Stream.of(Org.idOf(member.owner())))
                        .toList(),
                device.hardware().model().orElse(device.id().product()),
                device.hardware());
    }

    private String ienOf(Catalog catalog, String product) {
        return String.valueOf(
                catalog.named(product).flatMap(known -> known.ovgs().ien()).orElse(defaultIen));
    }

    private static JsonBuilder describe(GroupMembers.Member member) {
        return new JsonBuilder()
                .put("serial-number", member.device().id().serial())
                .put("product", member.device().id().product());
    }

    private static OperationDeclinedException unknown(Component component) {
        return OperationDeclinedException.notFound("component", component.serial());
    }
}
