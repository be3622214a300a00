package org.vouchsafe.masa.inventory;

import static java.util.stream.Collectors.toSet;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.PathBuilder;
import org.vouchsafe.crypto.TextFiles;
import org.vouchsafe.crypto.UnavailableException;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.VerifiedPath;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.masa.audit.DeviceId;
import org.vouchsafe.sheets.Faults;
import org.vouchsafe.sheets.Sheet;

/** The devices of an import whose file contains IDevID certificates. */
final class ImportedCertificates {
    private static final int MAX_BUNDLE_BYTES = 64 << 20;

    /** PEM that starts after a separator and a quote, or ends before them. JSON has no line breaks inside its strings. */
    private static final Pattern IN_A_CELL =
            Pattern.compile("[,;\\t]\"-----BEGIN CERTIFICATE-----\\R|\\R-----END CERTIFICATE-----\\R?\"[,;\\t]");

    private final Importer.Options options;
    private final Catalog catalog;
    private final Faults faults;
    private final Map<DeviceId, Cert> idevids = new HashMap<>();

    private ImportedCertificates(Importer.Options options, Catalog catalog, Faults faults) {
        this.options = options;
        this.catalog = catalog;
        this.faults = faults;
    }

    /** Gives a warning if any certificate was skipped. */
    static List<String> read(
            Path file, Importer.Options options, Catalog catalog, List<ImportedDevice> devices, Faults faults) {
        int limit = (int) Math.min(MAX_BUNDLE_BYTES, Runtime.getRuntime().maxMemory() / 32);
        if (file.toFile().length() > limit) {
            throw new MalformedException(
                    "the certificates take more than " + (limit >> 20) + " MiB. Import them in parts");
        }
        Bytes content = contentOf(file);
        if (IN_A_CELL.matcher(TextFiles.decode(content)).find()) {
            throw new MalformedException(
                    "the file is a table with certificates in its cells, and its other columns would be lost. Import the certificates from a separate file, and then the table without them");
        }
        List<Cert> all = KeyFiles.certificates(content);
        List<Cert> cas = all.stream().filter(Cert::isCa).toList();
        if (cas.size() == all.size()) {
            throw new MalformedException(
                    "the file contains only CA certificates. To trust a CA, use --idevid-ca or `masa product trust`");
        }
        List<Cert> leaves = all.stream()
                .filter(each -> !each.isCa() && !TpmCertificate.isForEndorsement(each))
                .toList();
        if (leaves.isEmpty()) {
            throw new MalformedException("the file contains TPM endorsement key certificates, but no IDevID");
        }
        ImportedCertificates reader = new ImportedCertificates(options, catalog, faults);
        reader.addIdevids(leaves, cas, devices);
        reader.refuseLoneAttestation(leaves);
        long passedOver = all.stream()
                .filter(each -> !each.isCa()
                        && (TpmCertificate.isForEndorsement(each) || TpmCertificate.isForAttestation(each)))
                .count();
        return passedOver == 0
                ? List.of()
                : List.of("TPM attestation and endorsement key certificates are not IDevIDs, and were skipped: "
                        + passedOver + ".");
    }

    private void addIdevids(List<Cert> leaves, List<Cert> cas, List<ImportedDevice> devices) {
        PathBuilder paths = PathBuilder.ignoringTime(catalog.idevidCas());
        for (int position = 1; position <= leaves.size(); position++) {
            Cert leaf = leaves.get(position - 1);
            try {
                if (!TpmCertificate.isForAttestation(leaf)) {
                    devices.add(device(position, paths.toAnchor(leaf, cas)));
                }
            } catch (MalformedException | VerificationException e) {
                faults.add(position, "the certificate " + leaf + ": " + e.getMessage());
            }
        }
    }

    private ImportedDevice device(int position, VerifiedPath path) {
        StoredSizes.requireCertificates(
                path.certificates().subList(0, path.certificates().size() - 1));
        DeviceId id = DeviceIdentity.certified(path, catalog).id();
        Cert rival = idevids.putIfAbsent(id, path.leaf());
        if (rival != null) {
            throw new MalformedException("the import has two certificates for this device, and nothing in them says"
                    + " which is the IDevID and which is for attestation or is outdated: " + describe(rival) + ", and "
                    + describe(path.leaf()) + ". Import only the one that the device uses in BRSKI");
        }
        DeviceName name = new DeviceName(id.serial(), options.product(), Optional.empty());
        return new ImportedDevice(
                position, name, catalog.shortestName(name.serial()), options.owner(), Optional.of(path));
    }

    /** Skipping an attestation certificate whose device has no IDevID in this import would lose that device's sale. */
    private void refuseLoneAttestation(List<Cert> leaves) {
        Set<String> serials = idevids.keySet().stream().map(DeviceId::serial).collect(toSet());
        for (int position = 1; position <= leaves.size(); position++) {
            Cert leaf = leaves.get(position - 1);
            if (TpmCertificate.isForAttestation(leaf)
                    && catalog.products().stream()
                            .flatMap(product -> product.serialRule().certifiedIn(leaf).stream())
                            .noneMatch(serials::contains)) {
                faults.add(
                        position,
                        "the certificate " + leaf + ": it is for a TPM's attestation key, and its device has no usable"
                                + " IDevID in this import. Add the IDevID, or import the serial number from a CSV or Excel file");
            }
        }
    }

    /** In the words of {@code masa inspect}. */
    private static String describe(Cert certificate) {
        return "one with key-sha256 " + certificate.key().fingerprint().base64() + " and not-before "
                + certificate.notBefore();
    }

    private static Bytes contentOf(Path upload) {
        try {
            return Bytes.of(Files.readAllBytes(upload));
        } catch (IOException e) {
            throw unreadable(e);
        }
    }

    private static UnavailableException unreadable(IOException cause) {
        return new UnavailableException("the server cannot read the uploaded file: " + LocalFiles.reason(cause), cause);
    }

    static boolean areIn(Path file) {
        try {
            return KeyFiles.recognizes(Sheet.start(file));
        } catch (IOException e) {
            throw unreadable(e);
        }
    }
}
