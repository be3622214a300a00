package org.vouchsafe.masa.brski;

import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import org.vouchsafe.masa.audit.Recorded;
import org.vouchsafe.masa.issuance.Authority;
import org.vouchsafe.masa.issuance.CloudRegistrar;
import org.vouchsafe.masa.issuance.LogAccess;
import org.vouchsafe.masa.issuance.Submission;
import org.vouchsafe.masa.issuance.VoucherRefusedException;
import org.vouchsafe.server.http.DirectRoutes;
import org.vouchsafe.server.http.HttpError;
import org.vouchsafe.server.http.Incoming;
import org.vouchsafe.server.http.Replies;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.message.Negotiation;

/** The endpoints for registrars (RFC 8995 sections 5.5 and 5.8), and for pledges that have no local registrar. */
@Path(MasaRoutes.BASE)
public final class MasaRoutes implements DirectRoutes {
    static final String BASE = "/.well-known/brski";

    private final Authority authority;
    private final LogAccess logs;

    private final CloudRegistrar cloud;

    public MasaRoutes(Authority authority, LogAccess logs, CloudRegistrar cloud) {
        this.cloud = cloud;
        this.authority = authority;
        this.logs = logs;
    }

    @Override
    public Map<String, Function<Incoming, Response>> posts() {
        return Map.of(BASE + "/requestvoucher", this::voucher, BASE + "/requestauditlog", this::auditLog);
    }

    @POST
    @Path("requestvoucher")
    public Response requestVoucher(@Context ContainerRequestContext context) {
        return voucher(Incoming.of(context));
    }

    @POST
    @Path("requestauditlog")
    public Response requestAuditLog(@Context ContainerRequestContext context) {
        return auditLog(Incoming.of(context));
    }

    private Response voucher(Incoming request) {
        Format format = formatOf(request);
        List<Negotiation> acceptable = Negotiation.acceptable(request.header("Accept"), request.header("Content-Type"));
        if (acceptable.isEmpty()) {
            throw new HttpError(
                    415, "the Accept header lists no voucher format; the supported formats are " + Format.mediaTypes());
        }
        Submission submission = submission(
                request, format, acceptable.stream().map(Negotiation::format).toList());
        Function<Recorded, Response> voucher = issued -> Replies.of(
                issued.voucher(),
                acceptable
                        .get(submission.formats().indexOf(issued.entry().format()))
                        .mediaType());
        if (!cloud.isFromPledge(submission)) {
            return voucher.apply(inHttpTerms(() -> authority.issue(submission, request.clientAddress())));
        }
        CloudRegistrar.Placement placement = inHttpTerms(() -> cloud.place(submission, request.clientAddress()));
        if (placement instanceof CloudRegistrar.Placement.Voucher given) {
            return voucher.apply(given.recorded());
        } else if (placement instanceof CloudRegistrar.Placement.Redirect redirect) {
            String base = redirect.registrar().toASCIIString().replaceFirst("/\\.well-known/.*|/$", "");
            return Response.status(307)
                    .header("Location", base + "/.well-known/brski/requestvoucher")
                    .build();
        }
        throw new HttpError(
                401,
                "this device has no owner yet, or its owner has set neither a registrar URL nor an EST URL",
                Map.of("Retry-After", "60"));
    }

    private Response auditLog(Incoming request) {
        Submission submission = submission(request, formatOf(request), List.of());
        return Replies.of(inHttpTerms(() -> logs.read(submission)).encode(), Replies.JSON);
    }

    private static Format formatOf(Incoming request) {
        return Format.ofMediaType(request.header("Content-Type"))
                .orElseThrow(() -> new HttpError(415, "Content-Type must be one of " + Format.mediaTypes()));
    }

    private static Submission submission(Incoming request, Format format, List<Format> formats) {
        return new Submission(request.body(Artifact.MAX_BYTES), format, formats, request.clientChain());
    }

    private static <T> T inHttpTerms(Supplier<T> work) {
        try {
            return work.get();
        } catch (VoucherRefusedException refusal) {
            int status = switch (refusal.kind()) {
                case MALFORMED -> 400;
                case FORBIDDEN -> 403;
                case UNKNOWN_DEVICE -> 404;
                case UNACCEPTABLE_FORMAT -> 406;
            };
            throw new HttpError(status, refusal.reason());
        }
    }
}
