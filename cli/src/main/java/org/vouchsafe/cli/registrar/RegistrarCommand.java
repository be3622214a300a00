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
        description = "Run and manage a registrar, the owner's server that onboards devices.",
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
    @Command(description = "List the devices (pledges) that the registrar knows, with each one's state and the reason.")
    int pledges(
            @Option(
                            names = "--state",
                            paramLabel = "STATE",
                            description =
                                    "Only pledges in this state, such as awaiting-approval, held, refused or onboarded.")
                    Optional<String> state,
            @Option(
                            names = "--search",
                            paramLabel = "TEXT",
                            description = "Only devices whose serial number starts with this text, such as SN-00.")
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

    @Command(description = "Show a pledge and the domain certificates (LDevIDs) that were issued to it.")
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

    @Command(description = "Approve a pledge that is awaiting approval, is on hold, or has not connected yet.")
    int approve(@Mixin Named pledge, @Mixin Target target) {
        return pledge.rule("approve", new JsonBuilder(), target);
    }

    @Command(description = "Refuse a pledge from now on, even if it has not connected yet, and revoke its LDevIDs.")
    int deny(@Mixin Named pledge, @Mixin Target target) {
        return pledge.rule("deny", new JsonBuilder(), target);
    }

    @Command(
            description =
                    "List the serial numbers that are denied in advance, for devices that have not connected yet.")
    int denials(@Mixin Target target) {
        return target.registrar((api, printer) -> printer.list(
                api.at("denials").all(),
                "No serial numbers are denied.",
                "serial-number",
                "manufacturer",
                "by",
                "time"));
    }

    @Command(
            description = {
                "Revoke a pledge's LDevIDs.",
                "The pledge can onboard again. To prevent that, use `masa registrar deny`."
            })
    int revoke(
            @Mixin Named pledge,
            @Option(names = "--reason", paramLabel = "REASON", description = CertificateCommand.REASONS)
                    Optional<String> reason,
            @Mixin Target target) {
        return pledge.rule("revoke", new JsonBuilder().put("reason", reason), target);
    }

    @Command(
            name = "import",
            description = "Add the serial numbers in a CSV or Excel file to the list of devices to admit.")
    int importSheet(
            @Parameters(
                            paramLabel = "FILE",
                            description = "A CSV, TSV or Excel (.xlsx) file, or a plain list of serial numbers.")
                    Path file,
            @Option(
                            names = "--manufacturer",
                            paramLabel = "NAME",
                            description =
                                    "Admit these serial numbers only from this manufacturer, as named in registrar.yaml."
                                            + " Default: any trusted manufacturer.")
                    Optional<String> manufacturer,
            @Mixin SheetOptions reading,
            @Option(
                            names = "--cloud",
                            description =
                                    "The devices get their vouchers from a cloud registrar. Each may enroll here once without"
                                            + " requesting another voucher.")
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

    @Command(
            description = {
                "Load vouchers that were issued in advance.",
                "Their devices are admitted, and can onboard without a connection to the MASA."
            })
    int load(
            @Parameters(
                            paramLabel = "FILE",
                            arity = "1..*",
                            description = "Voucher files, or directories or ZIP files that contain them.")
                    List<Path> places,
            @Option(
                            names = "--manufacturer",
                            paramLabel = "NAME",
                            description =
                                    "The devices' manufacturer, as named in registrar.yaml. Required if several manufacturers"
                                            + " are trusted.")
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
            @Option(
                            names = "--search",
                            paramLabel = "TEXT",
                            description = "Only devices whose serial number starts with this text, such as SN-00.")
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

    @Command(description = "Remove a device's loaded vouchers.")
    int unload(
            @Parameters(
                            paramLabel = "SERIAL",
                            description = "The serial number as it is in the vouchers, such as SN-001.")
                    String serial,
            @Option(
                            names = "--manufacturer",
                            paramLabel = "NAME",
                            description =
                                    "Remove only the vouchers for this manufacturer's device. Default: any manufacturer.")
                    Optional<String> manufacturer,
            @Mixin Target target) {
        return target.registrar((api, printer) -> {
            Item.Members result = api.at("vouchers", serial)
                    .with("manufacturer", manufacturer)
                    .send("DELETE", InputStream.nullInputStream());
            printer.result(result, "Vouchers unloaded: " + JsonMembers.text(result, "unloaded") + ".");
        });
    }

    @Command(description = "Remove a device's staged SZTP data and its progress reports.")
    int unstage(
            @Parameters(paramLabel = "SERIAL", description = "The serial number as it was staged, such as SN-001.")
                    String serial,
            @Option(
                            names = "--manufacturer",
                            paramLabel = "NAME",
                            description =
                                    "The device's manufacturer, as named in registrar.yaml. Needed only if several"
                                            + " manufacturers use the same serial number.")
                    Optional<String> manufacturer,
            @Mixin Target target) {
        return target.registrar((api, printer) -> printer.result(
                api.at("staged", serial)
                        .with("manufacturer", manufacturer)
                        .send("DELETE", InputStream.nullInputStream()),
                serial + " is no longer staged."));
    }

    static final class Named {
        @Parameters(paramLabel = "SERIAL", description = "The device's serial number, such as SN-001.")
        String serial;

        @Option(
                names = "--manufacturer",
                paramLabel = "NAME",
                description = "The device's manufacturer, as named in registrar.yaml. Needed only if several"
                        + " manufacturers use the same serial number.")
        Optional<String> manufacturer = Optional.empty();

        @Option(
                names = "--issuer",
                paramLabel = "ID",
                description = "The issuer of the device's IDevID, as shown by `masa registrar pledges --json`. Needed"
                        + " only if --manufacturer does not identify the device.")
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
