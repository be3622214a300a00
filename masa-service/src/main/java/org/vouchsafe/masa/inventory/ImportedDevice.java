package org.vouchsafe.masa.inventory;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.UnaryOperator;
import org.vouchsafe.crypto.VerifiedPath;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.sheets.Faults;
import org.vouchsafe.sheets.Purpose;
import org.vouchsafe.sheets.Report;
import org.vouchsafe.sheets.Sheet;

/**
 * One device of an import, as its file describes it.
 *
 * @param position the line in a CSV or Excel file, or the position in a bundle of certificates
 * @param label the shortest form of its serial number, which all exact matches share
 * @param proof the verified path of its IDevID, if the file contains certificates
 * @param blocked the value of the file's blocked column, if any
 */
record ImportedDevice(
        int position,
        DeviceName name,
        String label,
        Optional<String> owner,
        Optional<VerifiedPath> proof,
        Optional<Boolean> blocked,
        Hardware hardware) {
    /** The memory that one device takes while it is sorted and written, with room to spare. */
    private static final int HEAP_BYTES_EACH = 480;

    private static final Optional<Boolean> BLOCKED = Optional.of(true);
    private static final Optional<Boolean> NOT_BLOCKED = Optional.of(false);

    /** For one of which the file says nothing about a block. */
    ImportedDevice(int position, DeviceName name, String label, Optional<String> owner, Optional<VerifiedPath> proof) {
        this(position, name, label, owner, proof, Optional.empty(), Hardware.UNKNOWN);
    }

    /** The devices of a file, and how it was understood. */
    record All(List<ImportedDevice> devices, Report report) {}

    /**
     * Reads a CSV or Excel file or a bundle of IDevIDs, and sorts it by serial number, the order in which the database
     * writes fastest.
     */
    static All readAll(Path file, Importer.Options options, Catalog catalog, Purpose purpose, Faults faults) {
        List<ImportedDevice> devices = new ArrayList<>();
        Report report;
        if (ImportedCertificates.areIn(file)) {
            report = Report.NONE.withWarnings(ImportedCertificates.read(file, options, catalog, devices, faults));
        } else {
            report = readSheet(file, options, catalog, purpose, devices, faults);
        }
        devices.sort(Comparator.comparing(ImportedDevice::label));
        return new All(devices, report);
    }

    String place() {
        return proof.map(path -> "the certificate " + path.leaf())
                .orElse("line " + position + ", " + SafeText.quoted(name.serial()));
    }

    private static Report readSheet(
            Path file,
            Importer.Options options,
            Catalog catalog,
            Purpose purpose,
            List<ImportedDevice> devices,
            Faults faults) {
        AtomicLong room = new AtomicLong(Runtime.getRuntime().maxMemory());
        Map<Optional<String>, Optional<String>> shared = new HashMap<>();
        UnaryOperator<Optional<String>> once =
                value -> shared.size() < 100_000 ? shared.computeIfAbsent(value, same -> same) : value;
        return Sheet.read(
                file,
                options.choices(),
                purpose,
                entry -> {
                    if (room.addAndGet(-HEAP_BYTES_EACH) < 0) {
                        throw new MalformedException("the file has more than the " + devices.size()
                                + " rows that fit in the Java heap. Split it, or raise -Xmx in MASA_JAVA_OPTS");
                    }
                    try {
                        Hardware hardware = Hardware.of(entry.hardware());
                        room.addAndGet(-hardware.stored()
                                .map(packed -> HEAP_BYTES_EACH / 2 + 4L * packed.length())
                                .orElse(0L));
                        DeviceName name = new DeviceName(
                                Values.serialNumber(entry.serial()),
                                once.apply(agreed("product", entry.product(), options.product())),
                                entry.idevidIssuer().map(DeviceName::issuer));
                        devices.add(new ImportedDevice(
                                entry.line(),
                                name,
                                catalog.shortestName(name.serial()),
                                once.apply(agreed(
                                        "owner",
                                        entry.owner()
                                                .map(text -> purpose.owners()
                                                        .apply(text)
                                                        .orElse(text)),
                                        purpose.owner())),
                                Optional.empty(),
                                entry.blocked().flatMap(yes -> yes ? BLOCKED : NOT_BLOCKED),
                                hardware));
                    } catch (MalformedException e) {
                        faults.add(entry.line(), "line " + entry.line() + ": " + e.getMessage());
                    }
                },
                fault -> faults.add(fault.line(), fault.toString()));
    }

    private static Optional<String> agreed(String what, Optional<String> inRow, Optional<String> forAll) {
        if (inRow.isPresent() && forAll.isPresent() && !inRow.get().equalsIgnoreCase(forAll.get())) {
            throw new MalformedException(
                    "its " + what + " is " + SafeText.quoted(inRow.get()) + ", but the import is for " + forAll.get()
                            + ". If that column means something else, use --ignore-column");
        }
        return forAll.or(() -> inRow);
    }
}
