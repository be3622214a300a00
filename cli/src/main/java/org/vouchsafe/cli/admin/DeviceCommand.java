package org.vouchsafe.cli.admin;

import java.util.Optional;
import org.vouchsafe.cli.shell.Target;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description = "Manage the inventory: which devices there are, and whose.",
        subcommands = {ImportCommand.class, MintCommand.class})
public final class DeviceCommand {
    @Command(description = "List devices.")
    int list(@Mixin Filter filter, @Mixin Target target) {
        return target.masa((api, printer) -> printer.list(
                filter.on(api.at("devices")).all().map(device -> printer.json() ? device : withVoucher(device)),
                filter.isByExpiry()
                        ? "No device has such a voucher."
                        : "No devices. Add some with: masa device import F",
                "serial-number",
                "owner",
                "product",
                "blocked",
                "has-idevid",
                "voucher",
                "expires-on"));
    }

    @Command(description = "Print devices as CSV that is safe to open in a spreadsheet, and can be imported again.")
    int export(@Mixin Filter filter, @Mixin Target target) {
        return target.masa((api, printer) -> printer.file(filter.on(api.at("devices.csv"))));
    }

    @Command(description = "Show a device and its history.")
    int show(@Mixin Named device, @Mixin Target target) {
        return target.masa((api, printer) -> {
            Item.Members shown = api.at("devices", device.serial)
                    .with("product", device.product)
                    .with("idevid-issuer", device.issuer)
                    .get();
            printer.object(
                    printer.json() ? shown : withVoucher(shown),
                    () -> printer.section(
                            "History", JsonMembers.objects(shown, "history"), "time", "action", "owner", "by", "note"));
        });
    }

    @Command(description = "Record a sale or a resale. The former owner's vouchers are renewed no more.")
    int transfer(
            @Mixin Noted device,
            @Option(
                            names = {"--to", "--owner"},
                            required = true,
                            paramLabel = "NAME",
                            description = "The new owner.")
                    String to,
            @Option(names = "--from", paramLabel = "NAME", description = "Only if it still belongs to this owner.")
                    Optional<String> from,
            @Mixin Target target) {
        return alter(target, device, "transfer", device.view().put("to", to).put("from", from), "belongs to " + to);
    }

    @Command(description = "Leave a device without an owner and without a first claim.")
    int release(
            @Mixin Noted device,
            @Option(names = "--from", paramLabel = "NAME", description = "Only if it still belongs to this owner.")
                    Optional<String> from,
            @Mixin Target target) {
        return alter(target, device, "release", device.view().put("from", from), "has no owner");
    }

    @Command(description = "Refuse every voucher for a stolen or returned device.")
    int block(@Mixin Noted device, @Mixin Target target) {
        return alter(target, device, "block", device.view(), "is blocked");
    }

    @Command(description = "Serve a blocked device again.")
    int unblock(@Mixin Noted device, @Mixin Target target) {
        return alter(target, device, "unblock", device.view(), "is not blocked");
    }

    @Command(name = "stop-renewal", description = "Renew none of the vouchers that a device has had so far.")
    int stopRenewal(@Mixin Noted device, @Mixin Target target) {
        return alter(target, device, "stop-renewal", device.view(), "will have none of its present vouchers renewed");
    }

    @Command(
            description =
                    "Say that a sold or blocked record means a device that is spelled otherwise, or has another CA.")
    int join(@Mixin Pair pair, @Mixin Target target) {
        return alter(target, pair, "join", pair.view(), "is joined with " + pair.device);
    }

    @Command(
            description = "Say that a device is not the one that a sold or blocked record means, so that it is served.")
    int distinguish(@Mixin Pair pair, @Mixin Target target) {
        return alter(target, pair, "distinguish", pair.view(), "no longer withholds " + pair.device);
    }

    @Command(description = "Take out a mistaken record that has had no voucher. Its history stays.")
    int remove(@Mixin Noted device, @Mixin Target target) {
        return alter(target, device, "remove", device.view(), "is no longer listed");
    }

    @Command(description = "Show what has happened to a serial number, even if its record has been removed.")
    int history(@Parameters(paramLabel = "SERIAL") String serial, @Mixin Target target) {
        return target.masa((api, printer) -> printer.list(
                api.at("devices", serial, "history").all(),
                "It has never been listed.",
                "time",
                "action",
                "owner",
                "by",
                "note"));
    }

