package org.vouchsafe.registrar.https;

import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.container.AsyncResponse;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.container.Suspended;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response;
import java.util.List;
import java.util.Optional;
import org.vouchsafe.registrar.manufacturer.Identity;
import org.vouchsafe.registrar.onboarding.Desk;
import org.vouchsafe.server.http.HttpError;
import org.vouchsafe.server.http.Incoming;
import org.vouchsafe.server.http.Replies;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Encoding;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.message.Negotiation;
import org.vouchsafe.voucher.message.StatusReport;

/** What pledges call under {@code /.well-known/brski} (RFC 8995 section 5). */
@Path("/.well-known/brski")
public final class BrskiRoutes {
    private static final int MAX_STATUS_BYTES = 16 * 1024;

    private final Desk desk;

    public BrskiRoutes(Desk desk) {
        this.desk = desk;
    }

    @POST
    @Path("requestvoucher")
    public void requestVoucher(@Context ContainerRequestContext context, @Suspended AsyncResponse client) {
        Incoming request = Incoming.of(context);
        Outcomes.later(client, () -> {
            Identity pledge = desk.manufacturers().identify(request.clientChain());
            Optional<Format> format = Format.ofMediaType(request.header("Content-Type"));
            List<Negotiation> acceptable =
                    Negotiation.acceptable(request.header("Accept"), request.header("Content-Type"));
            if (format.isEmpty() || acceptable.isEmpty()) {
                throw new HttpError(415, "Content-Type and Accept have to be among " + Format.mediaTypes());
            }
            List<Format> formats = acceptable.stream().map(Negotiation::format).toList();
            return desk.relay()
                    .request(pledge, request.body(Artifact.MAX_BYTES), format.get(), formats)
                    .thenApply(voucher -> Replies.of(
                            voucher.forPledge(),
                            acceptable.get(formats.indexOf(voucher.format())).mediaType()));
        });
    }

    @POST
    @Path("voucher_status")
    public void voucherStatus(@Context ContainerRequestContext context, @Suspended AsyncResponse client) {
        Incoming request = Incoming.of(context);
        Outcomes.later(
                client,
                () -> desk.telemetry()
                        .voucherStatus(desk.manufacturers().identify(request.clientChain()), report(request))
                        .thenApply(record -> Response.ok().build()));
    }

    @POST
    @Path("enrollstatus")
    public Response enrollStatus(@Context ContainerRequestContext context) {
        Incoming request = Incoming.of(context);
        return Outcomes.now(() -> {
            desk.enrollment().status(request.clientChain(), report(request));
            return Response.ok().build();
        });
    }

    private static StatusReport report(Incoming request) {
        Encoding encoding = switch (request.mediaType()) {
            case "application/json" -> Encoding.JSON;
            case "application/cbor" -> Encoding.CBOR;
            default -> throw new HttpError(415, "Content-Type has to be application/json or application/cbor");
        };
        return StatusReport.decode(request.body(MAX_STATUS_BYTES), encoding);
    }
}
