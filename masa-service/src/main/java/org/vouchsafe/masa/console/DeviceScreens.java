package org.vouchsafe.masa.console;

import static java.util.stream.Collectors.joining;

import jakarta.ws.rs.core.Response;
import java.io.ByteArrayInputStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.api.SheetMembers;
import org.vouchsafe.server.console.NameChoice;
import org.vouchsafe.server.console.Screen;
import org.vouchsafe.server.console.ScreenRequest;
import org.vouchsafe.server.http.HttpError;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.sheets.Column;
import org.vouchsafe.sheets.Csv;

/** The import page, and the page of a single device. */
final class DeviceScreens {
    private static final String SERIAL = "serial-number";
    private static final int SHOWN_OF_A_KIND = 100;

    private DeviceScreens() {}

    static List<Screen> all() {
        return List.of(
                new Screen(
                                "import",
                                "Import devices",
                                request -> new JsonBuilder()
                                        .put("owners", NameChoice.ofOwner(request, "owner", "none"))
                                        .put("products", NameChoice.ofProduct(request, "product", "not given")))
                        .on("preview", DeviceScreens::preview)
                        .on("import", DeviceScreens::importAll),
                new Screen("device", "Device", DeviceScreens::device)
                        .about(SERIAL, "product", "idevid-issuer")
                        .on(
                                "transfer",
                                request -> change(
                                        stillAsShown(request), "transfer", "The sale is recorded.", "to", "from"))
                        .on(
                                "release",
                                request -> change(stillAsShown(request), "release", "The device is released.", "from"))
                        .on(
                                "block",
                                request -> change(request, "block", "The device is blocked. It gets no more vouchers."))
                        .on("unblock", request -> change(request, "unblock", "The device is unblocked."))
                        .on(
                                "stop-renewal",
                                request -> change(
                                        request,
                                        "stop-renewal",
                                        "The device's existing vouchers will not be renewed.")));
    }

    private static Response preview(ScreenRequest request) {
        Item.Members plan = importing(request, true);
        return request.show(new JsonBuilder()
                .put("plan", plan)
                .put("resold", resold(plan))
                .put("understood", SheetMembers.sentences(plan)));
    }

    private static Item.Members importing(ScreenRequest request, boolean dryRun) {
        Bytes file = request.upload("file")
                .orElseThrow(() -> new MalformedException("choose a file, or paste serial numbers"));
        return SheetMembers.with(
                        request.passing(request.api("imports"), "owner", "product", "transfer"),
                        SheetMembers.choices(request::text, Column.values()))
                .with("dry-run", Optional.of(dryRun))
                .send("POST", new ByteArrayInputStream(file.toArray()));
    }

    private static Response importAll(ScreenRequest request) {
        Item.Members counts = importing(request, false);
        String effects = Stream.of(
                        Map.entry("added", count(counts, "added")),
                        Map.entry("updated", count(counts, "updated")),
                        Map.entry("sold", count(counts, "first-owner")),
                        Map.entry("transferred", resold(counts)),
                        Map.entry("unchanged", count(counts, "unchanged")))
                .filter(effect -> effect.getValue() > 0)
                .map(effect -> effect.getValue() + " " + effect.getKey())
                .collect(joining(", ", "Imported: ", "."));
        long ownerless = count(counts, "ownerless");
        return request.goTo(
                "devices",
                ScreenRequest.withWarnings(
                        effects + (ownerless == 0 ? "" : " With no owner: " + ownerless + "."), counts));
    }

    /** How many devices go from one owner to another. The API's {@code transferred} also counts first sales. */
    private static long resold(Item.Members result) {
        return count(result, "transferred") - count(result, "first-owner");
    }

    private static long count(Item.Members result, String field) {
        return result.require(field).asLong(field);
    }

