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

/** The devices that a form selects: the checked ones, all on its page, or all that match its filters. */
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

        /** The key comes back from the browser and grants nothing: the API checks access to each device and voucher. */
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

    /** Adds the fields that each device's checkbox needs. */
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

    /**
     * The devices are sorted, so that resubmitting the form gives the same order even if the list is now sorted
     * differently.
     */
    static List<Chosen> of(ScreenRequest request, ApiClient.Request filtered) {
        Stream<Item.Members> rows = switch (request.text("scope").orElse("ticked")) {
            case "ticked" -> posted(request, "ticked-");
            case "shown" -> posted(request, "shown-");
            case "found" -> filtered.all().limit(MOST_FOUND + 1);
            default -> throw new MalformedException("choose which devices to apply this to");
        };
        List<Chosen> chosen = rows.map(Chosen::of)
                .sorted(Comparator.comparing((Chosen each) -> JsonMembers.text(each.device, "serial-number"))
                        .thenComparing(each -> Json.write(each.device).text()))
                .toList();
        if (chosen.isEmpty()) {
            throw new MalformedException("no device is selected. Select some, or apply this to all");
        }
        if (chosen.size() > MOST_FOUND) {
            throw new MalformedException(
                    "more than 10,000 devices match the filters, so nothing was done. Narrow the filters, or export the list and upload it on the Order vouchers page");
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
