package org.vouchsafe.cli.admin;

import static java.util.stream.Collectors.joining;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.vouchsafe.cli.shell.Target;
import org.vouchsafe.cli.shell.Uploads;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description = "Manage owners: the customers who buy devices, identified by their CA certificates.",
        subcommands = WebhookCommand.class)
public final class OwnerCommand {
    @Command(description = "Add an owner.")
    int add(
            @Parameters(paramLabel = "NAME", description = "The owner's name, such as acme.") String name,
            @Option(
                            names = "--domain-ca",
                            required = true,
                            paramLabel = "FILE",
                            description =
                                    "The owner's CA certificates, such as acme-ca.pem. Any registrar with a certificate under"
                                            + " one of these trust anchors counts as the owner. Repeatable.")
                    List<Path> anchors,
            @Option(
                            names = "--alias",
                            paramLabel = "TEXT",
                            description =
                                    "Another name that imported files may use for the owner, such as \"ACME Corporation\"."
                                            + " Repeatable.")
                    @Nullable
                    List<String> aliases,
            @Mixin Details details,
            @Mixin Target target) {
        JsonBuilder owner = details.view().put("name", name).put("anchors", Uploads.pems(anchors));
        if (aliases != null) {
            owner.put("aliases", aliases);
        }
        return target.masaEvenIfNew((api, printer) -> {
            Item.Members added = api.at("owners").send("POST", owner);
            printer.result(added, "Added " + name + ", with " + anchorsOf(added) + ".");
            printer.warnings(added);
        });
    }

    @Command(description = "List owners.")
    int list(
            @Option(
                            names = "--search",
                            paramLabel = "TEXT",
                            description = "Only owners whose name starts with this text. Case is ignored.")
                    Optional<String> search,
            @Mixin Target target) {
        return target.masa((api, printer) -> printer.list(
                api.at("owners")
                        .with("search", search)
                        .all()
                        .map(owner -> printer.json() ? owner : owner.with("anchors", Item.of(anchorsOf(owner)))),
                "No owners. Add one with: masa owner add NAME --domain-ca FILE",
                "name",
                "anchors"));
    }

    @Command(description = "Show an owner and its trust anchors.")
    int show(
            @Parameters(paramLabel = "NAME", description = "The owner's name, such as acme.") String name,
            @Mixin Target target) {
        return target.masa((api, printer) -> {
            Item.Members owner = api.at("owners", name).get();
            printer.object(
                    owner,
                    () -> printer.section(
                            "Trust anchors",
                            JsonMembers.objects(owner, "anchors"),
                            "subject",
                            "not-after",
                            "key-sha256"));
        });
    }

    @Command(
            description = {
                "Change an owner's trust anchors, aliases or cloud registrar settings.",
                "To rotate a CA, add the new one with --add-ca now, and remove the old one with" + " --remove-ca later."
            })
    int update(
            @Parameters(paramLabel = "NAME", description = "The owner's name, such as acme.") String name,
            @Mixin Changes changes,
            @Mixin Target target) {
        JsonBuilder update = changes.view();
        return target.masa((api, printer) -> {
            Item.Members owner = api.at("owners", name).send("PATCH", update);
            printer.result(owner, name + " now has " + anchorsOf(owner) + ".");
            printer.warnings(owner);
        });
    }

    @Command(description = "Remove an owner that has no devices, and revoke its tokens.")
    int remove(
            @Parameters(paramLabel = "NAME", description = "The owner's name, such as acme.") String name,
            @Mixin Target target) {
        return target.masa((api, printer) ->
                printer.result(api.at("owners", name).send("DELETE", new JsonBuilder()), "Removed " + name + "."));
    }

    @Command(description = "Show which of an owner's vouchers, trust anchors and tokens expire soon.")
    int expiring(
            @Parameters(paramLabel = "NAME", description = "The owner's name, such as acme.") String name,
            @Option(
                            names = "--within",
                            paramLabel = "DURATION",
                            description =
                                    "How far to look ahead, such as 30d. Default: 7d for vouchers, 14d for tokens and 30d for"
                                            + " trust anchors.")
                    Optional<String> within,
            @Mixin Target target) {
        return target.masa((api, printer) -> {
            Item.Members report =
                    api.at("owners", name, "expiring").with("within", within).get();
            String count = (report.require("more-vouchers").equals(Item.of(true)) ? "over " : "")
                    + JsonMembers.text(report, "voucher-count");
            printer.result(
                    report,
                    report.require("any").equals(Item.of(true))
                            ? "Vouchers that expire soon: " + count + "."
                            : "Nothing expires soon.");
            if (!printer.json()) {
                printer.section(
                        "Vouchers (the first 20 at most)",
                        JsonMembers.objects(report, "vouchers"),
                        "serial-number",
                        "id",
                        "expires-on");
                printer.section(
                        "Trust anchors", JsonMembers.objects(report, "anchors"), "subject", "not-after", "key-sha256");
                printer.section("Tokens", JsonMembers.objects(report, "tokens"), "name", "expires-at");
            }
        });
    }