    private static JsonBuilder device(ScreenRequest request) {
        Optional<Item.Members> device = entry(request);
        List<JsonBuilder> timeline = new ArrayList<>();
        device.ifPresent(found -> JsonMembers.objects(found, "history")
                .forEach(event -> timeline.add(0, moment("change", "time", event))));
        if (!request.isOneOf(Role.SALES)) {
            latest(request, "vouchers").stream()
                    .filter(voucher -> isNotATwins(voucher, request))
                    .forEach(voucher -> timeline.add(0, moment("voucher", "issued-at", voucher)));
        }
        if (request.isOneOf(Role.ADMIN, Role.AUDITOR)) {
            latest(request, "refusals").forEach(refusal -> timeline.add(0, moment("refusal", "time", refusal)));
        }
        if (timeline.isEmpty() && device.isEmpty()) {
            throw new HttpError(404, "there is no device " + SafeText.quoted(request.required(SERIAL)));
        }
        timeline.sort(Comparator.comparing((JsonBuilder moment) -> JsonMembers.text(moment.item(), "time"))
                .reversed());
        return new JsonBuilder()
                .put("device", device)
                .put("timeline", timeline)
                .put(
                        "owners",
                        request.isOneOf(Role.ADMIN, Role.SALES)
                                ? NameChoice.ofOwner(request, "to", "")
                                : Optional.empty())
                .put(
                        "shortened",
                        device.filter(found -> !JsonMembers.text(found, "earlier-events")
                                        .equals("0"))
                                .isPresent())
                .put("sheet", device.map(DeviceScreens::asSheet));
    }

    private static boolean isNotATwins(Item.Members voucher, ScreenRequest request) {
        return Stream.of("product", "idevid-issuer")
                .allMatch(name -> request.text(name).isEmpty()
                        || JsonMembers.optional(voucher, name).isEmpty()
                        || request.text(name).equals(JsonMembers.optional(voucher, name)));
    }

    /** For the order form. */
    private static String asSheet(Item.Members device) {
        List<String> columns = Stream.of(SERIAL, "product", "idevid-issuer")
                .filter(name -> JsonMembers.optional(device, name).isPresent())
                .toList();
        return Csv.row(columns)
                + Csv.row(columns.stream()
                        .map(name -> JsonMembers.text(device, name))
                        .toList());
    }

    /** The API can check for an expected owner, but not for "no owner", so the console checks that itself. */
    private static ScreenRequest stillAsShown(ScreenRequest request) {
        if (!entry(request)
                .flatMap(device -> JsonMembers.optional(device, "owner"))
                .equals(request.text("from"))) {
            throw new HttpError(
                    409,
                    "the device's owner has changed since the page was loaded. Nothing was changed; reload the page");
        }
        return request;
    }

    /** A device that has only had vouchers, or refusals, is not in the inventory; but it still has a timeline. */
    private static Optional<Item.Members> entry(ScreenRequest request) {
        try {
            return Optional.of(
                    request.passing(request.api("devices", request.required(SERIAL)), "product", "idevid-issuer")
                            .get());
        } catch (HttpError error) {
            if (error.status() != 404) {
                throw error;
            }
            return Optional.empty();
        }
    }

    /** Oldest first. */
    private static List<Item.Members> latest(ScreenRequest request, String route) {
        List<Item.Members> items = new ArrayList<>(request.passing(request.api(route), SERIAL)
                .with("limit", Optional.of(SHOWN_OF_A_KIND))
                .page()
                .items());
        Collections.reverse(items);
        return items;
    }

    private static JsonBuilder moment(String kind, String timeMember, Item.Members what) {
        return new JsonBuilder().put("time", what.require(timeMember)).put(kind, what);
    }

    private static Response change(ScreenRequest request, String change, String notice, String... fields) {
        String[] names = Stream.concat(Stream.of(fields), Stream.of("note", "product", "idevid-issuer"))
                .toArray(String[]::new);
        request.api("devices", request.required(SERIAL), change).send("POST", request.body(names));
        return request.done(notice);
    }
}
