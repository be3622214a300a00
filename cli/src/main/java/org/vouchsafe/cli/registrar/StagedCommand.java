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
        description = "List the devices that are staged for SZTP, and their progress; or show one, with its reports.")
final class StagedCommand extends Action {
    @Parameters(paramLabel = "SERIAL", arity = "0..1", description = "The one to show.")
    Optional<String> serial = Optional.empty();

    @Option(names = "--search", paramLabel = "TEXT", description = "For the list: the start of their serial numbers.")
    Optional<String> search = Optional.empty();

    @Option(names = "--config", description = "Print that device's configuration, with its values filled in.")
    boolean configuration;

    @Option(names = "--manufacturer", paramLabel = "NAME", description = "If several have the serial number: whose.")
    Optional<String> manufacturer = Optional.empty();

    @Mixin
    Target target;

    @Override
    public Integer call() {
        if (serial.isPresent() ? search.isPresent() : configuration || manufacturer.isPresent()) {
            throw badUsage("--config and --manufacturer go with a serial number, and --search without one");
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