    /** A re-keyed CA keeps its name, so each trust anchor is shown with the start of its key's fingerprint. */
    private static String anchorsOf(Item.Members owner) {
        return JsonMembers.objects(owner, "anchors").stream()
                .map(anchor -> SafeText.quoted(JsonMembers.text(anchor, "subject")) + " (key "
                        + JsonMembers.text(anchor, "key-sha256").substring(0, 16) + ")")
                .collect(joining(", "));
    }

    static class Details {
        @Option(
                names = "--display-name",
                paramLabel = "TEXT",
                description = "The owner's full name, such as \"Acme Corp.\", which imported files may also use. The"
                        + " value none removes it.")
        Optional<String> displayName = Optional.empty();

        @Option(
                names = "--registrar-url",
                paramLabel = "URL",
                description = "Redirect the owner's devices to this registrar when they contact the MASA as their cloud"
                        + " registrar, such as https://registrar.example.com:8443. The value none removes it.")
        Optional<String> registrarUrl = Optional.empty();

        @Option(
                names = "--est-url",
                paramLabel = "URL",
                description = "Instead of --registrar-url: give those devices a voucher that sends them to this EST"
                        + " server, such as https://est.example.com. Requires --est-anchor. The value none removes"
                        + " it.")
        Optional<String> estUrl = Optional.empty();

        @Option(
                names = "--est-anchor",
                paramLabel = "FILE",
                description = "With --est-url: the certificate that such vouchers pin, with which devices verify the"
                        + " EST server.")
        Optional<Path> estAnchor = Optional.empty();

        JsonBuilder view() {
            JsonBuilder view = new JsonBuilder();
            displayName.ifPresent(text -> view.put("display-name", text));
            return view.put("registrar-url", registrarUrl)
                    .put("est-url", estUrl)
                    .put("est-anchor", Uploads.pems(estAnchor.stream().toList()));
        }
    }

    static final class Changes extends Details {
        @Option(
                names = "--domain-ca",
                paramLabel = "FILE",
                description =
                        "Replace all of the owner's trust anchors with the CA certificates in this file. Repeatable.")
        List<Path> replace = new ArrayList<>();

        @Option(
                names = "--add-ca",
                paramLabel = "FILE",
                description = "Add the CA certificates in this file to the owner's trust anchors. Repeatable.")
        List<Path> add = new ArrayList<>();

        @Option(
                names = "--remove-ca",
                paramLabel = "FILE|SHA256",
                description = "Remove a trust anchor, given as a certificate file or as the key-sha256 value that `masa"
                        + " owner show` prints. Repeatable.")
        List<String> remove = new ArrayList<>();

        @Option(
                names = {"--add-alias", "--alias"},
                paramLabel = "TEXT",
                description = "Add another name that imported files may use for the owner, such as \"ACME"
                        + " Corporation\". Repeatable.")
        List<String> addAliases = new ArrayList<>();

        @Option(
                names = "--remove-alias",
                paramLabel = "TEXT",
                description = "Remove one of the owner's aliases. Repeatable.")
        List<String> removeAliases = new ArrayList<>();

        @Override
        JsonBuilder view() {
            JsonBuilder view = super.view();
            if (!addAliases.isEmpty() || !removeAliases.isEmpty()) {
                view.put("add-aliases", addAliases).put("remove-aliases", removeAliases);
            }
            return view.put("anchors", Uploads.pems(replace))
                    .put("add-anchors", Uploads.pems(add))
                    .put(
                            "remove-anchors",
                            remove.stream()
                                    .flatMap(each -> each.matches("\\p{XDigit}{64}")
                                            ? Stream.of(each)
                                            : KeyFiles.certificates(Path.of(each)).stream()
                                                    .map(anchor -> anchor.key()
                                                            .fingerprint()
                                                            .hex()))
                                    .toList());
        }
    }
}
