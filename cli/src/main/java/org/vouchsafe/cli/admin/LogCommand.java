package org.vouchsafe.cli.admin;

import java.time.Instant;
import java.util.Optional;
import org.vouchsafe.cli.shell.Action;
import org.vouchsafe.cli.shell.Printer;
import org.vouchsafe.cli.shell.Target;
import org.vouchsafe.server.api.ApiClient;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Show the audit log of issued vouchers, newest first.", subcommands = LogVerifyCommand.class)
public final class LogCommand extends Action {
    @Parameters(
            paramLabel = "SERIAL",
            arity = "0..1",
            description = "Only entries for the device with this serial number, such as SN-001. Default: all devices.")
    Optional<String> serial = Optional.empty();

    @Mixin
    Filter filter;

    @Mixin
    Target target;

    @Override
    public Integer call() {
        return target.masa((api, printer) -> filter.print(serial, api, printer));
    }

    @Command(description = "Show recently refused voucher requests and the reasons, newest first.")
    int refusals(
            @Parameters(
                            paramLabel = "SERIAL",
                            arity = "0..1",
                            description =
                                    "Only entries for the device with this serial number, such as SN-001. Default: all devices.")
                    Optional<String> only,
            @Mixin Target server) {
        return server.masa((api, printer) -> printer.list(
                api.at("refusals").with("serial-number", only).all(),
                "No refusals have been recorded.",
                "time",
                "serial-number",
                "client",
                "reason"));
    }

    @Command(description = "Show who changed owners, products and tokens, and when, newest first.")
    int changes(
            @Parameters(
                            paramLabel = "NAME",
                            arity = "0..1",
                            description =
                                    "Only changes to the owner, product or token with this name. Default: all changes.")
                    Optional<String> subject,
            @Mixin Target server) {
        return server.masa((api, printer) -> printer.list(
                api.at("changes").with("subject", subject).all(),
                "No changes have been recorded.",
                "time",
                "by",
                "action",
                "subject",
                "detail"));
    }

    static final class Filter {
        @Option(
                names = "--serial",
                paramLabel = "SERIAL",
                description = "Only vouchers for the device with this serial number, such as SN-001.")
        Optional<String> serial = Optional.empty();

        @Option(names = "--owner", paramLabel = "NAME", description = "Only vouchers of this owner, such as acme.")
        Optional<String> owner = Optional.empty();

        @Option(
                names = "--since",
                paramLabel = "TIME",
                description = "Only vouchers issued at or after this time, such as 2030-01-31 or 2030-01-31T12:00:00Z.")
        Optional<Instant> since = Optional.empty();

        @Option(
                names = "--until",
                paramLabel = "TIME",
                description = "Only vouchers issued before this time, such as 2030-02-28.")
        Optional<Instant> until = Optional.empty();

        @Option(names = "--csv", description = "Print CSV that is safe to open in a spreadsheet.")
        boolean csv;

        void print(Optional<String> named, ApiClient api, Printer printer) {
            ApiClient.Request request = api.at(csv ? "vouchers.csv" : "vouchers")
                    .with("serial-number", named.or(() -> serial))
                    .with("owner", owner)
                    .with("since", since)
                    .with("until", until);
            if (csv) {
                printer.file(request);
            } else {
                printer.list(
                        request.all(),
                        "No vouchers.",
                        "id",
                        "issued-at",
                        "serial-number",
                        "owner",
                        "assertion",
                        "format",
                        "expires-on",
                        "requester");
            }
        }
    }
}
