package org.vouchsafe.masa.admin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.vouchsafe.server.access.Role.ADMIN;
import static org.vouchsafe.server.access.Role.AUDITOR;
import static org.vouchsafe.server.access.Role.OWNER;

import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.core.StreamingOutput;
import java.time.InstantSource;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.vouchsafe.crypto.PathBuilder;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.masa.audit.Recorded;
import org.vouchsafe.masa.audit.RefusalLog;
import org.vouchsafe.masa.audit.VoucherLog;
import org.vouchsafe.masa.inventory.DeviceName;
import org.vouchsafe.masa.issuance.Orders;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.api.Allow;
import org.vouchsafe.server.api.ApiCall;
import org.vouchsafe.server.http.Replies;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.settings.Fields;
import org.vouchsafe.server.sso.People;
import org.vouchsafe.server.store.Page;
import org.vouchsafe.voucher.Format;

@Path("/api/v1")
public final class VoucherRoutes {
    private final Orders orders;
    private final VoucherLog log;
    private final RefusalLog refusals;
    private final People people;
    private final InstantSource clock;

    public VoucherRoutes(Orders orders, VoucherLog log, RefusalLog refusals, People people, InstantSource clock) {
        this.orders = orders;
        this.log = log;
        this.refusals = refusals;
        this.people = people;
        this.clock = clock;
    }

    @POST
    @Path("orders")
    @Allow({ADMIN, OWNER})
    public Response order(@Context ContainerRequestContext context) {
        return place(new ApiCall(context), false);
    }

    @POST
    @Path("renewals")
    @Allow({ADMIN, OWNER})
    public Response renew(@Context ContainerRequestContext context) {
        return place(new ApiCall(context), true);
    }

    @GET
    @Path("vouchers")
    @Allow({ADMIN, AUDITOR, OWNER})
    public Response list(@Context ContainerRequestContext context) {
        ApiCall call = new ApiCall(context);
        Set<String> colleagues = people.colleaguesOf(call.caller());
        return ApiCall.reply(call.query(query -> log.list(call.caller(), filter(query), Page.Request.of(query)))
                .map(each -> Views.of(each, call.caller(), colleagues)));
    }

    @GET
    @Path("vouchers.csv")
    @Allow({ADMIN, AUDITOR, OWNER})
    public Response export(@Context ContainerRequestContext context) {
        ApiCall call = new ApiCall(context);
        Caller caller = call.caller();
        VoucherLog.Filter filter = call.query(VoucherRoutes::filter);
        Set<String> colleagues = people.colleaguesOf(caller);
        return ApiCall.csv(
                "vouchers.csv",
                List.of(
                        "id",
                        "issued-at",
                        "serial-number",
                        "product",
                        "owner",
                        "assertion",
                        "format",
                        "nonce",
                        "expires-on",
                        "domain-id",
                        "requester"),
                page -> log.list(caller, filter, page).map(each -> Views.of(each, caller, colleagues)));
    }

    @GET
    @Path("vouchers/{id}")
    @Allow({ADMIN, AUDITOR, OWNER})
    public Response get(@Context ContainerRequestContext context, @PathParam("id") String id) {
        Caller caller = new ApiCall(context).caller();
        Recorded recorded = log.get(caller, Values.number(id, 1, Long.MAX_VALUE));
        return ApiCall.reply(
                Views.of(recorded, caller, people.colleaguesOf(caller)).put("voucher", recorded.voucher()));
    }

    @GET
    @Path("refusals")
    @Allow({ADMIN, AUDITOR})
    public Response refusals(@Context ContainerRequestContext context) {
        return ApiCall.reply(new ApiCall(context)
                .query(query -> refusals.list(query.text("serial-number"), Page.Request.of(query)))
                .map(Views::of));
    }

    private Response place(ApiCall call, boolean renewal) {
        Item.Members json = call.json();
        // The key is combined with the request body, so reusing it for a different order issues new vouchers.
        Optional<Bytes> key = Optional.of(call.request().header("Idempotency-Key"))
                .filter(given -> !given.isEmpty())
                .map(given -> Bytes.utf8(renewal + "\n" + given + "\n").concat(Json.write(json)));
        Fields body = Fields.of(json);
        Orders.Order order = new Orders.Order(
                body.parsed("owner", Values::name)
                        .or(call.caller()::owner)
                        .orElseThrow(() -> body.fault("owner", "is missing")),
                body.objects(
                        "devices",
                        "serial-number",
                        device -> DeviceName.read(device.required("serial-number"), device)),
                renewal,
                renewal ? List.of() : body.certificates("pin"),
                renewal ? Optional.empty() : body.parsed("expires", text -> Values.deadline(text, clock.instant())),
                body.parsed("format", text -> Values.choice(text, Format.class)),
                !renewal && body.flag("revocation-checks", false),
                key);
        body.refuseUnknown();
        if (order.pin().size() > PathBuilder.MAX_CARRIED) {
            throw body.fault("pin", "has more than " + PathBuilder.MAX_CARRIED + " certificates");
        }
        return results(orders.place(call.caller(), order), call.caller());
    }

    /** Results are streamed as they are issued, because those of a large order would not fit in memory. */
    private static Response results(Stream<Orders.Outcome> outcomes, Caller caller) {
        StreamingOutput body = out -> {
            try (outcomes) {
                out.write("{\"results\":[".getBytes(UTF_8));
                for (Iterator<Orders.Outcome> each = outcomes.iterator(); each.hasNext(); ) {
                    Orders.Outcome outcome = each.next();
                    JsonBuilder view = outcome.voucher()
                            .map(issued -> Views.of(issued, caller, Set.of()).put("voucher", issued.voucher()))
                            .orElseGet(() -> new JsonBuilder().put("serial-number", outcome.serial()));
                    out.write(Json.write(view.put("error", outcome.fault())
                                    .put("warning", outcome.warning())
                                    .item())
                            .toArray());
                    out.write((each.hasNext() ? ",\n" : "").getBytes(UTF_8));
                }
                out.write("]}".getBytes(UTF_8));
            }
        };
        return Response.ok(body).header("Content-Type", Replies.JSON).build();
    }

    private static VoucherLog.Filter filter(Fields query) {
        return new VoucherLog.Filter(
                query.text("serial-number"),
                query.text("owner"),
                query.parsed("since", Values::time),
                query.parsed("until", Values::time));
    }
}
