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

@Command(description = "Manage the API tokens of a MASA or a registrar.")
public final class TokenCommand {
    @Command(aliases = "add", description = "Create an API token and print it. It cannot be shown again.")
    int create(
            @Parameters(
                            paramLabel = "NAME",
                            description =
                                    "A name for the token, such as portal. Histories show it as the author of each change.")
                    String name,
            @Option(
                            names = "--role",
                            paramLabel = "ROLE",
                            description =
                                    "What the token may do: admin (everything), auditor (read only), sales (manage devices"
                                            + " and owners), owner (act for one owner), or ovgs or ovgs-user (use only the OVGS gRPC"
                                            + " API, as a service or a person). Required unless you use an owner's token, where the"
                                            + " default is owner.")
                    Optional<String> role,
            @Option(
                            names = "--owner",
                            paramLabel = "NAME",
                            description =
                                    "The owner that the token belongs to, such as acme. For the roles owner, ovgs and ovgs-user.")
                    Optional<String> owner,
            @Option(
                            names = "--expires",
                            paramLabel = "WHEN",
                            description =
                                    "When the token expires: a duration such as 30d, or a date such as 2030-01-31. Default: 90d.")
                    Optional<String> expires,
            @Option(
                            names = "--fixed-expiry",
                            negatable = true,
                            description =
                                    "For the role owner: rotating the token does not extend its expiry. This is the default"
                                            + " when an administrator gives --expires.")
                    Optional<Boolean> fixedExpiry,
            @Mixin Target target) {
        return target.either((api, printer) -> {
            JsonBuilder wish = new JsonBuilder()
                    .put("name", name)
                    .put("role", role)
                    .put("owner", owner)
                    .put("expires", expires);
            // A server of an earlier release refuses a field that it does not know.
            fixedExpiry.ifPresent(fixed -> wish.put("fixed-expiry", fixed));
            reveal(api.at("tokens").send("POST", wish), printer);
        });
    }

    @Command(
            description = {
                "Replace the secret of an owner's token, and extend its expiry unless that is fixed.",
                "Run this with an owner's token. The old secret stops working immediately."
            })
    int rotate(
            @Parameters(
                            paramLabel = "NAME",
                            arity = "0..1",
                            description = "The name of a token that your token created. Default: your own token.")
                    Optional<String> name,
            @Mixin Target target) {
        return target.masa((api, printer) -> {
            String token =
                    name.orElseGet(() -> JsonMembers.text(api.at("whoami").get(), "name"));
            reveal(api.at("tokens", token, "rotate").send("POST", new JsonBuilder()), printer);
        });
    }

    @Command(description = "List tokens, and who created them.")
    int list(
            @Option(
                            names = "--owner",
                            paramLabel = "NAME",
                            description = "Only the tokens of this owner, such as acme.")
                    Optional<String> owner,
            @Option(names = "--in-force", description = "Only tokens that have not expired or been revoked.")
                    boolean inForce,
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

    @Command(
            description = {
                "Revoke a token immediately.",
                "Revoking an owner's token also revokes all tokens that were created with it, directly or"
                        + " indirectly."
            })
    int revoke(
            @Parameters(paramLabel = "NAME", description = "The token's name, as shown by `masa token list`.")
                    String name,
            @Mixin Target target) {
        return target.either((api, printer) ->
                printer.result(api.at("tokens", name).send("DELETE", new JsonBuilder()), "Revoked " + name + "."));
    }

    @Command(
            name = "revoke-made-by",
            description = {
                "Revoke all tokens that a token or a person created, directly or indirectly.",
                "A person is also signed out."
            })
    int revokeMadeBy(
            @Parameters(
                            paramLabel = "CREATOR",
                            description = "The token or person, as shown in the MADE-BY column of `masa token list`.")
                    String maker,
            @Mixin Target target) {
        return target.either((api, printer) -> {
            Item.Members reply =
                    api.at("tokens").with("made-by", Optional.of(maker)).send("DELETE", new JsonBuilder());
            Item names = reply.require("revoked");
            printer.result(
                    reply,
                    (names.asArray("revoked").isEmpty()
                                    ? "There were no valid tokens to revoke."
                                    : "Revoked " + Table.cell(names) + ".")
                            + (Caller.isPerson(maker) ? " That person has been signed out." : ""));
        });
    }

    private static void reveal(Item.Members issued, Printer printer) {
        printer.result(issued, JsonMembers.text(issued, "token"));
        printer.note("The token " + JsonMembers.text(issued, "name") + " will not be shown again, and expires on "
                + JsonMembers.text(issued, "expires-at") + ".");
        printer.warnings(issued);
    }
}
