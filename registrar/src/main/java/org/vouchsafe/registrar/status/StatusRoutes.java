package org.vouchsafe.registrar.status;

import static java.util.stream.Collectors.joining;

import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response;
import java.time.Duration;
import java.time.Instant;
import java.util.Date;
import java.util.Optional;
import java.util.function.Supplier;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.OcspQuery;
import org.vouchsafe.crypto.Pem;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.registrar.ca.CaId;
import org.vouchsafe.registrar.ca.CaSet;
import org.vouchsafe.server.http.HttpError;
import org.vouchsafe.server.http.Incoming;
import org.vouchsafe.server.http.Replies;

/** All that is served over plain HTTP: CRLs and OCSP, to anyone. */
@Path("/")
public final class StatusRoutes {
    private static final String CRL = "application/pkix-crl";
    private static final String PEM = "application/x-pem-file";
    private static final String OCSP_REQUEST = "application/ocsp-request";
    private static final String OCSP_RESPONSE = "application/ocsp-response";
    private static final Duration CACHED_FOR = Duration.ofMinutes(1);

    private final Supplier<CaSet> cas;
    private final Crls crls;
    private final OcspResponder responder;

    StatusRoutes(Supplier<CaSet> cas, Crls crls, OcspResponder responder) {
        this.cas = cas;
        this.crls = crls;
        this.responder = responder;
    }

    @GET
    @Path("crl/issuing.crl")
    public Response issuingCrl() {
        return uncached(crls.of(Optional.empty()), CRL);
    }

    @GET
    @Path("crl/{ca: [0-9a-f]{16}}.crl")
    public Response crl(@PathParam("ca") String ca) {
        return uncached(crls.of(Optional.of(new CaId(ca))), CRL);
    }

    @GET
    @Path("crl/all.pem")
    public Response allCrls() {
        return uncached(Bytes.utf8(crlsAsPem()), PEM);
    }

    /**
     * The domain's own CAs and their CRLs. CAs that are only for devices to trust are left out, because their
     * certificates do not belong to this domain.
     */
    @GET
    @Path("crl/bundle.pem")
    public Response bundle() {
        String authorities = cas.get().all().stream()
                .flatMap(ca -> ca.chain().stream())
                .distinct()
                .map(Cert::pem)
                .collect(joining());
        return uncached(Bytes.utf8(authorities + crlsAsPem()), PEM);
    }

    @POST
    @Path("ocsp")
    public Response ocspByPost(@Context ContainerRequestContext context) {
        Incoming request = Incoming.of(context);
        if (!request.mediaType().equals(OCSP_REQUEST)) {
            throw new HttpError(415, "Content-Type has to be " + OCSP_REQUEST);
        }
        Bytes body = request.body(OcspQuery.MAX_BYTES);
        return uncached(responder.answer(() -> body).der(), OCSP_RESPONSE);
    }

    /** RFC 6960 appendix A.1. Clients differ in whether they escape the base64, and some double the slash before it. */
    @GET
    @Path("ocsp/{request: .+}")
    public Response ocspByGet(@PathParam("request") String request) {
        OcspResponder.Answer answer = responder.answer(() -> Bytes.fromBase64(request.replaceFirst("^/", "")));
        return answer.sharedSince()
                .map(made -> cached(answer.der(), made))
                .orElseGet(() -> uncached(answer.der(), OCSP_RESPONSE));
    }

    private String crlsAsPem() {
        return crls.all().stream().map(der -> Pem.encode("X509 CRL", der)).collect(joining());
    }

    /** RFC 5019 section 6.2. */
    private static Response cached(Bytes response, Instant made) {
        return Response.fromResponse(Replies.of(response, OCSP_RESPONSE))
                .lastModified(Date.from(made))
                .expires(Date.from(made.plus(OcspResponder.LIFE)))
                .header("ETag", '"' + response.sha256().hex() + '"')
                .header(
                        "Cache-Control",
                        "max-age=" + CACHED_FOR.toSeconds() + ", public, no-transform, must-revalidate")
                .build();
    }

    private static Response uncached(Bytes body, String mediaType) {
        return Response.fromResponse(Replies.of(body, mediaType))
                .header("Cache-Control", "no-cache")
                .build();
    }
}
