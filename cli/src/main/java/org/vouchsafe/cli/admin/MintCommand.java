package org.vouchsafe.cli.admin;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.vouchsafe.cli.shell.Action;
import org.vouchsafe.cli.shell.CommandFailedException;
import org.vouchsafe.cli.shell.Outbox;
import org.vouchsafe.cli.shell.Printer;
import org.vouchsafe.cli.shell.Progress;
import org.vouchsafe.cli.shell.Target;
import org.vouchsafe.cli.shell.Uploads;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Csr;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.SigningKey;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.VerifyingKey;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.internal.Enrollment;
import org.vouchsafe.crypto.internal.Folders;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.pledge.Factory;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.http.HttpError;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.server.settings.SerialNumberRule;
import org.vouchsafe.voucher.MasaUri;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "mint",
        description = {
            "Issue device certificates (IEEE 802.1AR IDevIDs), and add the devices to the inventory.",
            "The CA's private key never leaves this machine."
        })
final class MintCommand extends Action {
    private static final int MAX_DEVICES = 10_000;
    private static final String TEST_CA = "keys/test-idevid-ca.pem";

    @Parameters(
            paramLabel = "SERIAL",
            description = "The serial numbers of the devices, such as SN-001. A key is generated for each. With a"
                    + " single --csr: the serial number for that request.")
    List<String> serials = new ArrayList<>();

    @Option(
            names = "--count",
            paramLabel = "N",
            description = "Mint this many devices, up to 10000. Each serial number is --prefix followed by a counter.")
    int count;

    @Option(
            names = "--prefix",
            paramLabel = "TEXT",
            description = "With --count: the start of each serial number, such as SN-. Default: TEST- and random"
                    + " hexadecimal digits.")
    Optional<String> prefix = Optional.empty();

    @Option(
            names = "--csr",
            paramLabel = "FILE",
            description = "Issue the IDevID for a device's own certificate signing request, keeping its subject and"
                    + " hardware names. Give a file or a directory of files. Repeatable.")
    List<Path> csrs = new ArrayList<>();

    @Option(
            names = "--ca-cert",
            paramLabel = "FILE",
            description = "The certificate of the issuing CA, such as maker-ca.pem. Default: a test CA, which is"
                    + " kept in --dir and which the default product then trusts.")
    Optional<Path> caCertificate = Optional.empty();

    @Option(
            names = "--ca-key",
            paramLabel = "FILE",
            description = "The private key of the issuing CA. Default: read from the --ca-cert file.")
    Optional<Path> caKey = Optional.empty();

    @Option(
            names = {"--masa-uri", "--masa-url"},
            paramLabel = "HOST:PORT",
            description = "The MASA's address to put in the certificates, such as masa.example.com:9443. Required"
                    + " with --ca-cert. Default with the test CA: this MASA's address.")
    Optional<String> masaUri = Optional.empty();

    @Option(
            names = "--key-type",
            paramLabel = "TYPE",
            description = "The type of the generated keys: p256 (default), p384, rsa or ed25519.")
    KeyType keyType = KeyType.P256;

    @Option(
            names = "--owner",
            paramLabel = "NAME",
            description = "Assign the devices to this owner, such as acme. Default: no owner.")
    Optional<String> owner = Optional.empty();

    @Option(
            names = "--out",
            required = true,
            paramLabel = "DIR",
            description = "The directory to write SERIAL.pem to, and SERIAL.key for each generated key.")
    Path folder;

    @Mixin
    Target target;

    /** A device to mint, specified by a serial number, a CSR, or both. */
    private record Wanted(Optional<String> serial, Optional<Request> request) {}

    private record Request(Path file, Bytes der, VerifyingKey key) {}

    private record Made(
            String serial, List<Cert> chain, Optional<SigningKey> key, Path file, Path keyFile, List<String> omitted) {}

    @Override
    public Integer call() {
        List<Wanted> wanted = wanted();
        if (caCertificate.isPresent() ? masaUri.isEmpty() : target.dir().isEmpty()) {
            throw badUsage(
                    caCertificate.isPresent()
                            ? "--ca-cert requires --masa-uri"
                            : "the test CA works only with --dir. Give --dir, or give --ca-cert and --masa-uri");
        }
        Outbox outbox = new Outbox(folder);
        return target.masaEvenIfNew((api, printer) -> {
            Factory factory = new Factory(
                    caCertificate
                            .map(file -> KeyFiles.credential(file, caKey.orElse(file)))
                            .orElseGet(() -> testCa(api, printer)),
                    InstantSource.system());
            Optional<MasaUri> masa = Optional.of(MasaUri.parse(
                    masaUri.orElseGet(() -> JsonMembers.text(api.at("whoami").get(), "server"))));
            SerialNumberRule rule = ProductRule.of(factory.ca(), api);
            List<Made> made = wanted.stream()
                    .map(each -> make(each, rule, factory, masa, outbox))
                    .toList();
            enter(made, api, true);
            // The files are saved before the devices enter the inventory, and deleted if the import fails.
            try (Progress progress = new Progress(err(), "devices", made.size())) {
                made.forEach(each -> save(each, progress));
                enter(made, api, false);
            } catch (HttpError | UncheckedIOException refused) {
                made.forEach(each -> Stream.of(each.file, each.keyFile)
                        .forEach(file -> file.toFile().delete()));
                throw refused;
            }
            noteOmitted(made, printer);
            printer.list(
                    made.stream()
                            .map(each -> new JsonBuilder()
                                    .put("serial-number", each.serial)
                                    .put("certificate", each.file.toString())
                                    .put("key", each.key.map(fresh -> each.keyFile.toString()))
                                    .item()),
                    "",
                    "serial-number",
                    "certificate",
                    "key");
        });
    }

