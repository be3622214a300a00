package org.vouchsafe.registrar.admin;

import static java.util.stream.Collectors.joining;

import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response;
import java.time.Duration;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.UnavailableException;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.internal.Enrollment;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.registrar.ca.CertificateRequest;
import org.vouchsafe.registrar.ca.Issuer;
import org.vouchsafe.registrar.ca.Trust;
import org.vouchsafe.registrar.manufacturer.PledgeRejectedException;
import org.vouchsafe.registrar.pledges.Agents;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.api.Allow;
import org.vouchsafe.server.api.ApiCall;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.store.Page;

@Path("/api/v1/agents")
public final class AgentRoutes {
    private static final Logger LOG = LoggerFactory.getLogger(AgentRoutes.class);

    private final Agents agents;
    private final Issuer issuer;
    private final Trust trust;
    private final Supplier<Credential> own;

    public AgentRoutes(Agents agents, Issuer issuer, Trust trust, Supplier<Credential> own) {
        this.agents = agents;
        this.issuer = issuer;
        this.trust = trust;
        this.own = own;
    }

    @GET
    @Allow({Role.ADMIN, Role.AUDITOR})
    public Response list(@Context ContainerRequestContext context) {
        return ApiCall.reply(
                agents.list(new ApiCall(context).query(Page.Request::of)).map(AgentRoutes::view));
    }

    @POST
    @Allow(Role.ADMIN)
    public Response issue(@Context ContainerRequestContext context) {
        record Parameters(String name, CertificateRequest csr, Duration lifetime) {}
        ApiCall call = new ApiCall(context);
        Parameters parameters = call.body(body -> new Parameters(
                body.required("name", Values::name),
                body.required("csr", text -> CertificateRequest.pkcs10(Enrollment.savedRequest(Bytes.utf8(text)))),
                body.parsed("lifetime", Values::span, "7d")));
        Agents.Agent agent = certify(parameters.name(), parameters.lifetime(), parameters.csr());
        LOG.info(
                "{} issued the certificate {} to the agent {}",
                call.caller().name(),
                agent.certificate().number().toString(16),
                parameters.name());
        return ApiCall.reply(
                201,
                view(agent)
                        .put(
                                "chain",
                                trust.chainOf(agent.certificate()).stream()
                                        .map(Cert::pem)
                                        .collect(joining()))
                        .put("registrar", own.get().certificate().pem()));
    }

    @DELETE
    @Path("{name}")
    @Allow(Role.ADMIN)
    public Response revoke(@Context ContainerRequestContext context, @PathParam("name") String name) {
        agents.revoke(Values.name(name));
        LOG.info("{} revoked the agent {}", new ApiCall(context).caller().name(), name);
        return Response.noContent().build();
    }

    /** Only an upstream CA can refuse or defer the request. */
    private Agents.Agent certify(String name, Duration lifetime, CertificateRequest request) {
        try {
            return agents.issue(name, lifetime, request, issuer);
        } catch (PledgeRejectedException e) {
            throw e.invitesRetry()
                    ? new UnavailableException(e.reason(), e)
                    : OperationDeclinedException.conflict(e.reason());
        }
    }

    private static JsonBuilder view(Agents.Agent agent) {
        return new JsonBuilder()
                .put("name", agent.name())
                .put("not-after", agent.certificate().notAfter())
                .put("revoked", agent.revoked());
    }
}
