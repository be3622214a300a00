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

@Command(description = "Manage the tokens of a MASA's or a registrar's API.")
public final class TokenCommand {
    @Command(aliases = "add", description = "Make a token, and print it this once.")
    int create(
            @Parameters(paramLabel = "NAME", description = "Histories will show it as who did what.") String name,
            @Option(
                            names = "--role",
                            required = true,
                            paramLabel = "ROLE",
                            description = "admin, auditor, sales or owner.")
                    String role,
            @Option(names = "--owner", paramLabel = "NAME", description = "For the role owner: which.")
                    Optional<String> owner,
            @Option(names = "--expires", paramLabel = "WHEN", description = "A span or a date. Default: 90d.")
                    Optional<String> expires,
            @Mixin Target target) {
        return target.either((api, printer) -> {
            Item.Members made = api.at("tokens")
                    .send(
                            "POST",
                            new JsonBuilder()
                                    .put("name", name)
                                    .put("role", role)
                                    .put("owner", owner)
                                    .put("expires", expires));
            printer.result(made, JsonMembers.text(made, "token"));
            printer.note("It is not shown again, and expires on " + JsonMembers.text(made, "expires-at") + ".");
        });
    }

    @Command(description = "List tokens.")
    int list(@Mixin Target target) {
        return target.either((api, printer) ->
                printer.list(api.at("tokens").all(), "No tokens.", "name", "role", "owner", "expires-at", "revoked"));
    }

    @Command(description = "End a token at once.")
    int revoke(@Parameters(paramLabel = "NAME") String name, @Mixin Target target) {
        return target.either((api, printer) ->
                printer.result(api.at("tokens", name).send("DELETE", new JsonBuilder()), "Revoked " + name + "."));
    }
}
