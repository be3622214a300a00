package org.vouchsafe.registrar.admin;

import static org.vouchsafe.server.access.Role.ADMIN;
import static org.vouchsafe.server.access.Role.AUDITOR;

import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.vouchsafe.crypto.RevocationReason;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.registrar.manufacturer.Manufacturers;
import org.vouchsafe.registrar.pledges.Denials;
import org.vouchsafe.registrar.pledges.IssuedCertificate;
import org.vouchsafe.registrar.pledges.IssuedCertificates;
import org.vouchsafe.registrar.pledges.PledgeRecord;
import org.vouchsafe.registrar.pledges.Pledges;
import org.vouchsafe.registrar.pledges.Rulings;
import org.vouchsafe.registrar.pledges.State;
import org.vouchsafe.server.api.Allow;
import org.vouchsafe.server.api.ApiCall;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.settings.Fields;
import org.vouchsafe.server.store.Page;

@Path("/api/v1")
public final class PledgeRoutes {
    private final Pledges pledges;
    private final Rulings rulings;
    private final Denials denials;
    private final IssuedCertificates ldevids;
    private final Manufacturers manufacturers;

    public PledgeRoutes(
            Pledges pledges,
            Rulings rulings,
            Denials denials,
            IssuedCertificates ldevids,
            Manufacturers manufacturers) {
        this.pledges = pledges;
        this.rulings = rulings;
        this.denials = denials;
        this.ldevids = ldevids;
        this.manufacturers = manufacturers;
    }

    @GET
    @Path("pledges")
    @Allow({ADMIN, AUDITOR})
    public Response list(@Context ContainerRequestContext context) {
        return ApiCall.reply(new ApiCall(context)
                .query(query -> pledges.list(
                        query.parsed("state", text -> Values.choice(text, State.class)),
                        query.text("search"),
                        Page.Request.of(query)))
                .map(PledgeRoutes::view));
    }

    @GET
    @Path("pledge-counts")
    @Allow({ADMIN, AUDITOR})
    public Response counts() {
        JsonBuilder counts = new JsonBuilder();
        Map<State, Long> found = pledges.counts();
        Stream.of(State.values()).forEach(state -> counts.put(state.toString(), found.getOrDefault(state, 0L)));
        return ApiCall.reply(counts);
    }

    @GET
    @Path("pledges/{serial}")
    @Allow({ADMIN, AUDITOR})
    public Response get(@Context ContainerRequestContext context, @PathParam("serial") String serial) {
        PledgeRecord pledge = rulings.get(new ApiCall(context).query(query -> named(serial, query)));
        return ApiCall.reply(view(pledge)
                .put(
                        "ldevids",
                        ldevids.of(pledge.key()).stream()
                                .map(ldevid -> new JsonBuilder()
                                        .put("number", ldevid.number())
                                        .put("ca", ldevid.ca().text())
                                        .put(
                                                "subject",
                                                ldevid.certificate().subject().toString())
                                        .put("not-after", ldevid.certificate().notAfter())
                                        .put("revoked-at", ldevid.revoked().map(IssuedCertificate.Revoked::time)))
                                .toList()));
    }

    @POST
    @Path("pledges/{serial}/approve")
    @Allow(ADMIN)
    public Response approve(@Context ContainerRequestContext context, @PathParam("serial") String serial) {
        record Parameters(Rulings.Named named, boolean onlyIfWaiting) {}
        ApiCall call = new ApiCall(context);
        Parameters parameters =
                call.body(body -> new Parameters(named(serial, body), body.flag("only-if-waiting", false)));
        return reply(
                serial,
                parameters.onlyIfWaiting()
                        ? Optional.of(rulings.approveIfWaiting(call.caller(), parameters.named()))
                        : rulings.approve(call.caller(), parameters.named()),
                "the device has not contacted the registrar yet, and is now on the allowlist");
    }

    @POST
    @Path("pledges/{serial}/deny")
    @Allow(ADMIN)
    public Response deny(@Context ContainerRequestContext context, @PathParam("serial") String serial) {
        ApiCall call = new ApiCall(context);
        return reply(
                serial,
                rulings.deny(call.caller(), call.body(body -> named(serial, body))),
                "the device has not contacted the registrar yet, and will be denied when it does");
    }

    @POST
    @Path("pledges/{serial}/revoke")
    @Allow(ADMIN)
    public Response revoke(@Context ContainerRequestContext context, @PathParam("serial") String serial) {
        record Parameters(Rulings.Named named, RevocationReason reason) {}
        ApiCall call = new ApiCall(context);
        Parameters parameters = call.body(
                body -> new Parameters(named(serial, body), body.choice("reason", RevocationReason.UNSPECIFIED)));
        return ApiCall.reply(view(rulings.revoke(call.caller(), parameters.named(), parameters.reason())));
    }

    @GET
    @Path("denials")
    @Allow({ADMIN, AUDITOR})
    public Response denials(@Context ContainerRequestContext context) {
        return ApiCall.reply(denials.list(new ApiCall(context).query(Page.Request::of))
                .map(denial -> new JsonBuilder()
                        .put("serial-number", denial.serial())
                        .put("manufacturer", denial.manufacturer())
                        .put("by", denial.actor())
                        .put("time", denial.time())));
    }

    private static Response reply(String serial, Optional<PledgeRecord> ruled, String ifUnseen) {
        return ApiCall.reply(ruled.map(PledgeRoutes::view)
                .orElseGet(() -> new JsonBuilder()
                        .put("serial-number", serial)
                        .put("state", "unseen")
                        .put("reason", ifUnseen)));
    }

    private Rulings.Named named(String serial, Fields fields) {
        return new Rulings.Named(
                Values.serialNumber(serial),
                fields.parsed("manufacturer", manufacturers::requireName),
                fields.parsed("issuer", Bytes::fromHex));
    }

    private static JsonBuilder view(PledgeRecord pledge) {
        return new JsonBuilder()
                .put("serial-number", pledge.key().serial())
                .put("manufacturer", pledge.manufacturer())
                .put("issuer", pledge.key().issuer().hex())
                .put("state", pledge.state())
                .put("reason", pledge.reason())
                .put("first-seen", pledge.firstSeen())
                .put("updated-at", pledge.updatedAt());
    }
}
