package org.vouchsafe.registrar.https;

import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.container.AsyncResponse;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.container.Suspended;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.registrar.manufacturer.PledgeRejectedException;
import org.vouchsafe.registrar.onboarding.AgentOnboarding;
import org.vouchsafe.registrar.onboarding.OnboardingServices;
import org.vouchsafe.server.http.HttpError;
import org.vouchsafe.server.http.Incoming;
import org.vouchsafe.server.http.Replies;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Encoding;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.message.Negotiation;
import org.vouchsafe.voucher.message.StatusReport;
import org.vouchsafe.voucher.prm.Signed;
import org.vouchsafe.voucher.prm.SignedStatus;

/**
 * The endpoints under {@code /.well-known/brski} for pledges (RFC 8995 section 5) and agents (BRSKI-PRM section 6.3).
 */
@Path("/.well-known/brski")
public final class BrskiRoutes {
    private static final int MAX_STATUS_BYTES = 16 * 1024;

    private final OnboardingServices services;

    private final AgentOnboarding agents;

    public BrskiRoutes(OnboardingServices services, AgentOnboarding agents) {
        this.agents = agents;
        this.services = services;
    }

    @POST
    @Path("requestvoucher")
    public void requestVoucher(@Context ContainerRequestContext context, @Suspended AsyncResponse client) {
        Incoming request = Incoming.of(context);
        Outcomes.later(client, () -> {
            if (request.clientChain().isEmpty()) {
                throw new PledgeRejectedException(
                        PledgeRejectedException.Kind.UNAUTHENTICATED,
                        "present the IDevID, or an agent's certificate, as the client certificate");
            }
            Optional<Format> format = Format.ofMediaType(request.header("Content-Type"));
            List<Negotiation> acceptable =
                    Negotiation.acceptable(request.header("Accept"), request.header("Content-Type"));
            if (format.isEmpty() || acceptable.isEmpty()) {
                throw new HttpError(415, "Content-Type and Accept have to be one of " + Format.mediaTypes());
            }
            List<Format> formats = acceptable.stream().map(Negotiation::format).toList();
            Bytes body = request.body(Artifact.MAX_BYTES);
            if (AgentOnboarding.isCarried(body, format.get())) {
                if (!formats.contains(Format.JWS)) {
                    throw new HttpError(
                            406, "Accept has to allow the format of vouchers for agents, " + Format.JWS.mediaType());
                }
                return agents.voucher(request.clientChain(), body)
                        .thenApply(voucher -> Replies.of(voucher, Format.JWS.mediaType()));
            }
            return services.relay()
                    .request(services.manufacturers().identify(request.clientChain()), body, format.get(), formats)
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
                () -> isSigned(request)
                        ? CompletableFuture.completedFuture(signedStatus(request, SignedStatus.VOUCHER))
                        : services.telemetry()
                                .voucherStatus(
                                        services.manufacturers().identify(request.clientChain()), report(request))
                                .thenApply(record -> Response.ok().build()));
    }

    @POST
    @Path("enrollstatus")
    public Response enrollStatus(@Context ContainerRequestContext context) {
        Incoming request = Incoming.of(context);
        return Outcomes.now(() -> {
            if (isSigned(request)) {
                return signedStatus(request, SignedStatus.ENROLLMENT);
            }
            services.enrollment().status(request.clientChain(), report(request));
            return Response.ok().build();
        });
    }

    @POST
    @Path("requestenroll")
    public void requestEnroll(@Context ContainerRequestContext context, @Suspended AsyncResponse client) {
        Incoming request = Incoming.of(context);
        if (!isSigned(request)) {
            throw new HttpError(415, "Content-Type has to be " + Signed.MEDIA_TYPE);
        }
        Outcomes.later(
                client,
                () -> agents.enroll(request.clientChain(), request.body(Artifact.MAX_BYTES))
                        .thenApply(issued -> EstRoutes.certificates(List.of(issued))));
    }

    @GET
    @Path("wrappedcacerts")
    public Response wrappedCaCertificates(@Context ContainerRequestContext context) {
        return Outcomes.now(
                () -> Replies.of(agents.caCertificates(Incoming.of(context).clientChain()), Signed.MEDIA_TYPE));
    }

    private Response signedStatus(Incoming request, SignedStatus kind) {
        agents.status(request.clientChain(), kind, request.body(Artifact.MAX_BYTES));
        return Response.ok().build();
    }

    private static boolean isSigned(Incoming request) {
        return request.mediaType().equals(Signed.MEDIA_TYPE);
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
