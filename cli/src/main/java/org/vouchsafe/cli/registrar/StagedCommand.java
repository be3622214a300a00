package org.vouchsafe.cli.registrar;

import java.util.Optional;
import org.vouchsafe.cli.shell.Action;
import org.vouchsafe.cli.shell.Target;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.server.json.JsonMembers;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "staged",
        description = "List the devices that are staged for SZTP, or show one device with its progress reports.")
final class StagedCommand extends Action {
    @Parameters(
            paramLabel = "SERIAL",
            arity = "0..1",
            description = "The serial number of the device to show, such as SN-001. Default: list all staged devices.")
    Optional<String> serial = Optional.empty();

    @Option(
            names = "--search",
            paramLabel = "TEXT",
            description = "List only devices whose serial number starts with this text, such as SN-00.")
    Optional<String> search = Optional.empty();

    @Option(
            names = "--config",
            description = "With SERIAL: print the device's configuration, with its placeholders filled in.")
    boolean configuration;

    @Option(
            names = "--manufacturer",
            paramLabel = "NAME",
            description = "With SERIAL: the device's manufacturer. Needed only if several manufacturers use the"
                    + " same serial number.")
    Optional<String> manufacturer = Optional.empty();

    @Mixin
    Target target;

    @Override
    public Integer call() {
        if (serial.isPresent() ? search.isPresent() : configuration || manufacturer.isPresent()) {
            throw badUsage("--config and --manufacturer require a serial number, and --search cannot be combined"
                    + " with a serial number");
        }
        return target.registrar((api, printer) -> {
            if (serial.isEmpty()) {
                printer.list(
                        api.at("staged").with("search", search).all(),
                        "No device is staged. See `masa registrar stage --help`.",
                        "serial-number",
                        "manufacturer",
                        "progress",
                        "updated-at",
                        "message");
            } else if (configuration) {
                printer.file(api.at("staged", serial.get(), "configuration").with("manufacturer", manufacturer));
            } else {
                Item.Members shown = api.at("staged", serial.get())
                        .with("manufacturer", manufacturer)
                        .get();
                printer.object(
                        printer.json() ? shown : shown.without("trust-anchors").without("has-configuration"),
                        () -> printer.section(
                                "Events", JsonMembers.objects(shown, "events"), "time", "type", "message"));
            }
        });
    }
}
