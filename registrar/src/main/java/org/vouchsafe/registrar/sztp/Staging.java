package org.vouchsafe.registrar.sztp;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.time.InstantSource;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.crypto.internal.Folders;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.registrar.manufacturer.Manufacturers;
import org.vouchsafe.registrar.pledges.LoadedVouchers;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.sheets.Choices;
import org.vouchsafe.sheets.Column;
import org.vouchsafe.sheets.Faults;
import org.vouchsafe.sheets.Purpose;
import org.vouchsafe.sheets.Report;
import org.vouchsafe.sheets.Sheet;
import org.vouchsafe.sztp.ConveyedInformation;

/** Stages all devices of a request, or none. Staging does not admit a device. */
public final class Staging {
    private static final Logger LOG = LoggerFactory.getLogger(Staging.class);
    private static final int MAX_DEVICES = 10_000;
    private static final int MAX_TOTAL_BYTES = 32 << 20;

    private final StagedDevices store;
    private final LoadedVouchers loaded;
    private final Manufacturers manufacturers;
    private final InstantSource clock;

    public Staging(StagedDevices store, LoadedVouchers loaded, Manufacturers manufacturers, InstantSource clock) {
        this.store = store;
        this.loaded = loaded;
        this.manufacturers = manufacturers;
        this.clock = clock;
    }

    /**
     * What the operator asks for.
     *
     * @param serials the devices to stage; with {@code values}, the rows to use, or empty for all rows
     * @param information the conveyed information, whose files are templates
     * @param values a CSV or Excel file with a row for each device and a column for each placeholder
     */
    public record Request(
            List<String> serials,
            String manufacturer,
            ConveyedInformation information,
            boolean verbose,
            Optional<Bytes> values,
            Choices choices,
            boolean dryRun) {}

    /**
     * What was staged, or would be.
     *
     * @param checked whether the configuration is YANG data, and was checked as such
     */
    public record Result(int count, boolean checked, Report report) {}

    /** Synchronized because a whole request is held in memory. */
    public synchronized Result stage(Caller caller, Request request) {
        Batch batch = new Batch(new Draft(request.information, request.values.isPresent()));
        Report report = Report.NONE;
        if (request.values.isPresent()) {
            report = addRows(batch, request);
        } else if (request.serials.isEmpty()) {
            throw new MalformedException("specify the devices by serial number, or give a CSV or Excel file of values");
        } else {
            request.serials.stream()
                    .distinct()
                    .forEach(serial -> batch.add(0, SafeText.quoted(serial), serial, Map.of()));
        }
        batch.throwIfAnyFault();
        if (!request.dryRun) {
            store.put(
                    batch.bySerial,
                    request.manufacturer,
                    Staged.Summary.of(request.information),
                    request.verbose,
                    caller.name(),
                    clock.instant());
            LOG.info(
                    "{} staged {} devices of {}, from {}",
                    caller.name(),
                    batch.bySerial.size(),
                    request.manufacturer,
                    SafeText.quoted(batch.bySerial.firstKey()));
        }
        return new Result(
                batch.bySerial.size(),
                batch.draft.isChecked(),
                report.withWarnings(batch.draft.warnings())
                        .withWarnings(withoutVoucher(batch.bySerial.keySet(), request.manufacturer)));
    }

    private static Report addRows(Batch batch, Request request) {
        Set<String> picked = Set.copyOf(request.serials);
        Path folder = Folders.scratch();
        Report report;
        try {
            Path file = folder.resolve("values");
            LocalFiles.writeUnsynced(file, request.values.orElseThrow());
            report = Sheet.read(
                    file,
                    request.choices,
                    Purpose.of(picked::contains, Column.SERIAL).withValues(batch.draft.names()),
                    row -> {
                        if (picked.isEmpty() || picked.contains(row.serial())) {
                            batch.add(row.line(), "line " + row.line(), row.serial(), row.values());
                        }
                    },
                    fault -> batch.faults.add(fault.line(), fault.toString()));
        } catch (MalformedException e) {
            throw e.within("the values file");
        } finally {
            Folders.delete(folder);
        }
        picked.stream()
                .filter(serial -> !batch.seen.contains(serial))
                .sorted()
                .forEach(serial -> batch.faults.add(0, SafeText.quoted(serial) + " has no row in the values file"));
        return report;
    }

    private List<String> withoutVoucher(Set<String> serials, String manufacturer) {
        List<String> without = serials.stream()
                .filter(serial -> loaded.all(manufacturers.namesOf(manufacturer, serial), manufacturer)
                        .isEmpty())
                .toList();
        if (without.isEmpty()) {
            return List.of();
        }
        return List.of(
                "No voucher is loaded for " + SafeText.quoted(without.get(0))
                        + (without.size() > 1 ? " and " + (without.size() - 1) + " more" : "")
                        + ". Staging does not admit a device, and most devices accept only data that comes with a voucher. See `masa registrar load`.");
    }

    /** The devices of one request, as they would be stored. */
    private static final class Batch {
        final Draft draft;
        final SortedMap<String, List<Bytes>> bySerial = new TreeMap<>();
        final Set<String> seen = new HashSet<>();
        final Faults faults = new Faults();
        private final Set<String> reasons = new HashSet<>();
        private int failed;
        private long bytes;

        Batch(Draft draft) {
            this.draft = draft;
        }

        void add(int line, String place, String serial, Map<String, String> values) {
            if (seen.size() == MAX_DEVICES || bytes > MAX_TOTAL_BYTES) {
                throw tooLarge();
            }
            try {
                if (!seen.add(Values.serialNumber(serial))) {
                    throw new MalformedException(SafeText.quoted(serial) + " appears in more than one row");
                }
                ConveyedInformation filled = draft.fill(serial, values);
                Bytes encoded = StagedDevices.encode(filled);
                bytes += encoded.length();
                draft.check(filled);
                bySerial.put(serial, StagedDevices.inParts(encoded));
            } catch (MalformedException e) {
                failed++;
                reasons.add(requireNonNull(e.getMessage()));
                faults.add(line, place + ": " + e.getMessage());
            }
        }

        /** An error that every device has comes from the template, and is reported once. */
        void throwIfAnyFault() {
            if (failed > 1 && bySerial.isEmpty() && reasons.size() == 1) {
                throw new MalformedException(
                        "for every device: " + reasons.iterator().next());
            }
            faults.throwIfAny();
            if (bytes > MAX_TOTAL_BYTES) {
                throw tooLarge();
            }
        }

        private static MalformedException tooLarge() {
            return new MalformedException(
                    "one request can stage at most " + MAX_DEVICES + " devices, and " + (MAX_TOTAL_BYTES >> 20)
                            + " MiB in total after base64 encoding. Stage the devices in smaller batches");
        }
    }
}
