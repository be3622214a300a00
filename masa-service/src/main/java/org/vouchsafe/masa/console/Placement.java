package org.vouchsafe.masa.console;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.vouchsafe.crypto.TextFiles;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.server.console.ScreenRequest;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonListReader;
import org.vouchsafe.server.json.JsonMembers;

/** An order or a renewal from a form, and its result for the template {@code order-result}. */
final class Placement {
    private static final int PART = 1000;
    private static final int SHOWN = 100;

    private final List<JsonBuilder> issued = new ArrayList<>();
    private final List<Item.Members> failed = new ArrayList<>();
    private final Set<String> warnings = new TreeSet<>();

    /**
     * The data for the order form. Its idempotency key makes a reload of the result show the same vouchers instead of
     * issuing new ones. If the owner has several trust anchors, none is preselected, because a voucher that pins the
     * wrong one cannot be recalled.
     */
    static JsonBuilder form(JsonBuilder page, ScreenRequest request, Optional<String> owner) {
        List<Item.Members> anchors = owner.map(
                        name -> JsonMembers.objects(request.api("owners", name).get(), "anchors"))
                .orElse(List.of());
        Optional<String> typed = request.text("anchor").map(TextFiles::withoutSpace);
        Item.Members chosen = anchors.stream()
                .filter(anchor ->
                        typed.equals(JsonMembers.optional(anchor, "pem").map(TextFiles::withoutSpace)))
                .findFirst()
                .orElse(anchors.size() == 1 ? anchors.get(0) : Item.Members.NONE);
        return page.put("key", Bytes.random(16).hex())
                .put(
                        "anchors",
                        anchors.stream()
                                .map(anchor -> anchor.with("chosen", Item.of(anchor.equals(chosen))))
                                .toList());
    }

    /** The terms of a new order, from the fields of the template {@code order-terms}. */
    static JsonBuilder terms(ScreenRequest request) {
        JsonBuilder terms = request.body("owner", "format", "expires");
        OwnerScreens.certificates(request, "pin")
                .or(() -> request.text("anchor").map(List::of))
                .ifPresent(pin -> terms.put("pin", pin));
        return terms;
    }

    static Placement place(ScreenRequest request, String route, JsonBuilder terms, List<Item.Members> devices) {
        Placement placement = new Placement();
        for (int from = 0; from < devices.size(); from += PART) {
            // The results are streamed, because a full batch of ML-DSA vouchers would not fit in a small heap.
            JsonListReader results = new JsonListReader(placement::add);
            request.api(route)
                    .header("Idempotency-Key", request.required("key"))
                    .send(
                            "POST",
                            terms.put("devices", devices.subList(from, Math.min(from + PART, devices.size()))),
                            results);
            results.requireWhole();
        }
        return placement;
    }

    /** A result as the API gives it: a voucher's id and expiry, or an error. */
    void add(Item.Members result) {
        if (JsonMembers.optional(result, "error").isPresent()) {
            failed.add(result);
            return;
        }
        JsonMembers.optional(result, "warning").ifPresent(warnings::add);
        issued.add(new JsonBuilder()
                .put("id", result.require("id"))
                .put("serial-number", result.require("serial-number"))
                .put("expires-on", result.require("expires-on")));
    }

    JsonBuilder view() {
        return new JsonBuilder()
                .put("warnings", warnings)
                .put("issued-count", issued.size())
                .put("issued", issued.stream().limit(SHOWN).toList())
                .put(
                        "ids",
                        issued.stream()
                                .map(each -> JsonMembers.text(each.item(), "id"))
                                .collect(joining(" ")))
                .put("failed-count", failed.size())
                .put("failed", failed.stream().limit(SHOWN).toList())
                .put("shortened", issued.size() > SHOWN || failed.size() > SHOWN);
    }
}
