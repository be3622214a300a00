package org.vouchsafe.registrar.sztp;

import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.registrar.ca.Trust;
import org.vouchsafe.registrar.manufacturer.Identity;
import org.vouchsafe.registrar.manufacturer.Manufacturers;
import org.vouchsafe.registrar.manufacturer.PledgeRejectedException;
import org.vouchsafe.registrar.pledges.Rulings;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.sztp.BootstrappingData;
import org.vouchsafe.sztp.ConveyedInformation;
import org.vouchsafe.sztp.Encryption;
import org.vouchsafe.sztp.Media;

/** A staged device's data as files for a USB stick (RFC 8572 section 4.1). The registrar never sees that device. */
public record MediaFiles(
        SztpSettings settings, OwnershipVouchers vouchers, Manufacturers manufacturers, Rulings rulings, Trust trust) {
    /**
     * The files, by their paths on the stick.
     *
     * @param end when a device with a clock stops accepting the files
     */
    public record Made(Map<String, Bytes> files, Instant end, List<String> warnings) {}

    /** Creates the files. If the device's IDevID chain is given, each file is encrypted for that device. */
    public Made make(Staged.Key key, Staged.Content staged, List<Cert> idevid, Optional<Integer> enterpriseNumber) {

        SztpSettings.Dialect dialect = settings.of(manufacturers.requireName(key.manufacturer()));
        int number = enterpriseNumber
                .or(dialect::enterpriseNumber)
                .orElseThrow(
                        () -> new MalformedException(
                                "give the manufacturer's IANA enterprise number (Cisco's is 9), or set sztp.enterprise-number"));
        OwnershipVouchers.Device device = idevid.isEmpty()
                ? new OwnershipVouchers.Device(
                        key.manufacturer(), manufacturers.namesOf(key.manufacturer(), key.serial()), Optional.empty())
                : identify(idevid, key);
        device.names().forEach(name -> rulings.requireNotBarred(name, key.manufacturer()));
        Ownership ownership = ownershipOf(device);
        BootstrappingData signed = ownership.sign(informationOf(staged), dialect.contentType(), false);
        Map<String, Bytes> files = new LinkedHashMap<>(
                Media.files(number, device.names().get(device.names().size() - 1), signed));
        device.idevid()
                .ifPresent(
                        certificate -> files.replaceAll((path, artifact) -> Encryption.encrypt(artifact, certificate)));
        boolean readable = idevid.isEmpty() && staged.onboarding().isPresent();
        return new Made(
                files,
                ownership.end(),
                readable
                        ? List.of(
                                "The files are not encrypted. Whoever has them can read the configuration, and apply it to any device with a voucher for this domain. Give the IDevID to encrypt them.")
                        : List.of());
    }

    private OwnershipVouchers.Device identify(List<Cert> idevid, Staged.Key key) {
        try {
            Identity identity =
                    manufacturers.identify(Stream.concat(Stream.of(KeyFiles.lowest(idevid)), idevid.stream())
                            .distinct()
                            .toList());
            manufacturers.requireNotRevoked(identity);
            if (!identity.names().contains(key.serial())
                    || !identity.manufacturer().name().equals(key.manufacturer())) {
                throw new MalformedException("the IDevID belongs to a different device, " + identity + " from "
                        + identity.manufacturer().name());
            }
            return OwnershipVouchers.Device.of(identity);
        } catch (PledgeRejectedException e) {
            throw new MalformedException(e.reason(), e);
        }
    }

    private Ownership ownershipOf(OwnershipVouchers.Device device) {
        try {
            return vouchers.loadedFor(device);
        } catch (VerificationException e) {
            throw OperationDeclinedException.conflict(
                    "a device accepts only signed data from a USB stick, but " + e.getMessage());
        }
    }

    private ConveyedInformation informationOf(Staged.Content staged) {
        Optional<CertificatePlaces> places = staged.onboarding().map(CertificatePlaces::new);
        if (places.filter(CertificatePlaces::needLdevid).isPresent()) {
            throw OperationDeclinedException.conflict(
                    "the staged data contains {{ldevid}}, which needs a CSR from the device and so cannot be used on a USB stick");
        }
        return places.<ConveyedInformation>map(found -> found.fill(List.of(), trust.anchors()))
                .orElse(staged.information());
    }
}