    @Command(description = "List the imports that have changed the inventory, newest first.")
    int imports(@Mixin Target target) {
        return target.masa((api, printer) ->
                printer.list(api.at("past-imports").all(), "No imports.", "id", "time", "by", "devices", "undone"));
    }

    @Command(name = "undo-import", description = "Put back every record that an import changed, or none.")
    int undoImport(
            @Parameters(paramLabel = "ID", description = "As the import gave it, and `masa device imports` lists it.")
                    String id,
            @Option(names = "--unblock", description = "Lift the blocks that the import made, too.") boolean unblock,
            @Mixin Target target) {
        return target.masa((api, printer) -> {
            Item.Members undone = api.at("past-imports", id, "undo")
                    .with("unblock", Optional.of(unblock))
                    .send("POST", new JsonBuilder());
            printer.result(
                    undone,
                    "Import " + id + " is undone. Devices put back: " + JsonMembers.text(undone, "devices") + ".");
        });
    }

    /** Its latest voucher's id and expiry, as members of its own. */
    private static Item.Members withVoucher(Item.Members device) {
        Item.Members voucher = device.get("latest-voucher").orElse(new Item.Null()) instanceof Item.Members latest
                ? latest
                : Item.Members.NONE;
        return device.with("voucher", voucher.get("id").orElse(new Item.Null()))
                .with("expires-on", voucher.get("expires-on").orElse(new Item.Null()));
    }

    private static int alter(Target target, Named device, String action, JsonBuilder body, String outcome) {
        return target.masa((api, printer) -> printer.result(
                api.at("devices", device.serial, action).send("POST", body), device.serial + " " + outcome + "."));
    }

    static final class Filter {
        @Option(
                names = "--search",
                paramLabel = "TEXT",
                description = "The start of their serial numbers, in any case.")
        Optional<String> search = Optional.empty();

        @Option(names = "--owner", paramLabel = "NAME", description = "Only this owner's.")
        Optional<String> owner = Optional.empty();

        @Option(names = "--product", paramLabel = "NAME", description = "Only this product's.")
        Optional<String> product = Optional.empty();

        @Option(
                names = "--expires-within",
                paramLabel = "SPAN",
                description = "Only those whose latest voucher expires so soon, such as 7d.")
        Optional<String> within = Optional.empty();

        @Option(
                names = "--expired",
                description = "Only those whose latest voucher has expired; with --expires-within, both.")
        boolean expired;

        boolean isByExpiry() {
            return expired || within.isPresent();
        }

        ApiClient.Request on(ApiClient.Request request) {
            return request.with("search", search)
                    .with("owner", owner)
                    .with("product", product)
                    .with("expires-within", within)
                    .with("expired", Optional.of(true).filter(wanted -> expired));
        }
    }

    static class Named {
        @Parameters(index = "0", paramLabel = "SERIAL")
        String serial;

        @Option(
                names = "--product",
                paramLabel = "NAME",
                description = "If several devices have the serial number: its product.")
        Optional<String> product = Optional.empty();

        @Option(
                names = "--idevid-issuer",
                paramLabel = "ID",
                description = "If several devices have the serial number: its issuer.")
        Optional<String> issuer = Optional.empty();
    }

    static class Noted extends Named {
        @Option(
                names = {"--note", "--reason"},
                paramLabel = "TEXT",
                description = "For the device's history.")
        Optional<String> note = Optional.empty();

        JsonBuilder view() {
            return new JsonBuilder()
                    .put("product", product)
                    .put("idevid-issuer", issuer)
                    .put("note", note);
        }
    }

    static final class Pair extends Noted {
        @Parameters(
                index = "1",
                paramLabel = "DEVICE",
                description = "The serial number in the device's IDevID. SERIAL is the record's.")
        String device;

        @Option(
                names = "--device-product",
                paramLabel = "NAME",
                description = "The device's product, if there are several.")
        Optional<String> deviceProduct = Optional.empty();

        @Option(
                names = "--device-issuer",
                paramLabel = "ID",
                description = "The key identifier of the device's CA, as the incident gives it.")
        Optional<String> deviceIssuer = Optional.empty();

        @Override
        JsonBuilder view() {
            return super.view()
                    .put("device", device)
                    .put("device-product", deviceProduct)
                    .put("device-issuer", deviceIssuer);
        }
    }
}
