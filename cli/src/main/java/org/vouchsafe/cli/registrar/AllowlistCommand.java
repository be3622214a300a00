package org.vouchsafe.cli.registrar;

import java.io.InputStream;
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
        name = "allowlist",
        description = {
            "List the serial numbers on the allowlist, or remove one.",
            "To add serial numbers, use `masa registrar import` or `masa registrar approve`."
        })
final class AllowlistCommand extends Action {
    @Option(
            names = "--search",
            paramLabel = "TEXT",
            description = "List only serial numbers that start with this text, such as SN-00.")
    Optional<String> search = Optional.empty();

    @Mixin
    Target target;

    @Override
    public Integer call() {
        return target.registrar((api, printer) -> printer.list(
                api.at("allowlist").with("search", search).all(),
                search.isPresent()
                        ? "No serial number on the allowlist starts with that text."
                        : "The allowlist is empty.",
                "serial-number",
                "manufacturer",
                "cloud"));
    }

    @Command(
            description = {
                "Remove a serial number from the allowlist.",
                "This does not deny the device or revoke its certificates, and it does not lift a denial or a hold."
            })
    int remove(
            @Parameters(
                            paramLabel = "SERIAL",
                            description = "The serial number as it is on the allowlist, such as SN-001.")
                    String serial,
            @Option(
                            names = "--manufacturer",
                            paramLabel = "NAME",
                            description =
                                    "Remove only the entry for this manufacturer. Default: every entry for the serial number.")
                    Optional<String> manufacturer,
            @Mixin Target server) {
        return server.registrar((api, printer) -> {
            Item.Members result = api.at("allowlist", serial)
                    .with("manufacturer", manufacturer)
                    .send("DELETE", InputStream.nullInputStream());
            printer.result(
                    result,
                    "Allowlist entries removed for " + serial + ": " + JsonMembers.text(result, "removed") + ".");
            printer.warnings(result);
        });
    }
}
