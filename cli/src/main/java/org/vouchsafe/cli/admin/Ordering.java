package org.vouchsafe.cli.admin;

import static java.util.stream.Collectors.groupingBy;

import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.vouchsafe.cli.shell.CommandFailedException;
import org.vouchsafe.cli.shell.Outbox;
import org.vouchsafe.cli.shell.Printer;
import org.vouchsafe.cli.shell.Progress;
import org.vouchsafe.cli.shell.SheetOptions;
import org.vouchsafe.cli.shell.Target;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.Providers;
import org.vouchsafe.crypto.UnavailableException;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.internal.Folders;
import org.vouchsafe.crypto.internal.Threads;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.masa.console.OrderSheet;
import org.vouchsafe.masa.issuance.Orders;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.api.SheetMembers;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonListReader;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.sheets.Sheet;
import org.vouchsafe.voucher.Format;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The options and logic that issuing and renewing share: the devices, their owner, and the output directory. */
final class Ordering {
    /** An order is sent in batches of this size, so that progress can be shown and no response is large. */
    private static final int PART = 1000;

    private static final int TRIES = 3;
    private static final int LARGE_SHEET_BYTES = 8 * PART;

    @Parameters(
            paramLabel = "SERIAL",
            description = "The serial numbers of the devices, such as SN-001. You can also use --from.")
    List<String> serials = new ArrayList<>();

    @Option(
            names = "--from",
            paramLabel = "FILE",
            description = "A CSV or Excel file that lists up to 100,000 devices, such as shipment.csv.")
    Optional<Path> sheet = Optional.empty();

    @Mixin
    SheetOptions reading;

    @Option(
            names = "--owner",
            paramLabel = "NAME",
            description = "The owner of the devices, such as acme. Required unless you use that owner's API token.")
    Optional<String> owner = Optional.empty();

    @Option(
            names = "--idevid-issuer",
            paramLabel = "ID",
            description = "The key identifier of the CA that issued the devices' IDevIDs, in hexadecimal or base64."
                    + " Needed only if several devices have the same serial number.")
    Optional<String> issuer = Optional.empty();

    @Option(
            names = "--format",
            paramLabel = "FORMAT",
            description = "The signature format: cms (.vcj), jws (.vjj) or cose (.vch). Default: the first format"
                    + " that the product allows.")
    Optional<Format> format = Optional.empty();

    @Option(
            names = "--out",
            required = true,
            paramLabel = "DIR",
            description =
                    "The directory to write the vouchers to. Each file is named after its device's serial number.")
    Path folder;

    int place(Target target, String route, Supplier<JsonBuilder> terms) {
        if (sheet.isEmpty() && serials.isEmpty()) {
            throw wrongCount();
        }
        if (serials.size() > PART
                || sheet.filter(file -> file.toFile().length() > LARGE_SHEET_BYTES)
                        .isPresent()) {
            // For this many vouchers, loading the native library is faster than using the AES of a JVM that has not
            // warmed up.
            Providers.installNativeForTls();
        }
        String key = Bytes.random(16).hex();
        return target.masa((api, printer) -> {
            List<Item.Members> devices = devices(api, printer);
            Outbox outbox = new Outbox(folder);
            List<Item.Members> results = new ArrayList<>();
            Path scratch = outbox.named(".replies-" + key);
            LocalFiles.createPrivateFolder(scratch);
            try (Progress progress = new Progress(printer.err(), "vouchers", devices.size())) {
                IntFunction<CompletableFuture<Path>> ask = from -> CompletableFuture.supplyAsync(() -> send(
                        api.at(route).header("Idempotency-Key", key),
                        terms.get()
                                .put("owner", owner)
                                .put("format", format)
                                .put("devices", devices.subList(from, Math.min(from + PART, devices.size()))),
                        scratch.resolve("reply-" + from)));
                CompletableFuture<Path> coming = ask.apply(0);
                for (int next = PART; next - PART < devices.size(); next += PART) {
                    Path reply = Threads.await(coming);
                    // The next part is signed while this one is saved.
                    coming = next < devices.size() ? ask.apply(next) : coming;
                    int before = results.size();
                    eachIn(reply, result -> results.add(save(result, outbox)));
                    progress.advance(results.size() - before);
                }
            } finally {
                if (!results.isEmpty()) {
                    printer.list(results.stream(), "", "serial-number", "expires-on", "file", "error");
                }
                warn(results, printer);
                Folders.delete(scratch);
            }
            long failed = results.stream()
                    .filter(result -> JsonMembers.optional(result, "error").isPresent())
                    .count();
            if (failed > 0) {
                throw new CommandFailedException(failed + " of " + results.size() + " devices got no voucher");
            }
        });
    }

