package org.vouchsafe.masa.inventory;

import static java.util.stream.Collectors.groupingBy;

import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.masa.audit.DeviceEvent;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.store.Sql;
import org.vouchsafe.sheets.Faults;

/** Brings a file of devices into the inventory: all of it, or nothing. Importing it again changes nothing. */
public final class Importer {
    private static final int CHUNK = 1000;
    private static final int PREVIEWED = 20;
    private static final int WARNED = 100;

    private final Inventory inventory;
    /** An import is held in memory, so they take turns. */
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
            Optional<Charset> encoding,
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

    /** What an import did, or would do; with the first few devices as a preview. */
    public record Result(Map<Effect, Integer> counts, List<Device> preview, List<String> warnings) {}

    /** Throws a {@link MalformedException} with a line for each bad row. */
    public Result run(Caller caller, Path file, Options options) {
        turn.acquireUninterruptibly();
        try {
            Faults faults = new Faults();
            List<ImportedDevice> devices = ImportedDevice.readAll(file, options, inventory.catalog(), faults);
            // Undoing a large transaction takes long, so nothing is written until a whole pass has found no fault.
            Result plan = inventory.read(sql -> pass(sql, devices, options, faults, step -> {}));
            if (options.dryRun || plan.counts.keySet().equals(Set.of(Effect.UNCHANGED))) {
                return plan;
            }
            return inventory.change(
                    caller,
                    change -> pass(
                            change.sql,
                            devices,
                            options,
                            faults,
                            step -> change.put(
                                    step.before(),
                                    step.after(),
                                    effect(step) == Effect.TRANSFERRED
                                            ? DeviceEvent.Action.TRANSFERRED
                                            : DeviceEvent.Action.IMPORTED,
                                    Optional.empty())));
        } finally {
            turn.release();
        }
    }

    private Result pass(
            Sql sql, List<ImportedDevice> devices, Options options, Faults faults, Consumer<Merger.Step> writer) {
        Catalog catalog = inventory.catalog(sql);
        Map<String, String> owners = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        sql.forEach("SELECT name FROM owner", row -> owners.put(row.text("name"), row.text("name")));
        options.owner.filter(name -> !owners.containsKey(name)).ifPresent(name -> {
            throw OperationDeclinedException.notFound("owner", name);
        });
        Result result = new Result(new EnumMap<>(Effect.class), new ArrayList<>(), new ArrayList<>());
        for (int from = 0, to; from < devices.size(); from = to) {
            to = endOfChunk(devices, from);
            List<ImportedDevice> chunk = devices.subList(from, to);
            Map<String, List<Device>> existing = existing(sql, chunk, catalog);
            chunk.stream()
                    .collect(groupingBy(ImportedDevice::label, LinkedHashMap::new, Collectors.toList()))
                    .forEach((label, same) -> {
                        Merger merger = new Merger(catalog, options, existing.getOrDefault(label, List.of()));
                        same.forEach(imported -> merge(merger, imported, owners, faults));
                        if (options.transfer) {
                            merger.steps()
                                    .forEach(step -> refuseResaleByAnotherSpelling(sql, step, same.get(0), faults));
                        }
                        merger.steps().forEach(step -> tally(step, result, writer));
                        merger.warnings().stream()
                                .limit(WARNED - result.warnings.size())
                                .forEach(result.warnings::add);
                    });
        }
        faults.throwIfAny();
        return result;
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

    /** It would become a second device, and the seller would keep the first. */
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
                        imported.place() + ": it is not listed, but could mean " + other.id() + ", which belongs to "
                                + other.owner().get()
                                + ". Spell it that way; or, if it is another device, import it without --transfer");
                return;
            }
        }
    }

    private static void merge(Merger merger, ImportedDevice imported, Map<String, String> owners, Faults faults) {
        try {
            merger.add(
                    imported,
                    imported.owner()
                            .map(name -> Optional.ofNullable(owners.get(name))
                                    .orElseThrow(() -> new MalformedException("there is no owner "
                                            + SafeText.quoted(name) + ". Add it with `masa owner add`"))));
        } catch (MalformedException e) {
            faults.add(imported.position(), imported.place() + ": " + e.getMessage());
        }
    }

    private static void tally(Merger.Step step, Result result, Consumer<Merger.Step> writer) {
        result.counts.merge(effect(step), 1, Integer::sum);
        if (result.preview.size() < PREVIEWED) {
            result.preview.add(step.after());
        }
        if (effect(step) != Effect.UNCHANGED) {
            writer.accept(step);
        }
    }

    private static Effect effect(Merger.Step step) {
        if (step.before().isEmpty()) {
            return Effect.ADDED;
        }
        Device before = step.before().get();
        if (!before.owner().equals(step.after().owner())) {
            return Effect.TRANSFERRED;
        }
        return before.equals(step.after()) ? Effect.UNCHANGED : Effect.UPDATED;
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
