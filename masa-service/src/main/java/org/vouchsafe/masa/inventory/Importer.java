package org.vouchsafe.masa.inventory;

import static java.util.stream.Collectors.groupingBy;

import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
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
    public record Result(Map<Effect, Integer> counts, List<Device> preview) {}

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
        Result result = new Result(new EnumMap<>(Effect.class), new ArrayList<>());
        for (int from = 0, to; from < devices.size(); from = to) {
            to = endOfChunk(devices, from);
            Map<String, List<ImportedDevice>> bySerial = devices.subList(from, to).stream()
                    .collect(groupingBy(imported -> imported.name().serial(), LinkedHashMap::new, Collectors.toList()));
            Object serials = bySerial.keySet().toArray(String[]::new);
            Map<String, List<Device>> existing =
                    sql.list("SELECT * FROM device WHERE serial = ANY(?)", Device::read, serials).stream()
                            .collect(groupingBy(device -> device.id().serial()));
            bySerial.forEach((serial, same) -> {
                Merger merger = new Merger(catalog, options, existing.getOrDefault(serial, List.of()));
                same.forEach(imported -> merge(merger, imported, owners, faults));
                merger.steps().forEach(step -> tally(step, result, writer));
            });
        }
        faults.throwIfAny();
        return result;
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
                && devices.get(to)
                        .name()
                        .serial()
                        .equals(devices.get(to - 1).name().serial())) {
            to++;
        }
        return to;
    }
}
