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

@Command(description = "Show the audit log: every voucher, newest first.", subcommands = LogVerifyCommand.class)
public final class LogCommand extends Action {
    @Parameters(paramLabel = "SERIAL", arity = "0..1", description = "Only this device's.")
    Optional<String> serial = Optional.empty();

    @Mixin
    Filter filter;

    @Mixin
    Target target;

    @Override
    public Integer call() {
        return target.masa((api, printer) -> filter.print(serial, api, printer));
    }

    @Command(description = "Show recent refusals and their reasons, newest first.")
    int refusals(
            @Parameters(paramLabel = "SERIAL", arity = "0..1", description = "Only this device's.")
                    Optional<String> only,
            @Mixin Target server) {
        return server.masa((api, printer) -> printer.list(
                api.at("refusals").with("serial-number", only).all(),
                "No refusals are on record.",
                "time",
                "serial-number",
                "client",
                "reason"));
    }

    @Command(description = "Show who changed owners, products and tokens, and when, newest first.")
    int changes(
            @Parameters(paramLabel = "NAME", arity = "0..1", description = "Only this owner's, product's or token's.")
                    Optional<String> subject,
            @Mixin Target server) {
        return server.masa((api, printer) -> printer.list(
                api.at("changes").with("subject", subject).all(),
                "No changes are on record.",
                "time",
                "by",
                "action",
                "subject",
                "detail"));
    }

    static final class Filter {
        @Option(names = "--serial", paramLabel = "SERIAL", description = "Only this device's.")
        Optional<String> serial = Optional.empty();

        @Option(names = "--owner", paramLabel = "NAME", description = "Only this owner's.")
        Optional<String> owner = Optional.empty();

        @Option(names = "--since", paramLabel = "TIME", description = "From this time on.")
        Optional<Instant> since = Optional.empty();

        @Option(names = "--until", paramLabel = "TIME", description = "Before this time.")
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
