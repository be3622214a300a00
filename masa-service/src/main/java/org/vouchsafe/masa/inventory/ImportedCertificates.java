package org.vouchsafe.masa.inventory;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.PathBuilder;
import org.vouchsafe.crypto.UnavailableException;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.VerifiedPath;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.sheets.Faults;
import org.vouchsafe.sheets.Sheet;

/** The devices of an import whose file is of IDevIDs. */
final class ImportedCertificates {
    private static final int MAX_BUNDLE_BYTES = 64 << 20;

    private ImportedCertificates() {}

    static void read(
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

    static boolean areIn(Path file) {
        try {
            return KeyFiles.recognizes(Sheet.start(file));
        } catch (IOException e) {
            throw unreadable(e);
        }
    }
}
