package org.vouchsafe.cli.admin;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.vouchsafe.cli.shell.Outbox;
import org.vouchsafe.cli.shell.Target;
import org.vouchsafe.cli.shell.Uploads;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Order, renew and list vouchers.")
public final class VoucherCommand {
    @Command(description = "Order vouchers without a nonce, for an owner's devices.")
    int issue(
            @Mixin Ordering ordering,
            @Option(
                            names = "--pin",
                            paramLabel = "F",
                            description =
                                    "The certificate to pin, with any CAs between it and the owner's anchor. Default: that anchor.")
                    Optional<Path> pin,
            @Option(
                            names = "--expires",
                            paramLabel = "WHEN",
                            description = "A span such as 30d, or a date. Default: the product's, 14d.")
                    Optional<String> expires,
            @Option(
                            names = "--revocation-checks",
                            description = "Tell the pledge to check the pinned certificate's revocation.")
                    boolean revocationChecks,
            @Mixin Target target) {
        List<String> pinned = Uploads.pems(pin.stream().toList());
        return ordering.place(
                target,
                "orders",
                () -> new JsonBuilder()
                        .put("pin", pinned)
                        .put("expires", expires)
                        .put("revocation-checks", revocationChecks));
    }

    @Command(description = "Renew each device's newest voucher: the same pin, for as long again.")
    int renew(@Mixin Ordering ordering, @Mixin Target target) {
        return ordering.place(target, "renewals", JsonBuilder::new);
    }

    @Command(description = "List vouchers, newest first.")
    int list(@Mixin LogCommand.Filter filter, @Mixin Target target) {
        return target.masa((api, printer) -> filter.print(Optional.empty(), api, printer));
    }

    @Command(description = "Save a voucher again, by its id in the list.")
    int get(
            @Parameters(paramLabel = "ID") long id,
            @Option(names = "--out", required = true, paramLabel = "DIR", description = "The folder for the file.")
                    Path folder,
            @Mixin Target target) {
        Outbox outbox = new Outbox(folder);
        return target.masa((api, printer) -> {
            Item.Members saved =
                    Ordering.save(api.at("vouchers", String.valueOf(id)).get(), outbox);
            printer.result(saved, JsonMembers.text(saved, "file"));
        });
    }
}