    private List<Wanted> wanted() {
        if (count < 0 || count > MAX_DEVICES) {
            throw badUsage("--count must be from 0 to " + MAX_DEVICES);
        }
        List<Path> requests = csrs.stream()
                .flatMap(each -> Files.isDirectory(each) ? Folders.filesIn(each).stream() : Stream.of(each))
                .toList();
        if (!requests.isEmpty() && (count > 0 || serials.size() > (requests.size() == 1 ? 1 : 0))) {
            throw badUsage(
                    "--csr cannot be combined with --count, and a serial number can be given only for a single CSR");
        }
        String start = prefix.orElseGet(() -> "TEST-" + Bytes.random(3).hex().toUpperCase(Locale.ROOT) + "-");
        List<Wanted> wanted = requests.isEmpty()
                ? Stream.concat(
                                serials.stream(),
                                IntStream.rangeClosed(1, count).mapToObj(n -> start + "%05d".formatted(n)))
                        .distinct()
                        .map(serial -> new Wanted(Optional.of(Values.serialNumber(serial)), Optional.empty()))
                        .toList()
                : requests.stream().map(this::requested).toList();
        if (wanted.isEmpty() || wanted.size() > MAX_DEVICES) {
            throw badUsage("specify 1 to " + MAX_DEVICES + " devices: by serial number, --count or --csr");
        }
        return wanted;
    }

    private Wanted requested(Path file) {
        Bytes content = LocalFiles.read(file, 64 * 1024);
        try {
            Bytes der = Enrollment.savedRequest(content);
            return new Wanted(
                    serials.stream().findFirst(),
                    Optional.of(new Request(file, der, Csr.read(der).key())));
        } catch (MalformedException | VerificationException e) {
            throw new MalformedException(file + ": " + e.getMessage(), e);
        }
    }

    private Made make(Wanted wanted, SerialNumberRule rule, Factory factory, Optional<MasaUri> masa, Outbox outbox) {
        Optional<SigningKey> fresh =
                wanted.request.isPresent() ? Optional.empty() : Optional.of(SigningKey.generate(keyType));
        VerifyingKey key = wanted.request
                .map(Request::key)
                .orElseGet(() -> fresh.orElseThrow().publicKey());
        Made made;
        try {
            RequestedName name = wanted.request.isPresent()
                    ? RequestedName.in(wanted.request.get().der, wanted.serial, rule)
                    : RequestedName.of(wanted.serial.orElseThrow(), rule);
            String serial = name.serial(rule);
            Cert idevid = factory.certify(name.subject(), name.encodedAlternatives(), key, masa);
            made = new Made(
                    serial,
                    Stream.concat(
                                    Stream.of(idevid),
                                    factory.ca().chain().stream().filter(ca -> !ca.isSelfIssued()))
                            .toList(),
                    fresh,
                    outbox.file(serial, ".pem"),
                    outbox.file(serial, ".key"),
                    name.omitted());
        } catch (MalformedException e) {
            throw wanted.request
                    .map(request -> e.within(request.file.toString()))
                    .orElse(e);
        }
        if (Files.exists(made.file) || Files.exists(made.keyFile)) {
            throw new CommandFailedException(
                    made.file + " or its key already exists, and will not be overwritten. No device was minted");
        }
        return made;
    }

    private static void noteOmitted(List<Made> made, Printer printer) {
        List<String> omitted =
                made.stream().flatMap(each -> each.omitted.stream()).distinct().toList();
        if (!omitted.isEmpty()) {
            printer.note("Requested in a CSR, but not copied to the certificate: "
                    + omitted.stream().limit(10).collect(joining(", ")) + (omitted.size() > 10 ? " and more." : "."));
        }
    }

    private static void save(Made made, Progress progress) {
        made.key.ifPresentOrElse(
                key -> KeyFiles.write(new Credential(key, made.chain), made.file, made.keyFile),
                () -> KeyFiles.write(made.chain, made.file));
        progress.advance(1);
    }

    private void enter(List<Made> made, ApiClient api, boolean dryRun) {
        api.at("imports")
                .with("owner", owner)
                .with("dry-run", Optional.of(dryRun))
                .send(
                        "POST",
                        Uploads.of(made.stream()
                                .flatMap(each -> each.chain.stream())
                                .distinct()
                                .toList()));
    }

    private Credential testCa(ApiClient api, Printer printer) {
        Path file = target.dir().orElseThrow().resolve(TEST_CA);
        Path certificate = target.dir().orElseThrow().resolve("test-idevid-ca.pem");
        if (!Files.exists(file)) {
            Credential made = Factory.named(
                            "Vouchsafe Test IDevID CA " + Bytes.random(4).hex(), InstantSource.system())
                    .ca();
            LocalFiles.createPrivateFolder(requireNonNull(file.getParent()));
            KeyFiles.write(made, file);
            KeyFiles.write(made.chain(), certificate);
            printer.note("Created a CA for test devices. Give " + certificate + " to registrars as their --idevid-ca.");
        }
        Credential ca = KeyFiles.credential(file, file);
        boolean trusted = api.at("products")
                .all()
                .flatMap(product -> JsonMembers.objects(product, "idevid-cas").stream())
                .anyMatch(each ->
                        JsonMembers.text(each, "pem").equals(ca.certificate().pem()));
        if (!trusted) {
            api.at("products", "default", "idevid-cas")
                    .send(
                            "POST",
                            new JsonBuilder().put("idevid-cas", ca.certificate().pem()));
        }
        return ca;
    }
}
