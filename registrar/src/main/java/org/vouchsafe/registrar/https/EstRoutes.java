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
import java.util.function.Supplier;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Pem;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.envelope.Cms;
import org.vouchsafe.registrar.onboarding.DomainCa;
import org.vouchsafe.registrar.onboarding.OnboardingServices;
import org.vouchsafe.server.http.HttpError;
import org.vouchsafe.server.http.Incoming;
import org.vouchsafe.server.http.Replies;

/** EST (RFC 7030), whose bodies are base64 whatever Content-Transfer-Encoding says (RFC 8951); and the domain's CRL. */
@Path("/.well-known/est")
public final class EstRoutes {
    static final String CERTS_ONLY = "application/pkcs7-mime; smime-type=certs-only";

    private final OnboardingServices services;
    private final Supplier<Bytes> crl;

    public EstRoutes(OnboardingServices services, Supplier<Bytes> crl) {
        this.services = services;
        this.crl = crl;
    }

    @GET
    @Path("cacerts")
    public Response caCertificates() {
        return certificates(services.ca().chain());
    }

    @GET
    @Path("csrattrs")
    public Response csrAttributes() {
        return base64(DomainCa.CSR_ATTRIBUTES, "application/csrattrs");
    }

    @POST
    @Path("simpleenroll")
    public void enroll(@Context ContainerRequestContext context, @Suspended AsyncResponse client) {
        Incoming request = Incoming.of(context);
        Outcomes.later(
                client,
                () -> services.enrollment()
                        .enroll(request.clientChain(), csr(request))
                        .thenApply(issued -> certificates(List.of(issued))));
    }

    @POST
    @Path("simplereenroll")
    public Response reenroll(@Context ContainerRequestContext context) {
        Incoming request = Incoming.of(context);
        return Outcomes.now(
                () -> certificates(List.of(services.enrollment().reenroll(request.clientChain(), csr(request)))));
    }

    @GET
    @Path("crl")
    public Response crl() {
        return Replies.of(crl.get(), "application/pkix-crl");
    }

    static Response certificates(List<Cert> certificates) {
        return base64(Cms.certificatesOnly(certificates), CERTS_ONLY);
    }

    /** Receivers are to ignore the header, but clients from before RFC 8951 look for it. */
    private static Response base64(Bytes der, String mediaType) {
        return Response.fromResponse(Replies.of(Bytes.utf8(Pem.wrapped(der)), mediaType))
                .header("Content-Transfer-Encoding", "base64")
                .build();
    }

    private static Bytes csr(Incoming request) {
        if (!request.mediaType().equals("application/pkcs10")) {
            throw new HttpError(415, "Content-Type has to be application/pkcs10");
        }
        return request.body(DomainCa.MAX_CSR_BYTES);
    }
}
