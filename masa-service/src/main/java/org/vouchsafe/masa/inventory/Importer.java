package org.vouchsafe.masa.inventory;

import static java.util.stream.Collectors.groupingBy;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.masa.audit.DeviceEvent;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.store.Sql;
import org.vouchsafe.sheets.Choices;
import org.vouchsafe.sheets.Column;
import org.vouchsafe.sheets.Faults;
import org.vouchsafe.sheets.Purpose;
import org.vouchsafe.sheets.Report;

/** Brings a file of devices into the inventory: all of it, or nothing. Importing it again changes nothing. */
public final class Importer {
    private static final int CHUNK = 1000;

    private final Inventory inventory;
    /** An import is held in memory, so only one runs at a time. */
    private final Semaphore turn = new Semaphore(1);

    public Importer(Inventory inventory) {
        this.inventory = inventory;
    }

    /**
     * How to import.
     *
     * @param owner for every device
     * @param transfer whether devices may be taken from their owners
     */
    public record Options(
            Optional<String> owner,
            Optional<String> product,
            Choices choices,
            boolean transfer,
            boolean replaceIdevids,
            boolean dryRun) {}

    /** What an import does to a device. */
    public enum Effect {
        ADDED,
        UPDATED,
        TRANSFERRED,
        UNCHANGED
    }

    /**
     * What an import did, or would do; with the first few devices as a preview.
     *
     * @param firstOwner how many of the {@link Effect#TRANSFERRED} devices had no owner before
     * @param ownerless how many of its devices end with no owner
     * @param blocked how many it blocks
     * @param id by which to undo it, if it changed anything
     */
    public record Result(
            Map<Effect, Integer> counts,
            int firstOwner,
            int ownerless,
            int blocked,
            List<Device> preview,
            Report report,
            Optional<Long> id) {}

    /** Throws a {@link MalformedException} with a line for each bad row. */
    public Result run(Caller caller, Path file, Options options) {
        turn.acquireUninterruptibly();
        try {
            Faults faults = new Faults();
            ImportedDevice.All all =
                    ImportedDevice.readAll(file, options, inventory.catalog(), purpose(options), faults);
            List<String> nearMatches = new ArrayList<>();
            // Undoing a large transaction takes long, so nothing is written until a whole pass has found no fault.
            Result plan = inventory.read(sql -> {
                ImportTally tally = pass(sql, all, options, faults, step -> {});
                nearMatches.addAll(NearMatches.of(sql, tally.added));
                return tally.result(nearMatches, Optional.empty());
            });
            if (options.dryRun || plan.counts.keySet().equals(Set.of(Effect.UNCHANGED))) {
                return plan;
            }
            return inventory.change(caller, change -> {
                ImportRecording recording = new ImportRecording(change);
                ImportTally tally = pass(change.sql, all, options, faults, step -> write(change, recording, step));
                return tally.result(nearMatches, Optional.of(recording.finish()));
            });
        } finally {
            turn.release();
        }
    }

    private Purpose purpose(Options options) {
        OwnerNames owners = inventory.read(OwnerNames::read);
        return new Purpose(
                Set.of(Column.values()),
                owners::resolve,
                options.owner.map(name -> owners.resolve(name).orElse(name)),
                serial -> !inventory
                        .read(sql -> Device.withSerials(sql, List.of(serial)))
                        .isEmpty());
    }

    /** A device has one line of history for an import. A block has to end renewals, as a transfer does. */
    private static void write(Change change, ImportRecording recording, Merger.Step step) {
        if (step.effect() == Effect.UNCHANGED) {
            recording.leavesUnchanged(step.after());
            return;
        }
        DeviceEvent.Action action = step.blocks() ? DeviceEvent.Action.BLOCKED : DeviceEvent.Action.IMPORTED;
        change.put(
                step.before(),
                step.after(),
                step.effect() == Effect.TRANSFERRED ? DeviceEvent.Action.TRANSFERRED : action,
                step.blocks() ? Optional.of("blocked by an import") : Optional.empty());
    }

