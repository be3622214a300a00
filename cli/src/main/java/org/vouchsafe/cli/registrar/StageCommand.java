package org.vouchsafe.cli.registrar;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.vouchsafe.cli.shell.Action;
import org.vouchsafe.cli.shell.SheetOptions;
import org.vouchsafe.cli.shell.Target;
import org.vouchsafe.cli.shell.Uploads;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.server.api.SheetMembers;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "stage",
        description = "Stage what devices receive by SZTP: a day-0 configuration, scripts and a boot image.")
final class StageCommand extends Action {
    private static final int MAX_FILE_BYTES = 1 << 20;
    private static final int MAX_VALUES_BYTES = 2 << 20;

    @Parameters(
            paramLabel = "SERIAL",
            description = "The serial numbers of the devices, such as SN-001. With --values, they select rows, and"
                    + " the default is every row.")
    List<String> serials = new ArrayList<>();

    @Option(
            names = "--config",
            paramLabel = "FILE",
            description = "The day-0 configuration, either in the vendor's syntax or as YANG data in JSON or XML."
                    + " YANG data for interfaces is validated.")
    Optional<Path> configuration = Optional.empty();

    @Option(
            names = "--replace",
            description = "Replace the factory configuration with --config. Default: merge the two.")
    boolean replace;

    @Option(
            names = "--pre-script",
            paramLabel = "FILE",
            description = "A script that the device runs before it applies the configuration.")
    Optional<Path> preScript = Optional.empty();

    @Option(
            names = "--post-script",
            paramLabel = "FILE",
            description = "A script that the device runs after it applies the configuration.")
    Optional<Path> postScript = Optional.empty();

    @Option(
            names = "--values",
            paramLabel = "FILE",
            description = "A CSV or Excel file with a row for each device, and a column for each {{placeholder}} in"
                    + " the configuration and scripts.")
    Optional<Path> values = Optional.empty();

    @Mixin
    SheetOptions reading;

    @Option(
            names = "--image",
            paramLabel = "URL",
            description = "A URL from which devices download the boot image, such as"
                    + " https://images.example.com/os.bin. Repeatable.")
    List<String> images = new ArrayList<>();

    @Option(
            names = "--image-sha256",
            paramLabel = "HEX",
            description = "The SHA-256 hash of the boot image, as printed by sha256sum.")
    Optional<String> imageHash = Optional.empty();

    @Option(
            names = "--os-name",
            paramLabel = "TEXT",
            description = "The name of the operating system in the boot image, such as VendorOS.")
    Optional<String> osName = Optional.empty();

    @Option(
            names = "--os-version",
            paramLabel = "TEXT",
            description = "The version of the operating system in the boot image, such as 17.2.")
    Optional<String> osVersion = Optional.empty();

    @Option(
            names = "--redirect",
            paramLabel = "URL",
            description = "Instead of a configuration, scripts or an image: redirect devices to another bootstrap"
                    + " server, such as https://sztp.example.com:8443. Repeatable.")
    List<String> redirects = new ArrayList<>();

    @Option(
            names = "--redirect-ca",
            paramLabel = "FILE",
            description = "With --redirect: the root CA of that server's TLS certificate, and any intermediate CAs.")
    List<Path> redirectCas = new ArrayList<>();

    @Option(names = "--verbose-reports", description = "Ask devices to report their progress at every step.")
    boolean verbose;

    @Option(
            names = "--manufacturer",
            paramLabel = "NAME",
            description = "The devices' manufacturer, as named in registrar.yaml. Required if several manufacturers"
                    + " are trusted.")
    Optional<String> manufacturer = Optional.empty();

    @Option(names = "--dry-run", description = "Validate the input, without staging anything.")
    boolean dryRun;

    @Mixin
    Target target;

    @Override
    public Integer call() {
        if (replace && configuration.isEmpty()) {
            throw badUsage("--replace requires --config");
        }
        boolean hasContent = Stream.of(configuration, preScript, postScript, osName, osVersion, imageHash)
                .anyMatch(Optional::isPresent);
        if (!hasContent && images.isEmpty() && redirects.isEmpty()) {
            throw badUsage(
                    "there is nothing to stage: give --config, --pre-script, --post-script, --image or --redirect");
        }
        JsonBuilder body = new JsonBuilder()
                .put("devices", serials)
                .put("manufacturer", manufacturer)
                .put("configuration", content(configuration, MAX_FILE_BYTES))
                .put("configuration-handling", replace ? "replace" : "merge")
                .put("pre-script", content(preScript, MAX_FILE_BYTES))
                .put("post-script", content(postScript, MAX_FILE_BYTES))
                .put("values", content(values, MAX_VALUES_BYTES))
                .put("image", images)
                .put("image-sha256", imageHash)
                .put("os-name", osName)
                .put("os-version", osVersion)
                .put("redirect", redirects)
                .put("redirect-ca", Uploads.pems(redirectCas))
                .put("verbose-reports", verbose)
                .put("dry-run", dryRun);
        return target.registrar((api, printer) -> {
            Item.Members result =
                    SheetMembers.with(api.at("staged"), reading.choices()).send("POST", body);
            String verdict = result.require("checked").equals(Item.of(true))
                    ? " The interface configuration is valid."
                    : configuration.isPresent()
                            ? " The configuration is not YANG data for interfaces, so it was not checked."
                            : "";
            printer.result(
                    result,
                    (dryRun ? "Devices that would be staged: " : "Devices staged: ")
                            + JsonMembers.text(result, "staged") + "." + verdict);
            if (!printer.json()) {
                SheetMembers.sentences(result).forEach(printer.out()::println);
            }
            printer.warnings(result);
        });
    }

    private static Optional<Bytes> content(Optional<Path> file, int maxBytes) {
        return file.map(path -> LocalFiles.read(path, maxBytes));
    }
}
