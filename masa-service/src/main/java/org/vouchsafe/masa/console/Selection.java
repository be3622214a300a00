package org.vouchsafe.masa.console;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.console.ScreenRequest;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;

/** The devices that a form means: the ticked ones, all that its page showed, or all that its filters find. */
final class Selection {
    /** A small form must not fill the heap. */
    private static final int MOST_FOUND = 10_000;

    private Selection() {}

    /** A device as an order names it, and the id and expiry of its latest voucher. */
    record Chosen(Item.Members device, Optional<Item.Members> voucher) {
        /** From a row of the API's list, or from its {@link #key}. */
        static Chosen of(Item.Members row) {
            return new Chosen(
                    pick(row, "serial-number", "product", "idevid-issuer"),
                    row.get("latest-voucher")
                            .filter(voucher -> !(voucher instanceof Item.Null))
                            .map(voucher -> pick(voucher.asMembers("a voucher"), "id", "expires-on")));
        }

        /** It comes back from the browser, and grants nothing: the API judges each device and voucher. */
        String key() {
            return Json.write(voucher.map(latest -> device.with("latest-voucher", latest))
                            .orElse(device))
                    .base64Url();
        }

        private static Item.Members pick(Item.Members all, String... names) {
            JsonBuilder some = new JsonBuilder();
            Stream.of(names).forEach(name -> some.put(name, all.require(name)));
            return some.item();
        }
    }

    /** Gives each device of a page what its box needs. */
    static List<Item.Members> rows(ScreenRequest request, List<Item.Members> devices) {
        return IntStream.range(0, devices.size())
                .mapToObj(row -> {
                    String key = Chosen.of(devices.get(row)).key();
                    return devices.get(row)
                            .with("row", Item.of(row))
                            .with("row-key", Item.of(key))
                            .with(
                                    "ticked",
                                    Item.of(request.text("ticked-" + row).equals(Optional.of(key))));
                })
                .toList();
    }

    /** In an order of their own, so that a repeat of the form is the same order even if the list has been sorted anew. */
    static List<Chosen> of(ScreenRequest request, ApiClient.Request filtered) {
        Stream<Item.Members> rows = switch (request.text("scope").orElse("ticked")) {
            case "ticked" -> posted(request, "ticked-");
            case "shown" -> posted(request, "shown-");
            case "found" -> filtered.all().limit(MOST_FOUND + 1);
            default -> throw new MalformedException("choose which devices are meant");
        };
        List<Chosen> chosen = rows.map(Chosen::of)
                .sorted(Comparator.comparing((Chosen each) -> JsonMembers.text(each.device, "serial-number"))
                        .thenComparing(each -> Json.write(each.device).text()))
                .toList();
        if (chosen.isEmpty()) {
            throw new MalformedException("no device is chosen. Tick some, or apply this to all");
        }
        if (chosen.size() > MOST_FOUND) {
            throw new MalformedException(
                    "the filters find more than 10,000 devices, so nothing was done. Narrow them, or export the list and"
                            + " give it to Order vouchers as a sheet");
        }
        return chosen;
    }

    /** A page may run over its usual length, and its rows are numbered without a gap. */
    private static Stream<Item.Members> posted(ScreenRequest request, String prefix) {
        return IntStream.iterate(0, row -> request.text("shown-" + row).isPresent(), row -> row + 1)
                .mapToObj(row -> request.text(prefix + row))
                .flatMap(Optional::stream)
                .map(key -> Json.read(Bytes.fromBase64(key)).asMembers("a device"));
    }
}