    private ImportTally pass(
            Sql sql, ImportedDevice.All all, Options options, Faults faults, Consumer<Merger.Step> writer) {
        Catalog catalog = inventory.catalog(sql);
        OwnerNames owners = OwnerNames.read(sql);
        if (options.owner.isPresent() && owners.resolve(options.owner.get()).isEmpty()) {
            throw OperationDeclinedException.notFound("owner", options.owner.get());
        }
        List<ImportedDevice> devices = all.devices();
        ImportTally tally = new ImportTally(all.report());
        for (int from = 0, to; from < devices.size(); from = to) {
            to = endOfChunk(devices, from);
            List<ImportedDevice> chunk = devices.subList(from, to);
            Map<String, List<Device>> existing = existing(sql, chunk, catalog);
            chunk.stream()
                    .collect(groupingBy(ImportedDevice::label, LinkedHashMap::new, Collectors.toList()))
                    .forEach((label, same) -> {
                        Merger merger = new Merger(catalog, options, existing.getOrDefault(label, List.of()));
                        same.forEach(
                                imported -> merge(merger, imported, owners, faults, hint(imported, catalog, options)));
                        if (options.transfer) {
                            merger.steps()
                                    .forEach(step -> refuseResaleByAnotherSpelling(sql, step, same.get(0), faults));
                        }
                        tally.add(same, merger);
                        merger.steps().forEach(writer);
                    });
        }
        faults.throwIfAny();
        return tally;
    }

    /** By label. */
    private static Map<String, List<Device>> existing(Sql sql, List<ImportedDevice> chunk, Catalog catalog) {
        Set<String> serials = new HashSet<>();
        chunk.forEach(
                imported -> serials.addAll(catalog.withLabels(imported.name().serial())));
        if (catalog.hasPatterns()) {
            serials.addAll(SerialIndex.labelled(sql, List.copyOf(serials)));
        }
        return Device.withSerials(sql, serials).stream()
                .collect(groupingBy(device -> catalog.shortestName(device.id().serial())));
    }

    /**
     * A resale with a differently spelled serial number would create a second device, and the seller would keep the
     * first.
     */
    private static void refuseResaleByAnotherSpelling(
            Sql sql, Merger.Step step, ImportedDevice imported, Faults faults) {
        Device sold = step.after();
        if (step.before().isPresent()
                || sold.owner().isEmpty()
                || !sold.idevid().isEmpty()) {
            return;
        }
        for (Device other : Device.withSerials(
                sql, SerialIndex.near(sql, sold.id().serial()).serials())) {
            if (other.owner().isPresent()
                    && !other.owner().equals(sold.owner())
                    && other.id().product().equals(sold.id().product())
                    && SerialNumbers.couldBeSame(other.id().serial(), sold.id().serial())) {
                faults.add(
                        imported.position(),
                        imported.place() + ": it is not in the inventory, but could refer to " + other.id()
                                + ", which belongs to "
                                + other.owner().get()
                                + ". Use that spelling or, if it is a different device, import it without --transfer");
                return;
            }
        }
    }

    private static void merge(Merger merger, ImportedDevice imported, OwnerNames owners, Faults faults, String hint) {
        Optional<String> owner = imported.owner().flatMap(owners::resolve);
        if (imported.owner().isPresent() && owner.isEmpty()) {
            faults.add(
                    imported.position(),
                    imported.place() + ": there is no owner "
                            + SafeText.quoted(imported.owner().get())
                            + ". Add it with `masa owner add`, or as an alias with `masa owner update --add-alias`; or choose another column with --column owner=HEADING");
            return;
        }
        try {
            merger.add(imported, owner);
        } catch (MalformedException e) {
            faults.add(imported.position(), imported.place() + ": " + e.getMessage() + hint);
        }
    }

    /** An ERP's "Product" is more often a model than a product of ours. */
    private static String hint(ImportedDevice imported, Catalog catalog, Options options) {
        Optional<String> product = imported.name().product();
        return options.product.isEmpty()
                        && product.isPresent()
                        && catalog.named(product.get()).isEmpty()
                ? ". If that column means something else, use --ignore-column"
                : "";
    }

    /** The devices with one serial number stay in one chunk. */
    private static int endOfChunk(List<ImportedDevice> devices, int from) {
        int to = Math.min(from + CHUNK, devices.size());
        while (to < devices.size()
                && devices.get(to).label().equals(devices.get(to - 1).label())) {
            to++;
        }
        return to;
    }
}
