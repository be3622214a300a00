package org.vouchsafe.cli.admin;

import java.util.Optional;
import org.vouchsafe.cli.shell.Printer;
import org.vouchsafe.cli.shell.Table;
import org.vouchsafe.cli.shell.Target;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.server.access.Caller;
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
                            paramLabel = "ROLE",
                            description =
                                    "admin, auditor, sales, owner, ovgs or ovgs-user. Default for an owner: owner.")
                    Optional<String> role,
            @Option(names = "--owner", paramLabel = "NAME", description = "For the last three roles: whose it is.")
                    Optional<String> owner,
            @Option(names = "--expires", paramLabel = "WHEN", description = "A span or a date. Default: 90d.")
                    Optional<String> expires,
            @Option(names = "--fixed-expiry", description = "For the role owner: no rotation extends it.")
                    boolean fixedExpiry,
            @Mixin Target target) {
        return target.either((api, printer) -> {
            JsonBuilder wish = new JsonBuilder()
                    .put("name", name)
                    .put("role", role)
                    .put("owner", owner)
                    .put("expires", expires);
            // A server of an earlier release refuses a member that it does not know.
            reveal(api.at("tokens").send("POST", fixedExpiry ? wish.put("fixed-expiry", true) : wish), printer);
        });
    }

    @Command(description = "For an owner: give a token a new secret, and extend it. The old secret ends at once.")
    int rotate(
            @Parameters(
                            paramLabel = "NAME",
                            arity = "0..1",
                            description = "One that your token made. Default: your token itself.")
                    Optional<String> name,
            @Mixin Target target) {
        return target.masa((api, printer) -> {
            String token =
                    name.orElseGet(() -> JsonMembers.text(api.at("whoami").get(), "name"));
            reveal(api.at("tokens", token, "rotate").send("POST", new JsonBuilder()), printer);
        });
    }

    @Command(description = "List tokens, and who made them.")
    int list(
            @Option(names = "--owner", paramLabel = "NAME", description = "Only this owner's.") Optional<String> owner,
            @Option(names = "--in-force", description = "Leave out the expired and the revoked.") boolean inForce,
            @Mixin Target target) {
        return target.either((api, printer) -> printer.list(
                api.at("tokens")
                        .with("owner", owner)
                        .with("in-force", Optional.of(true).filter(wanted -> inForce))
                        .all()
                        .map(token ->
                                token.get("made-by").isPresent() ? token : token.with("made-by", new Item.Null())),
                "No tokens.",
                "name",
                "role",
                "owner",
                "expires-at",
                "revoked",
                "made-by"));
    }

    @Command(description = "End a token at once. An owner's takes along all that descend from it.")
    int revoke(@Parameters(paramLabel = "NAME") String name, @Mixin Target target) {
        return target.either((api, printer) ->
                printer.result(api.at("tokens", name).send("DELETE", new JsonBuilder()), "Revoked " + name + "."));
    }

    @Command(
            name = "revoke-made-by",
            description = "End every token that descends from a token or a person, and that person's sign-ins.")
    int revokeMadeBy(
            @Parameters(paramLabel = "MAKER", description = "As the list has it.") String maker, @Mixin Target target) {
        return target.either((api, printer) -> {
            Item.Members reply =
                    api.at("tokens").with("made-by", Optional.of(maker)).send("DELETE", new JsonBuilder());
            Item names = reply.require("revoked");
            printer.result(
                    reply,
                    (names.asArray("revoked").isEmpty()
                                    ? "None of them was in force."
                                    : "Revoked " + Table.cell(names) + ".")
                            + (Caller.isPerson(maker) ? " That person's sign-ins have ended." : ""));
        });
    }

    private static void reveal(Item.Members issued, Printer printer) {
        printer.result(issued, JsonMembers.text(issued, "token"));
        printer.note("The token " + JsonMembers.text(issued, "name") + " is not shown again, and expires on "
                + JsonMembers.text(issued, "expires-at") + ".");
        printer.warnings(issued);
    }
}
