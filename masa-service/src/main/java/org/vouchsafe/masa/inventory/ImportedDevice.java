package org.vouchsafe.masa.inventory;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.PathBuilder;
import org.vouchsafe.crypto.UnavailableException;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.VerifiedPath;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.sheets.Faults;
import org.vouchsafe.sheets.Sheet;

/**
 * One device of an import, as its file describes it.
 *
 * @param position the line of a sheet, or the place in a bundle of certificates
 * @param label what it shares with any other spelling of its serial number that is exactly the same device
 * @param proof the verified path of its IDevID, if the file is of certificates
 */
record ImportedDevice(
        int position, DeviceName name, String label, Optional<String> owner, Optional<VerifiedPath> proof) {
    private static final int MAX_BUNDLE_BYTES = 64 << 20;
    /** What one takes in memory while it is sorted and written, with room to spare. */
    private static final int HEAP_BYTES_EACH = 480;

    /** Reads a sheet or a bundle of IDevIDs, and sorts it by serial number, the order in which the store writes fastest. */
    static List<ImportedDevice> readAll(Path file, Importer.Options options, Catalog catalog, Faults faults) {
        List<ImportedDevice> devices = new ArrayList<>();
        if (holdsCertificates(file)) {
            readCertificates(file, options, catalog, devices, faults);
        } else {
            readSheet(file, options, catalog, devices, faults);
        }
        devices.sort(Comparator.comparing(ImportedDevice::label));
        return devices;
    }

    String place() {
        return proof.map(path -> "the certificate " + path.leaf())
                .orElse("line " + position + ", " + SafeText.quoted(name.serial()));
    }

    private static void readSheet(
            Path file, Importer.Options options, Catalog catalog, List<ImportedDevice> devices, Faults faults) {
        long most = Runtime.getRuntime().maxMemory() / HEAP_BYTES_EACH;
        Map<Optional<String>, Optional<String>> shared = new HashMap<>();
        UnaryOperator<Optional<String>> once =
                value -> shared.size() < 100_000 ? shared.computeIfAbsent(value, same -> same) : value;
        Sheet.read(
                file,
                options.encoding(),
                entry -> {
                    if (devices.size() >= most) {
                        throw new MalformedException("it has more than the " + most
                                + " rows that fit in this heap. Split it, or raise -Xmx in MASA_JAVA_OPTS");
                    }
                    try {
                        DeviceName name = new DeviceName(
                                Values.serialNumber(entry.serial()),
                                once.apply(agreed("product", entry.product(), options.product())),
                                entry.idevidIssuer().map(DeviceName::issuer));
                        devices.add(new ImportedDevice(
                                entry.line(),
                                name,
                                catalog.shortestName(name.serial()),
                                once.apply(agreed("owner", entry.owner(), options.owner())),
                                Optional.empty()));
                    } catch (MalformedException e) {
                        faults.add(entry.line(), "line " + entry.line() + ": " + e.getMessage());
                    }
                },
                fault -> faults.add(fault.line(), fault.toString()));
    }

    private static Optional<String> agreed(String what, Optional<String> inRow, Optional<String> forAll) {
        if (inRow.isPresent() && forAll.isPresent() && !inRow.get().equalsIgnoreCase(forAll.get())) {
            throw new MalformedException(
                    "its " + what + " is " + SafeText.quoted(inRow.get()) + ", but the import is for " + forAll.get());
        }
        return forAll.or(() -> inRow);
    }

    private static void readCertificates(
            Path file, Importer.Options options, Catalog catalog, List<ImportedDevice> devices, Faults faults) {
        int limit = (int) Math.min(MAX_BUNDLE_BYTES, Runtime.getRuntime().maxMemory() / 32);
        if (file.toFile().length() > limit) {
            throw new MalformedException(
                    "the certificates take more than " + (limit >> 20) + " MiB. Import them in parts");
        }
        List<Cert> all = KeyFiles.certificates(contentOf(file));
        List<Cert> cas = all.stream().filter(Cert::isCa).toList();
        if (cas.size() == all.size()) {
            throw new MalformedException(
                    "it holds only CA certificates. To trust a CA, use --idevid-ca or `masa product trust`");
        }
        PathBuilder paths = PathBuilder.ignoringTime(catalog.idevidCas());
        int position = 0;
        for (Cert idevid : all.stream().filter(each -> !each.isCa()).toList()) {
            position++;
            try {
                VerifiedPath path = paths.toAnchor(idevid, cas);
                StoredSizes.requireCertificates(
                        path.certificates().subList(0, path.certificates().size() - 1));
                DeviceName name = new DeviceName(
                        DeviceIdentity.certified(path, catalog).id().serial(), options.product(), Optional.empty());
                devices.add(new ImportedDevice(
                        position, name, catalog.shortestName(name.serial()), options.owner(), Optional.of(path)));
            } catch (MalformedException | VerificationException e) {
                faults.add(position, "the certificate " + idevid + ": " + e.getMessage());
            }
        }
    }

    private static Bytes contentOf(Path upload) {
        try {
            return Bytes.of(Files.readAllBytes(upload));
        } catch (IOException e) {
            throw unreadable(e);
        }
    }

    private static UnavailableException unreadable(IOException cause) {
        return new UnavailableException("the server cannot read the upload back: " + LocalFiles.reason(cause), cause);
    }

    private static boolean holdsCertificates(Path file) {
        try {
            Bytes start = Sheet.start(file);
            return Sheet.isDer(start) || Sheet.isPem(start);
        } catch (IOException e) {
            throw unreadable(e);
        }
    }
}
