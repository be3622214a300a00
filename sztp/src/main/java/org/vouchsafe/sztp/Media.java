package org.vouchsafe.sztp;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;

/** Bootstrapping data on removable media. RFC 8572 section 4.1 leaves the names to the vendor; these are the ones of Cisco's IOS XR. */
public final class Media {
    private static final String FOLDER = "bootstrapping-data";
    private static final String CONVEYED_INFORMATION = "conveyed-information.cms";
    private static final String OWNER_CERTIFICATE = "owner-certificate.cms";
    private static final String OWNERSHIP_VOUCHER = "ownership-voucher.vcj";

    private Media() {}

    /**
     * A device's files, by their paths from the root of the media. {@code enterpriseNumber} is the manufacturer's IANA
     * enterprise number.
     */
    public static Map<String, Bytes> files(int enterpriseNumber, String serial, BootstrappingData data) {
        String folder = "EN" + enterpriseNumber + "/" + SafeText.fileName(serial) + "/" + FOLDER + "/";
        Map<String, Bytes> files = new LinkedHashMap<>();
        data.ownershipVoucher().ifPresent(voucher -> files.put(folder + OWNERSHIP_VOUCHER, voucher));
        data.ownerCertificate().ifPresent(owner -> files.put(folder + OWNER_CERTIFICATE, owner));
        files.put(folder + CONVEYED_INFORMATION, data.conveyedInformation());
        return files;
    }

    /** What the media has for a serial number, under any enterprise number. */
    public static List<BootstrappingData> read(Path top, String serial) {
        try (Stream<Path> makers = Files.list(top)) {
            return makers.filter(maker -> String.valueOf(maker.getFileName()).matches("EN\\d+"))
                    .sorted()
                    .map(maker -> maker.resolve(SafeText.fileName(serial)).resolve(FOLDER))
                    .flatMap(folder -> file(folder, CONVEYED_INFORMATION).stream()
                            .map(conveyed -> new BootstrappingData(
                                    conveyed, file(folder, OWNER_CERTIFICATE), file(folder, OWNERSHIP_VOUCHER), false)))
                    .toList();
        } catch (IOException e) {
            throw new MalformedException("cannot read " + top + ": " + LocalFiles.reason(e), e);
        }
    }

    private static Optional<Bytes> file(Path folder, String name) {
        return Optional.of(folder.resolve(name))
                .filter(Files::exists)
                .map(file -> LocalFiles.read(file, BootstrappingData.MAX_BYTES));
    }
}
