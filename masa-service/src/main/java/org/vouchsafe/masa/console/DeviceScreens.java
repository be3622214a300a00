package org.vouchsafe.masa.console;

import static java.util.stream.Collectors.joining;

import jakarta.ws.rs.core.Response;
import java.io.ByteArrayInputStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.api.Reading;
import org.vouchsafe.server.console.Screen;
import org.vouchsafe.server.console.Visit;
import org.vouchsafe.server.http.HttpError;
import org.vouchsafe.server.settings.View;
import org.vouchsafe.sheets.Csv;

/** The inventory, its import, and one device's story. */
final class DeviceScreens {
    private static final String SERIAL = "serial-number";
    private static final int SHOWN_OF_A_KIND = 100;

    private DeviceScreens() {}

    static List<Screen> all() {
        return List.of(
                new Screen(
                                "devices",
                                "Devices",
                                visit -> visit.list(visit.passing(visit.api("devices"), "search", "owner")))
                        .inMenuOf(Role.values())
                        .offering(
                                "csv",
                                visit -> visit.download(
                                        visit.passing(visit.api("devices.csv"), "search", "owner"),
                                        "text/csv; charset=utf-8",
                                        "devices.csv")),
                new Screen("import", "Import devices", visit -> new View())
                        .on("preview", visit -> visit.show(new View().put("plan", importing(visit, true))))
                        .on("import", DeviceScreens::importAll),
                new Screen("device", "Device", DeviceScreens::device)
                        .about(SERIAL, "product", "idevid-issuer")
                        .on(
                                "transfer",
                                visit -> change(stillAsShown(visit), "transfer", "The sale is recorded.", "to", "from"))
                        .on(
                                "release",
                                visit -> change(stillAsShown(visit), "release", "The device is released.", "from"))
                        .on(
                                "block",
                                visit -> change(visit, "block", "The device is blocked. It gets no more vouchers."))
                        .on("unblock", visit -> change(visit, "unblock", "The device is unblocked."))
                        .on(
                                "stop-renewal",
                                visit -> change(visit, "stop-renewal", "Its present vouchers will not be renewed.")));
    }

    private static Item.Members importing(Visit visit, boolean dryRun) {
        Bytes file = visit.upload("file")
                .orElseThrow(() -> new MalformedException("choose a file, or paste serial numbers"));
        return visit.passing(visit.api("imports"), "owner", "product", "transfer", "encoding")
                .with("dry-run", Optional.of(dryRun))
                .send("POST", new ByteArrayInputStream(file.toArray()));
    }

    private static Response importAll(Visit visit) {
        Item.Members counts = importing(visit, false);
        return visit.goTo(
                "devices",
                Stream.of("added", "updated", "transferred", "unchanged")
                        .filter(effect -> !Reading.text(counts, effect).equals("0"))
                        .map(effect -> Reading.text(counts, effect) + " " + effect)
                        .collect(joining(", ", "Imported: ", ".")));
    }

    private static View device(Visit visit) {
        Optional<Item.Members> device = entry(visit);
        List<View> timeline = new ArrayList<>();
        device.ifPresent(found ->
                Reading.objects(found, "history").forEach(event -> timeline.add(0, moment("change", "time", event))));
        if (!visit.isOneOf(Role.SALES)) {
            latest(visit, "vouchers").stream()
                    .filter(voucher -> isNotATwins(voucher, visit))
                    .forEach(voucher -> timeline.add(0, moment("voucher", "issued-at", voucher)));
        }
        if (visit.isOneOf(Role.ADMIN, Role.AUDITOR)) {
            latest(visit, "refusals").forEach(refusal -> timeline.add(0, moment("refusal", "time", refusal)));
        }
        if (timeline.isEmpty() && device.isEmpty()) {
            throw new HttpError(404, "there is no device " + SafeText.quoted(visit.required(SERIAL)));
        }
        timeline.sort(Comparator.comparing((View moment) -> Reading.text(moment.item(), "time"))
                .reversed());
        return new View()
                .put("device", device)
                .put("timeline", timeline)
                .put("sheet", device.map(DeviceScreens::asSheet));
    }

    private static boolean isNotATwins(Item.Members voucher, Visit visit) {
        return Stream.of("product", "idevid-issuer")
                .allMatch(name -> visit.text(name).isEmpty()
                        || Reading.optional(voucher, name).isEmpty()
                        || visit.text(name).equals(Reading.optional(voucher, name)));
    }

    /** For the order form. */
    private static String asSheet(Item.Members device) {
        List<String> columns = Stream.of(SERIAL, "product", "idevid-issuer")
                .filter(name -> Reading.optional(device, name).isPresent())
                .toList();
        return Csv.row(columns)
                + Csv.row(
                        columns.stream().map(name -> Reading.text(device, name)).toList());
    }

    /** The API can be told which owner to expect, but not to expect none. */
    private static Visit stillAsShown(Visit visit) {
        if (!entry(visit).flatMap(device -> Reading.optional(device, "owner")).equals(visit.text("from"))) {
            throw new HttpError(409, "the device has changed hands since that page was shown. Nothing was done");
        }
        return visit;
    }

    /** A device that has only had vouchers, or refusals, is not in the inventory; but it has a story. */
    private static Optional<Item.Members> entry(Visit visit) {
        try {
            return Optional.of(visit.passing(visit.api("devices", visit.required(SERIAL)), "product", "idevid-issuer")
                    .get());
        } catch (HttpError error) {
            if (error.status() != 404) {
                throw error;
            }
            return Optional.empty();
        }
    }

    /** Oldest first. */
    private static List<Item.Members> latest(Visit visit, String route) {
        List<Item.Members> items = new ArrayList<>(visit.passing(visit.api(route), SERIAL)
                .with("limit", Optional.of(SHOWN_OF_A_KIND))
                .page()
                .items());
        Collections.reverse(items);
        return items;
    }

    private static View moment(String kind, String timeMember, Item.Members what) {
        return new View().put("time", what.require(timeMember)).put(kind, what);
    }

    private static Response change(Visit visit, String change, String notice, String... fields) {
        String[] names = Stream.concat(Stream.of(fields), Stream.of("note", "product", "idevid-issuer"))
                .toArray(String[]::new);
        visit.api("devices", visit.required(SERIAL), change).send("POST", visit.body(names));
        return visit.done(notice);
    }
}
