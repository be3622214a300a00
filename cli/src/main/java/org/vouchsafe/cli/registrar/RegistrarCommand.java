package org.vouchsafe.cli.registrar;

import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.vouchsafe.cli.shell.SheetOptions;
import org.vouchsafe.cli.shell.Target;
import org.vouchsafe.cli.shell.Uploads;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.internal.Folders;
import org.vouchsafe.masa.inspection.Dumps;
import org.vouchsafe.registrar.vouchers.VoucherUpload;
import org.vouchsafe.registrar.vouchers.VoucherZip;
import org.vouchsafe.server.api.SheetMembers;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description = "Run and operate a registrar.",
        subcommands = {
            RegistrarServeCommand.class,
            StageCommand.class,
            StagedCommand.class,
            MediaCommand.class,
            DhcpCommand.class,
            CertificateCommand.class,
            CaCommand.class,
            AgentsCommand.class,
            ProxyCommand.class
        })
public final class RegistrarCommand {
    @Command(description = "List pledges: each one's state, and why it is there.")
    int pledges(
            @Option(names = "--state", paramLabel = "STATE", description = "Only those in this state.")
                    Optional<String> state,
            @Option(names = "--search", paramLabel = "TEXT", description = "The start of their serial numbers.")
                    Optional<String> search,
            @Mixin Target target) {
        return target.registrar((api, printer) -> printer.list(
                api.at("pledges").with("state", state).with("search", search).all(),
                "No pledges.",
                "serial-number",
                "manufacturer",
                "state",
                "updated-at",
                "reason"));
    }

    @Command(description = "Show a pledge and its LDevIDs.")
    int show(@Mixin Named pledge, @Mixin Target target) {
        return target.registrar((api, printer) -> {
            Item.Members shown = api.at("pledges", pledge.serial)
                    .with("manufacturer", pledge.manufacturer)
                    .with("issuer", pledge.issuer)
                    .get();
            printer.object(
                    shown,
                    () -> printer.section(
                            "LDevIDs", JsonMembers.objects(shown, "ldevids"), "number", "not-after", "revoked-at"));
        });
    }

    @Command(description = "Admit a pledge that is waiting or held, or one that has yet to call.")
    int approve(@Mixin Named pledge, @Mixin Target target) {
        return pledge.rule("approve", new JsonBuilder(), target);
    }

    @Command(description = "Refuse a pledge from now on, even one that has yet to call, and revoke its LDevIDs.")
    int deny(@Mixin Named pledge, @Mixin Target target) {
        return pledge.rule("deny", new JsonBuilder(), target);
    }

    @Command(description = "List the serial numbers that are denied to any device that has yet to call.")
    int denials(@Mixin Target target) {
        return target.registrar((api, printer) ->
                printer.list(api.at("denials").all(), "None.", "serial-number", "manufacturer", "by", "time"));
    }

    @Command(description = "Revoke a pledge's LDevIDs. It may onboard again.")
    int revoke(
            @Mixin Named pledge,
            @Option(names = "--reason", paramLabel = "REASON", description = CertificateCommand.REASONS)
                    Optional<String> reason,
            @Mixin Target target) {
        return pledge.rule("revoke", new JsonBuilder().put("reason", reason), target);
    }

    @Command(name = "import", description = "Add a sheet of serial numbers to the list of devices to admit.")
    int importSheet(
            @Parameters(paramLabel = "F", description = "CSV, TSV, xlsx or a plain list.") Path file,
            @Option(
                            names = "--manufacturer",
                            paramLabel = "NAME",
                            description = "Only as this manufacturer's. Default: any trusted one's.")
                    Optional<String> manufacturer,
            @Mixin SheetOptions reading,
            @Option(
                            names = "--cloud",
                            description =
                                    "They get their vouchers from a cloud registrar, and may each enroll here once without another.")
                    boolean cloud,
            @Mixin Target target) {
        return target.registrar((api, printer) -> {
            Item.Members result = Uploads.post(
                    SheetMembers.with(api.at("imports"), reading.choices())
                            .with("manufacturer", manufacturer)
                            .with("cloud", Optional.of(cloud)),
                    file);
            printer.result(result, "Serial numbers listed: " + JsonMembers.text(result, "listed") + ".");
            if (!printer.json()) {
                SheetMembers.sentences(result).forEach(printer.out()::println);
            }
            printer.warnings(result);
        });
    }

