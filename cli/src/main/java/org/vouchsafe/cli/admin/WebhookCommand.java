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

@Command(name = "webhook", description = "Have an owner warned of what expires, by a post to their address.")
final class WebhookCommand {
    @Command(description = "Set or replace the webhook, and print the secret that signs its posts this once.")
    int set(
            @Parameters(index = "0", paramLabel = "NAME", description = "The owner.") String name,
            @Parameters(index = "1", paramLabel = "ADDRESS", description = "An HTTPS or HTTP URL.") String address,
            @Option(
                            names = "--within",
                            paramLabel = "SPAN",
                            description = "Default: 7d for vouchers, 14d for tokens and 30d for anchors.")
                    Optional<String> within,
            @Mixin Target target) {
        return target.masa((api, printer) -> {
            Item.Members set = api.at("owners", name, "webhook")
                    .send("PUT", new JsonBuilder().put("url", address).put("within", within));
            printer.result(set, JsonMembers.text(set, "secret"));
            printer.note(
                    "The secret is not shown again. `masa owner webhook show` tells whether the first post has arrived.");
        });
    }

    @Command(description = "Show the webhook, and how its last post went.")
    int show(@Parameters(paramLabel = "NAME", description = "The owner.") String name, @Mixin Target target) {
        return target.masa((api, printer) ->
                printer.object(api.at("owners", name, "webhook").get(), () -> {}));
    }

    @Command(description = "Remove the webhook.")
    int remove(@Parameters(paramLabel = "NAME", description = "The owner.") String name, @Mixin Target target) {
        return target.masa((api, printer) -> printer.result(
                api.at("owners", name, "webhook").send("DELETE", new JsonBuilder()),
                "Removed the webhook of " + name + "."));
    }
}
