package org.vouchsafe.cli.admin;

import static java.util.Objects.requireNonNullElse;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.vouchsafe.cli.shell.Printer;
import org.vouchsafe.cli.shell.Target;
import org.vouchsafe.cli.shell.Uploads;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description = {
            "Manage products: groups of devices with their IDevID CAs and voucher policy.",
            "A product that is defined in masa.yaml can be changed only in that file."
        })
public final class ProductCommand {
    @Command(description = "List products.")
    int list(@Mixin Target target) {
        return target.masa((api, printer) -> printer.list(api.at("products").all(), "", "name", "claim", "formats"));
    }

    @Command(description = "Show a product, its settings, and where each setting comes from.")
    int show(
            @Parameters(paramLabel = "NAME", description = "The product's name, such as routers.") String name,
            @Mixin Target target) {
        return target.masa((api, printer) -> print(api.at("products", name).get(), printer));
    }

    @Command(description = "Create a product, or change its settings.")
    int set(
            @Parameters(index = "0", paramLabel = "NAME", description = "The product's name, such as routers.")
                    String name,
            @Parameters(
                            index = "1..*",
                            paramLabel = "KEY=VALUE",
                            defaultValue = Option.NULL_VALUE,
                            description =
                                    "Settings with the same keys as in masa.yaml, such as claim=owner-only formats=cms,jws"
                                            + " nonceless.lifetime=30d. An empty value restores the default.")
                    @Nullable
                    Map<String, String> settings,
            @Mixin Target target) {
        JsonBuilder patch = new JsonBuilder();
        JsonBuilder nonceless = new JsonBuilder();
        requireNonNullElse(settings, Map.<String, String>of()).forEach((key, text) -> {
            Optional<Object> value = Optional.of(text)
                    .filter(given -> !given.isEmpty())
                    .map(given -> key.equals("formats") ? List.of(given.split(",", -1)) : given);
            (key.startsWith("nonceless.") ? nonceless : patch).put(key.replaceFirst("^nonceless\\.", ""), value);
        });
        return target.masaEvenIfNew((api, printer) ->
                print(api.at("products", name).send("PATCH", patch.put("nonceless", nonceless)), printer));
    }

    @Command(description = "Trust an IDevID CA for a product. The product is created if it does not exist.")
    int trust(
            @Parameters(paramLabel = "NAME", description = "The product's name, such as routers.") String name,
            @Option(
                            names = "--idevid-ca",
                            required = true,
                            paramLabel = "FILE",
                            description =
                                    "The certificate of a CA that issues the product's device certificates (IDevIDs), such as"
                                            + " maker-ca.pem. Repeatable.")
                    List<Path> cas,
            @Mixin Target target) {
        JsonBuilder body = new JsonBuilder().put("idevid-cas", Uploads.pems(cas));
        return target.masaEvenIfNew(
                (api, printer) -> print(api.at("products", name, "idevid-cas").send("POST", body), printer));
    }

    @Command(description = "Remove a product that has no devices.")
    int remove(
            @Parameters(paramLabel = "NAME", description = "The product's name, such as routers.") String name,
            @Mixin Target target) {
        return target.masa((api, printer) ->
                printer.result(api.at("products", name).send("DELETE", new JsonBuilder()), "Removed " + name + "."));
    }

    private static void print(Item.Members product, Printer printer) {
        printer.object(
                product,
                () -> printer.section("Settings", JsonMembers.objects(product, "settings"), "key", "value", "origin"));
    }
}