    @Command(description = "Load vouchers that were ordered in advance. Their devices are admitted, and need no MASA.")
    int load(
            @Parameters(paramLabel = "F", arity = "1..*", description = "Vouchers, or folders or zips of them.")
                    List<Path> places,
            @Option(
                            names = "--manufacturer",
                            paramLabel = "NAME",
                            description = "Whose devices they are for. Needed if several are trusted.")
                    Optional<String> manufacturer,
            @Mixin Target target) {
        List<Path> files = places.stream()
                .flatMap(each -> Files.isDirectory(each) ? Folders.filesIn(each).stream() : Stream.of(each))
                .distinct()
                .toList();
        return target.registrar((api, printer) -> {
            VoucherUpload upload = new VoucherUpload(
                    api.at("vouchers"), manufacturer, count -> printer.note("Loaded so far: " + count + "."));
            for (Path file : files) {
                if (VoucherZip.isOne(file)) {
                    VoucherZip.read(file, file.toString(), (name, voucher) -> upload.add(file + "/" + name, voucher));
                } else {
                    upload.add(file.toString(), Dumps.read(file));
                }
            }
            int loaded = upload.finish();
            printer.result(new JsonBuilder().put("loaded", loaded).item(), "Vouchers loaded: " + loaded + ".");
        });
    }

    @Command(description = "List the loaded vouchers.")
    int vouchers(
            @Option(names = "--search", paramLabel = "TEXT", description = "The start of their serial numbers.")
                    Optional<String> search,
            @Mixin Target target) {
        return target.registrar((api, printer) -> printer.list(
                api.at("vouchers").with("search", search).all(),
                "No vouchers are loaded.",
                "serial-number",
                "manufacturer",
                "format",
                "expires-on",
                "rejected"));
    }

    @Command(description = "Take out a device's loaded vouchers.")
    int unload(
            @Parameters(paramLabel = "SERIAL", description = "As its vouchers have it.") String serial,
            @Option(names = "--manufacturer", paramLabel = "NAME", description = "Only this manufacturer's.")
                    Optional<String> manufacturer,
            @Mixin Target target) {
        return target.registrar((api, printer) -> {
            Item.Members result = api.at("vouchers", serial)
                    .with("manufacturer", manufacturer)
                    .send("DELETE", InputStream.nullInputStream());
            printer.result(result, "Vouchers unloaded: " + JsonMembers.text(result, "unloaded") + ".");
        });
    }

    @Command(description = "Remove what is staged for a device, and its progress reports.")
    int unstage(
            @Parameters(paramLabel = "SERIAL", description = "As it was staged.") String serial,
            @Option(
                            names = "--manufacturer",
                            paramLabel = "NAME",
                            description = "If several have the serial number: whose.")
                    Optional<String> manufacturer,
            @Mixin Target target) {
        return target.registrar((api, printer) -> printer.result(
                api.at("staged", serial)
                        .with("manufacturer", manufacturer)
                        .send("DELETE", InputStream.nullInputStream()),
                serial + " is no longer staged."));
    }

    static final class Named {
        @Parameters(paramLabel = "SERIAL")
        String serial;

        @Option(
                names = "--manufacturer",
                paramLabel = "NAME",
                description = "If several pledges have the serial number: whose.")
        Optional<String> manufacturer = Optional.empty();

        @Option(
                names = "--issuer",
                paramLabel = "ID",
                description = "If that is not enough: its issuer, as `pledges --json` shows it.")
        Optional<String> issuer = Optional.empty();

        int rule(String action, JsonBuilder body, Target target) {
            return target.registrar((api, printer) -> {
                Item.Members after = api.at("pledges", serial, action)
                        .send("POST", body.put("manufacturer", manufacturer).put("issuer", issuer));
                printer.result(
                        after,
                        serial + " is " + JsonMembers.text(after, "state") + ": " + JsonMembers.text(after, "reason")
                                + ".");
            });
        }
    }
}
