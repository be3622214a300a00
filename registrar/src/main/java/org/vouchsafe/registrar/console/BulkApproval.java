package org.vouchsafe.registrar.console;

import jakarta.ws.rs.core.Response;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.registrar.pledges.State;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.console.ScreenRequest;
import org.vouchsafe.server.http.Incoming;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.server.settings.Fields;

/**
 * Approves several pledges at once. The form lists each pledge, so only pledges that the operator has seen are
 * approved. It applies only to pledges awaiting approval, because holds and denials have to be lifted individually.
 */
final class BulkApproval {
    private BulkApproval() {}

    /** Adds a {@code row} and a {@code key} for the form to each pledge on the page that is awaiting approval. */
    static JsonBuilder offeredIn(JsonBuilder page) {
        List<Item.Members> rows = new ArrayList<>();
        List<JsonBuilder> waiting = new ArrayList<>();
        for (Item.Members pledge : JsonMembers.objects(page.item(), "items")) {
            Optional<JsonBuilder> choice = Optional.of(pledge)
                    .filter(BulkApproval::waits)
                    .map(each -> new JsonBuilder().put("row", waiting.size()).put("key", keyOf(each)));
            choice.ifPresent(waiting::add);
            rows.add(
                    choice.map(present -> pledge.with("choice", present.item())).orElse(pledge));
        }
        return page.put("items", rows).put("waiting", waiting).put("waiting-count", waiting.size());
    }

    static Response ofTicked(ScreenRequest request) {
        return approve(request, "ticked-");
    }

    static Response ofShown(ScreenRequest request) {
        return approve(request, "shown-");
    }

    private static Response approve(ScreenRequest request, String field) {
        List<Fields> chosen = IntStream.range(0, ScreenRequest.ROWS)
                .mapToObj(row -> request.text(field + row))
                .flatMap(Optional::stream)
                .map(key -> Fields.of(Incoming.form(key)))
                .toList();
        if (chosen.isEmpty()) {
            throw new MalformedException("select the pledges to approve");
        }
        long approved = chosen.stream()
                .map(named -> request.api("pledges", named.required("serial"), "approve")
                        .send(
                                "POST",
                                new JsonBuilder()
                                        .put("issuer", named.required("issuer"))
                                        .put("only-if-waiting", true)))
                .filter(after -> JsonMembers.text(after, "state").equals(State.APPROVED.toString()))
                .count();
        long left = chosen.size() - approved;
        return request.done("Pledges approved: " + approved + "."
                + (left == 0 ? "" : " Skipped because they are no longer awaiting approval: " + left + "."));
    }

    private static String keyOf(Item.Members pledge) {
        return "issuer=" + JsonMembers.text(pledge, "issuer") + "&serial="
                + ApiClient.encode(JsonMembers.text(pledge, "serial-number"));
    }

    private static boolean waits(Item.Members pledge) {
        return JsonMembers.text(pledge, "state").equals(State.AWAITING_APPROVAL.toString());
    }
}