    /** Prints each distinct warning once, with the number of devices that it applies to. */
    private static void warn(List<Item.Members> results, Printer printer) {
        results.stream()
                .flatMap(result -> JsonMembers.optional(result, "warning").stream())
                .collect(groupingBy(warning -> warning, TreeMap::new, Collectors.counting()))
                .forEach((warning, count) ->
                        printer.note("Warning, for " + count + " of " + results.size() + " devices: " + warning + "."));
    }

    /** Writes the result's voucher, if it has one, and returns the fields to print. */
    static Item.Members save(Item.Members result, Outbox outbox) {
        String serial = JsonMembers.text(result, "serial-number");
        Optional<Path> saved = JsonMembers.optional(result, "voucher").map(voucher -> {
            Path file = outbox.file(
                    serial,
                    Values.choice(JsonMembers.text(result, "format"), Format.class)
                            .fileExtension());
            LocalFiles.writeUnsynced(file, Bytes.fromBase64(voucher));
            return file;
        });
        return new JsonBuilder()
                .put("serial-number", serial)
                .put("id", result.get("id"))
                .put("expires-on", result.get("expires-on"))
                .put("file", saved.map(Path::toString))
                .put("error", result.get("error"))
                .put("warning", result.get("warning"))
                .item();
    }

    /**
     * The idempotency key makes a retry safe when a response was lost. The response is written to a file, because a
     * batch of ML-DSA vouchers can be larger than the heap.
     */
    private static Path send(ApiClient.Request request, JsonBuilder order, Path reply) {
        for (int tries = 1; ; tries++) {
            try (OutputStream sink = Files.newOutputStream(reply)) {
                request.send("POST", order, sink);
                return reply;
            } catch (IOException e) {
                throw new UncheckedIOException("cannot write " + reply + ": " + LocalFiles.reason(e), e);
            } catch (UnavailableException lost) {
                if (tries == TRIES) {
                    throw lost;
                }
                LockSupport.parkNanos(Duration.ofSeconds(tries).toNanos());
            }
        }
    }

    private static void eachIn(Path reply, Consumer<Item.Members> each) {
        JsonListReader results = new JsonListReader(each);
        try {
            Files.copy(reply, results);
            Files.delete(reply);
        } catch (IOException e) {
            throw new UncheckedIOException("cannot read " + reply + ": " + LocalFiles.reason(e), e);
        }
        results.requireWhole();
    }

    private List<Sheet.Entry> read(Path file, ApiClient api, Printer printer) {
        Sheet.Whole whole =
                OrderSheet.read(file, file.toString(), reading.choices(), serial -> api.at("devices", serial));
        Item.Members report =
                SheetMembers.put(new JsonBuilder(), whole.report()).item();
        if (!whole.report().ignored().isEmpty()) {
            SheetMembers.sentences(report).forEach(printer::note);
        }
        printer.warnings(report);
        return whole.entries();
    }

    private static MalformedException wrongCount() {
        return new MalformedException(
                "specify 1 to " + Orders.MAX_DEVICES + " devices, by serial number or with --from");
    }

    private List<Item.Members> devices(ApiClient api, Printer printer) {
        Stream<Sheet.Entry> listed = sheet.stream().flatMap(file -> read(file, api, printer).stream());
        Stream<Sheet.Entry> typed = serials.stream()
                .map(serial -> new Sheet.Entry(
                        0, serial, Optional.empty(), Optional.empty(), Optional.empty(), Optional.empty()));
        List<Item.Members> devices = Stream.concat(typed, listed)
                .map(entry -> new JsonBuilder()
                        .put("serial-number", Values.serialNumber(entry.serial()))
                        .put("product", entry.product())
                        .put("idevid-issuer", entry.idevidIssuer().or(() -> issuer))
                        .item())
                .distinct()
                .toList();
        if (devices.isEmpty() || devices.size() > Orders.MAX_DEVICES) {
            throw wrongCount();
        }
        return devices;
    }
}
