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
        description = "Manage the inventory of devices and their owners.",
        subcommands = {ImportCommand.class, MintCommand.class})
public final class DeviceCommand {
    @Command(description = "List the devices in the inventory.")
    int list(@Mixin Filter filter, @Mixin Target target) {
        return target.masa((api, printer) -> printer.list(
                filter.on(api.at("devices")).all().map(device -> printer.json() ? device : withVoucher(device)),
                filter.isByExpiry()
                        ? "No device has a voucher that matches the expiry filter."
                        : "No devices. Add some with: masa device import FILE",
                "serial-number",
                "owner",
                "product",
                "blocked",
                "has-idevid",
                "voucher",
                "expires-on"));
    }

    @Command(
            description = "Print the devices as CSV, which is safe to open in a spreadsheet and can be imported again.")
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
                            "History",
                            JsonMembers.objects(shown, "history").stream()
                                    .map(DeviceCommand::withSale)
                                    .toList(),
                            "time",
                            "action",
                            "owner",
                            "by",
                            "note"));
        });
    }

    @Command(
            description = {
                "Record that a device was sold or resold to an owner.",
                "The former owner's vouchers can no longer be renewed."
            })
    int transfer(
            @Mixin Noted device,
            @Option(
                            names = {"--to", "--owner"},
                            required = true,
                            paramLabel = "NAME",
                            description = "The new owner, such as acme.")
                    String to,
            @Option(
                            names = "--from",
                            paramLabel = "NAME",
                            description =
                                    "Make the change only if the device still belongs to this owner. Default: its current"
                                            + " owner is not checked.")
                    Optional<String> from,
            @Mixin Target target) {
        return alter(target, device, "transfer", device.view().put("to", to).put("from", from), "belongs to " + to);
    }

    @Command(
            description = {
                "Remove a device's owner, for example after a return.",
                "This also clears its first claim, which ties it to the first domain that onboarded it."
            })
    int release(
            @Mixin Noted device,
            @Option(
                            names = "--from",
                            paramLabel = "NAME",
                            description =
                                    "Make the change only if the device still belongs to this owner. Default: its current"
                                            + " owner is not checked.")
                    Optional<String> from,
            @Mixin Target target) {
        return alter(target, device, "release", device.view().put("from", from), "has no owner");
    }

    @Command(description = "Block a stolen or returned device, so that no voucher is issued for it.")
    int block(@Mixin Noted device, @Mixin Target target) {
        return alter(target, device, "block", device.view(), "is blocked");
    }

    @Command(description = "Unblock a device, so that vouchers can be issued for it again.")
    int unblock(@Mixin Noted device, @Mixin Target target) {
        return alter(target, device, "unblock", device.view(), "is not blocked");
    }

    @Command(
            name = "stop-renewal",
            description = "Prevent the renewal of all vouchers that have been issued for a device so far.")
    int stopRenewal(@Mixin Noted device, @Mixin Target target) {
        return alter(target, device, "stop-renewal", device.view(), "can no longer have its existing vouchers renewed");
    }

    @Command(
            description = {
                "Confirm that an inventory record and a device are the same device.",
                "Use this after a possible-match incident, when a sold or blocked record spells the"
                        + " serial number differently from the device's IDevID, or has another CA. The record's"
                        + " owner and block then apply to the device."
            })
    int join(@Mixin Pair pair, @Mixin Target target) {
        return alter(target, pair, "join", pair.view(), "is now recorded as the same device as " + pair.device);
    }

    @Command(
            description = {
                "Confirm that an inventory record and a similar device are different devices.",
                "Use this after a possible-match incident, so that the sold or blocked record no longer"
                        + " prevents vouchers for the device."
            })
    int distinguish(@Mixin Pair pair, @Mixin Target target) {
        return alter(target, pair, "distinguish", pair.view(), "no longer prevents vouchers for " + pair.device);
    }

    @Command(
            description = {
                "Remove a device record that was added by mistake.",
                "The device must not be blocked or have had a voucher. Its history is kept."
            })
    int remove(@Mixin Noted device, @Mixin Target target) {
        return alter(target, device, "remove", device.view(), "was removed from the inventory");
    }

    @Command(description = "Show the history of a serial number, even if its record has been removed.")
    int history(
            @Parameters(
                            paramLabel = "SERIAL",
                            description = "The serial number as it is in the inventory, such as SN-001.")
                    String serial,
            @Mixin Target target) {
        return target.masa((api, printer) -> printer.list(
                api.at("devices", serial, "history").all().map(event -> printer.json() ? event : withSale(event)),
                "This serial number has never been in the inventory.",
                "time",
                "action",
                "owner",
                "by",
                "note"));
    }

    @Command(description = "List the imports that changed the inventory, newest first.")
    int imports(@Mixin Target target) {
        return target.masa((api, printer) ->
                printer.list(api.at("past-imports").all(), "No imports.", "id", "time", "by", "devices", "undone"));
    }

    @Command(
            name = "undo-import",
            description = {
                "Undo an import.",
                "Every record that the import changed is restored. If any record cannot be restored,"
                        + " nothing is changed."
            })
    int undoImport(
            @Parameters(
                            paramLabel = "ID",
                            description = "The import's ID, such as 7. `masa device imports` lists the IDs.")
                    String id,
            @Option(
                            names = "--unblock",
                            description =
                                    "Also unblock the devices that the import blocked. Without this option, such an import is"
                                            + " not undone.")
                    boolean unblock,
            @Mixin Target target) {
        return target.masa((api, printer) -> {
            Item.Members undone = api.at("past-imports", id, "undo")
                    .with("unblock", Optional.of(unblock))
                    .send("POST", new JsonBuilder());
            printer.result(
                    undone,
                    "Import " + id + " was undone. Device records restored: " + JsonMembers.text(undone, "devices")
                            + ".");
        });
    }

    /** Copies the ID and expiry of the device's latest voucher to top-level fields, for display. */
    private static Item.Members withVoucher(Item.Members device) {
        Item.Members voucher = device.get("latest-voucher").orElse(new Item.Null()) instanceof Item.Members latest
                ? latest
                : Item.Members.NONE;
        return device.with("voucher", voucher.get("id").orElse(new Item.Null()))
                .with("expires-on", voucher.get("expires-on").orElse(new Item.Null()));
    }

    /** The API records a device's first sale as "transferred". To a person, that means a change of owner. */
    private static Item.Members withSale(Item.Members event) {
        return event.get("first-owner").equals(Optional.of(Item.of(true)))
                ? event.with("action", Item.of("sold"))
                : event;
    }

    private static int alter(Target target, Named device, String action, JsonBuilder body, String outcome) {
        return target.masa((api, printer) -> printer.result(
                api.at("devices", device.serial, action).send("POST", body), device.serial + " " + outcome + "."));
    }

    static final class Filter {
        @Option(
                names = "--search",
                paramLabel = "TEXT",
                description = "Only devices whose serial number starts with this text, such as SN-00. Case is ignored.")
        Optional<String> search = Optional.empty();

        @Option(names = "--owner", paramLabel = "NAME", description = "Only the devices of this owner, such as acme.")
        Optional<String> owner = Optional.empty();

        @Option(
                names = "--product",
                paramLabel = "NAME",
                description = "Only the devices of this product, such as routers.")
        Optional<String> product = Optional.empty();

        @Option(
                names = "--expires-within",
                paramLabel = "DURATION",
                description = "Only devices whose latest voucher expires within this duration, such as 7d.")
        Optional<String> within = Optional.empty();

        @Option(
                names = "--expired",
                description = "Only devices whose latest voucher has expired. With --expires-within, devices that meet"
                        + " either condition are included.")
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
        @Parameters(
                index = "0",
                paramLabel = "SERIAL",
                description = "The serial number as it is in the inventory, such as SN-001.")
        String serial;

        @Option(
                names = "--product",
                paramLabel = "NAME",
                description = "The device's product, such as routers. Needed only if several devices have the same"
                        + " serial number.")
        Optional<String> product = Optional.empty();

        @Option(
                names = "--idevid-issuer",
                paramLabel = "ID",
                description = "The key identifier of the CA that issued the device's IDevID, in hexadecimal or base64."
                        + " Needed only if several devices have the same serial number.")
        Optional<String> issuer = Optional.empty();
    }

    static class Noted extends Named {
        @Option(
                names = {"--note", "--reason"},
                paramLabel = "TEXT",
                description = "A note to record in the device's history, such as \"order 4711\".")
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
                description = "The serial number as it is in the device's IDevID certificate.")
        String device;

        @Option(
                names = "--device-product",
                paramLabel = "NAME",
                description = "The product of DEVICE. Needed only if there are several products.")
        Optional<String> deviceProduct = Optional.empty();

        @Option(
                names = "--device-issuer",
                paramLabel = "ID",
                description =
                        "The key identifier of the CA that issued the IDevID of DEVICE, as shown in the incident.")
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
