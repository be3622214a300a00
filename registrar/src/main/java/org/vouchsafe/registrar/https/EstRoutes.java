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
import java.util.function.Supplier;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Pem;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.envelope.Cms;
import org.vouchsafe.registrar.ca.CaId;
import org.vouchsafe.registrar.ca.CertificateRequest;
import org.vouchsafe.registrar.manufacturer.PledgeRejectedException;
import org.vouchsafe.registrar.onboarding.OnboardingServices;
import org.vouchsafe.registrar.status.Crls;
import org.vouchsafe.server.http.HttpError;
import org.vouchsafe.server.http.Incoming;
import org.vouchsafe.server.http.Replies;
import org.vouchsafe.server.settings.Fields;

/** EST (RFC 7030), whose bodies are base64 whatever Content-Transfer-Encoding says (RFC 8951); and the domain's CRL. */
@Path("/.well-known/est")
public final class EstRoutes {
    static final String CERTS_ONLY = "application/pkcs7-mime; smime-type=certs-only";

    private final OnboardingServices services;
    private final Optional<Crls> crls;

    /** There are no CRLs where the registrar holds no CA's key. */
    public EstRoutes(OnboardingServices services, Optional<Crls> crls) {
        this.services = services;
        this.crls = crls;
    }

    @GET
    @Path("cacerts")
    public Response caCertificates() {
        return certificates(services.trust().certificates());
    }

    @GET
    @Path("csrattrs")
    public Response csrAttributes(@Context ContainerRequestContext context) {
        return base64(services.csrAttributes(Incoming.of(context).clientChain()), "application/csrattrs");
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
    public void reenroll(@Context ContainerRequestContext context, @Suspended AsyncResponse client) {
        Incoming request = Incoming.of(context);
        // strongSwan's pki uses simplereenroll whenever it has a client certificate, even when requesting its first
        // LDevID.
        boolean strongswan = EstDialects.isLikeStrongswan(context);
        Outcomes.later(
                client,
                () -> (strongswan && mayOnlyEnroll(request.clientChain())
                                ? services.enrollment().enroll(request.clientChain(), csr(request))
                                : services.enrollment().reenroll(request.clientChain(), csr(request)))
                        .thenApply(issued -> certificates(List.of(issued))));
    }

    @GET
    @Path("crl")
    public Response crl(@Context ContainerRequestContext context) {
        Optional<CaId> ca = Fields.of(Incoming.of(context).query()).parsed("ca", CaId::new);
        return Replies.of(
                crls.orElseThrow(() -> new HttpError(404, "this registrar has no CRL: the upstream CA publishes it"))
                        .of(ca),
                "application/pkix-crl");
    }

    static Response certificates(List<Cert> certificates) {
        return base64(Cms.certificatesOnly(certificates), CERTS_ONLY);
    }

    /** Whether the peer presents an IDevID that is not allowed to re-enroll. */
    private boolean mayOnlyEnroll(List<Cert> peer) {
        try {
            return services.enrollment().validLdevid(peer).isEmpty()
                    && !services.manufacturers().identify(peer).manufacturer().reenrollsWithIdevid();
        } catch (PledgeRejectedException noIdevid) {
            return false;
        }
    }

    /** RFC 8951 tells receivers to ignore Content-Transfer-Encoding, but older clients look for it. */
    private static Response base64(Bytes der, String mediaType) {
        return Response.fromResponse(Replies.of(Bytes.utf8(Pem.wrapped(der)), mediaType))
                .header("Content-Transfer-Encoding", "base64")
                .build();
    }

    private static Supplier<CertificateRequest> csr(Incoming request) {
        if (!request.mediaType().equals("application/pkcs10")) {
            throw new HttpError(415, "Content-Type has to be application/pkcs10");
        }
        Bytes body = request.body(CertificateRequest.MAX_BYTES);
        return () -> CertificateRequest.pkcs10(body);
    }
}
