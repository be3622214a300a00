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

@Command(description = "Issue vouchers in advance, and renew, list and download vouchers.")
public final class VoucherCommand {
    @Command(
            description = {
                "Issue vouchers in advance for an owner's devices.",
                "These vouchers have an expiry date and no nonce, so devices can use them without a"
                        + " connection to the MASA."
            })
    int issue(
            @Mixin Ordering ordering,
            @Option(
                            names = "--pin",
                            paramLabel = "FILE",
                            description =
                                    "The certificate that the vouchers tell devices to trust, with any intermediate CAs"
                                            + " between it and the owner's trust anchor. Default: the owner's trust anchor.")
                    Optional<Path> pin,
            @Option(
                            names = "--expires",
                            paramLabel = "WHEN",
                            description =
                                    "When the vouchers expire: a duration such as 30d, or a date such as 2030-01-31. Default:"
                                            + " the product's nonceless.lifetime, which is 14d unless changed.")
                    Optional<String> expires,
            @Option(
                            names = "--revocation-checks",
                            description = "Require devices to check whether the pinned certificate has been revoked.")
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

    @Command(description = "Renew each device's latest voucher, with the same pinned certificate and lifetime.")
    int renew(@Mixin Ordering ordering, @Mixin Target target) {
        return ordering.place(target, "renewals", JsonBuilder::new);
    }

    @Command(description = "List issued vouchers, newest first.")
    int list(@Mixin LogCommand.Filter filter, @Mixin Target target) {
        return target.masa((api, printer) -> filter.print(Optional.empty(), api, printer));
    }

    @Command(description = "Download a copy of an issued voucher.")
    int get(
            @Parameters(
                            paramLabel = "ID",
                            description = "The voucher's ID as shown by `masa voucher list`, such as 42.")
                    long id,
            @Option(
                            names = "--out",
                            required = true,
                            paramLabel = "DIR",
                            description = "The directory to write the voucher to.")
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
