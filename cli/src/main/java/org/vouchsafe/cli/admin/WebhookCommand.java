package org.vouchsafe.cli.admin;

import java.util.Optional;
import org.vouchsafe.cli.shell.Target;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "webhook",
        description = "Manage the webhook that warns an owner before vouchers, tokens or trust anchors expire.")
final class WebhookCommand {
    @Command(
            description = {
                "Set or replace an owner's webhook.",
                "This prints the secret with which the webhook's requests are signed. It cannot be shown again."
            })
    int set(
            @Parameters(index = "0", paramLabel = "NAME", description = "The owner's name, such as acme.") String name,
            @Parameters(
                            index = "1",
                            paramLabel = "ADDRESS",
                            description =
                                    "The HTTPS or HTTP URL to send POST requests to, such as https://hooks.example.com/masa.")
                    String address,
            @Option(
                            names = "--within",
                            paramLabel = "DURATION",
                            description =
                                    "How long before an expiry to warn, such as 30d. Default: 7d for vouchers, 14d for tokens"
                                            + " and 30d for trust anchors.")
                    Optional<String> within,
            @Mixin Target target) {
        return target.masa((api, printer) -> {
            Item.Members set = api.at("owners", name, "webhook")
                    .send("PUT", new JsonBuilder().put("url", address).put("within", within));
            printer.result(set, JsonMembers.text(set, "secret"));
            printer.note("The secret will not be shown again. Run `masa owner webhook show` to see whether the"
                    + " first request was delivered.");
        });
    }

    @Command(description = "Show an owner's webhook, and the result of its last delivery.")
    int show(
            @Parameters(paramLabel = "NAME", description = "The owner's name, such as acme.") String name,
            @Mixin Target target) {
        return target.masa((api, printer) ->
                printer.object(api.at("owners", name, "webhook").get(), () -> {}));
    }

    @Command(description = "Remove an owner's webhook.")
    int remove(
            @Parameters(paramLabel = "NAME", description = "The owner's name, such as acme.") String name,
            @Mixin Target target) {
        return target.masa((api, printer) -> printer.result(
                api.at("owners", name, "webhook").send("DELETE", new JsonBuilder()),
                "Removed the webhook of " + name + "."));
    }
}
