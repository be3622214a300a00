package org.vouchsafe.cli.pledge;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Crl;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.pledge.Factory;
import org.vouchsafe.pledge.Pledge;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.MasaUri;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** What kind of device to simulate, and where its identity comes from. */
final class DeviceOptions {
    @Spec(Spec.Target.MIXEE)
    CommandSpec spec;

    @Option(
            names = "--masa-ca",
            required = true,
            paramLabel = "FILE",
            description = "The trust anchor with which the device verifies vouchers, such as a MASA's"
                    + " voucher-ca.pem. Repeatable.")
    List<Path> masaCas = new ArrayList<>();

    @Option(
            names = "--idevid",
            paramLabel = "FILE",
            description = "The device's factory certificate (IDevID), with any intermediate CAs, such as"
                    + " SN-001.pem. Give either --idevid or --ca-cert.")
    Optional<Path> idevid = Optional.empty();

    @Option(
            names = "--key",
            paramLabel = "FILE",
            description = "The private key for --idevid. Default: NAME.key next to NAME.pem, or else the"
                    + " certificate file itself.")
    Optional<Path> key = Optional.empty();

    @Option(
            names = "--ca-cert",
            paramLabel = "FILE",
            description = "Instead of --idevid: mint a new IDevID under the CA in this file, such as maker-ca.pem.")
    Optional<Path> caCertificate = Optional.empty();

    @Option(
            names = "--ca-key",
            paramLabel = "FILE",
            description = "The private key for --ca-cert. Default: NAME.key next to NAME.pem, or else the"
                    + " certificate file itself.")
    Optional<Path> caKey = Optional.empty();

    @Option(
            names = "--serial",
            paramLabel = "TEXT",
            description = "With --ca-cert: the device's serial number, such as SN-001, or the prefix if several"
                    + " devices are minted. Default: random.")
    Optional<String> serial = Optional.empty();

    @Option(
            names = {"--masa-uri", "--masa-url"},
            paramLabel = "HOST:PORT",
            description = "With --ca-cert: the MASA's address to put in the IDevID, such as masa.example.com:9443."
                    + " Default: the IDevID has no MASA address.")
    Optional<String> masaUri = Optional.empty();

    @Option(
            names = "--key-type",
            paramLabel = "TYPE",
            description = "With --ca-cert: the type of the device's key: p256 (default), p384, rsa or ed25519.")
    KeyType keyType = KeyType.P256;

    @Option(
            names = "--format",
            paramLabel = "FORMAT",
            description = "The signature format of the voucher request: cms, jws or cose. Default: cms, or cose"
                    + " over CoAP.")
    Optional<Format> format = Optional.empty();

    @Option(
            names = "--naming",
            paramLabel = "HOW",
            description = "How the voucher request identifies the registrar: certificate (default), public-key or"
                    + " public-key-sha256.")
    String naming = "certificate";

    @Option(
            names = "--enroll",
            paramLabel = "PROTOCOL",
            description = "The enrollment protocol: est (default), or cmp for BRSKI-AE.")
    Pledge.EnrollmentProtocol enrollment = Pledge.EnrollmentProtocol.EST;

    @Option(
            names = "--no-clock",
            description = "Simulate a device without a clock, which cannot check validity periods.")
    boolean noClock;

    @Option(
            names = "--accept-nonceless",
            description = "Accept a voucher without a nonce, such as one that was issued in advance.")
    boolean acceptNonceless;

    @Option(
            names = "--ignore-expiry",
            description = "With --no-clock: accept a voucher without a nonce even though its expiry cannot be checked.")
    boolean ignoreExpiry;

    @Option(
            names = "--crl",
            paramLabel = "FILE",
            description = "A certificate revocation list (CRL) that is installed on the device. Repeatable.")
    List<Path> crls = new ArrayList<>();

    @Option(
            names = "--patience",
            paramLabel = "DURATION",
            description = "How long to keep retrying while the registrar defers the request, for example until an"
                    + " operator approves it. Default: 5m.")
    Duration patience = Duration.ofMinutes(5);

    Optional<Factory> factory() {
        return caCertificate.map(file -> new Factory(credential(file, caKey), InstantSource.system()));
    }

    /** Supplies the same device on every call with --idevid, and a newly minted device with --ca-cert. */
    Supplier<Pledge.Builder> devices(boolean several) {
        if (idevid.isPresent() == caCertificate.isPresent()) {
            throw new ParameterException(
                    spec.commandLine(),
                    "give either --idevid for an existing IDevID, or --ca-cert to mint a new IDevID");
        }
        Optional<Credential> own = idevid.map(file -> credential(file, key));
        Optional<Factory> factory = factory();
        Optional<MasaUri> masa = masaUri.map(MasaUri::parse);
        String name =
                serial.orElseGet(() -> "SIM-" + Bytes.random(3).hex().toUpperCase(Locale.ROOT) + (several ? "-" : ""));
        AtomicInteger count = new AtomicInteger();
        List<Cert> anchors = KeyFiles.certificates(masaCas);
        List<Crl> lists = crls.stream()
                .flatMap(file -> Crl.readAll(LocalFiles.read(file, 16 << 20)).stream())
                .toList();
        return () -> configure(Pledge.builder(
                        own.orElseGet(() -> factory.orElseThrow()
                                .mint(
                                        several ? name + "%05d".formatted(count.incrementAndGet()) : name,
                                        keyType,
                                        masa)),
                        anchors)
                .crls(lists));
    }

    private Pledge.Builder configure(Pledge.Builder device) {
        format.ifPresent(device::format);
        if (noClock) {
            device.withoutClock();
        }
        if (acceptNonceless) {
            device.acceptNonceless();
        }
        if (ignoreExpiry) {
            device.ignoreExpiryWithoutClock();
        }
        return device.naming(Values.choice(naming, Pledge.Naming.class))
                .enrollment(enrollment)
                .patience(patience);
    }

    static Credential credential(Path certificate, Optional<Path> key) {
        Path beside = certificate.resolveSibling(
                String.valueOf(certificate.getFileName()).replaceFirst("\\.[^.]*$", "") + ".key");
        return KeyFiles.credential(certificate, key.orElse(Files.exists(beside) ? beside : certificate));
    }
}
